namespace GaugeActors.Configuration;

/// <summary>Gathers what is wrong with a configuration, so that it can all be shown at once.</summary>
internal sealed class Mistakes
{
    private readonly OrderedDictionary<string, string> _byPath = [];

    /// <summary>Each path, with its problem.</summary>
    public IEnumerable<KeyValuePair<string, string>> All => _byPath;

    /// <summary>Keeps the first mistake at each place: later ones there, or below it, follow from it.</summary>
    public void Add(string path, FormattableString problem)
    {
        if (!_byPath.Keys.Any(known => path.StartsWith(known + ".", StringComparison.Ordinal)))
            _byPath.TryAdd(path, FormattableString.Invariant(problem));
    }

    public void AddUnknown(string path, string what, string found, IEnumerable<string> known) =>
        Add(path, $"{Gauging.Spelling.Unknown(what, found, known)}");

    /// <summary>Notes why the file that a setting names can't be read.</summary>
    public void CheckReadable(string path, Action read)
    {
        try
        {
            read();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or System.Security.Cryptography.CryptographicException or ArgumentException)
        {
            Add(path, $"can't be read: {error.Message}");
        }
    }

    public void ThrowIfAny()
    {
        if (_byPath.Count > 0)
            throw new GaugeConfigurationException([.. _byPath.Select(mistake => $"{mistake.Key}: {mistake.Value}")]);
    }
}
