namespace GaugeActors.Configuration;

/// <summary>Gathers what is wrong with a configuration, so that it can all be shown at once.</summary>
internal sealed class Mistakes
{
    private readonly OrderedDictionary<string, string> _byPath = [];

    /// <summary>Keeps the first mistake at each place: later ones there, or below it, follow from it.</summary>
    public void Add(string path, FormattableString problem)
    {
        if (!_byPath.Keys.Any(known => path.StartsWith(known + ".", StringComparison.Ordinal)))
            _byPath.TryAdd(path, FormattableString.Invariant(problem));
    }

    public void AddUnknown(string path, string what, string found, IEnumerable<string> known) =>
        Add(path, $"{Unknown(what, found, known)}");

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

    /// <summary>Says that a name is unknown, with the nearest known one and the whole choice.</summary>
    public static string Unknown(string what, string found, IEnumerable<string> known)
    {
        var names = known.ToList();
        if (names.Count == 0)
            return $"unknown {what} \"{found}\"; none is defined.";

        var nearest = names.MinBy(name => Distance(name, found))!;
        var guess = Distance(nearest, found) <= Math.Max(2, nearest.Length / 3) ? $" Did you mean \"{nearest}\"?" : "";
        return $"unknown {what} \"{found}\".{guess} Expected one of: {string.Join(", ", names)}.";
    }

    // Levenshtein distance, blind to letter case.
    private static int Distance(string a, string b)
    {
        var row = Enumerable.Range(0, b.Length + 1).ToArray();
        foreach (var letter in a)
        {
            var diagonal = row[0]++;
            for (var j = 1; j <= b.Length; j++)
            {
                var replace = diagonal + (char.ToUpperInvariant(letter) == char.ToUpperInvariant(b[j - 1]) ? 0 : 1);
                (diagonal, row[j]) = (row[j], Math.Min(replace, Math.Min(row[j], row[j - 1]) + 1));
            }
        }

        return row[^1];
    }
}
