using System.Text.Json;

namespace GaugeActors.Cli.Demo;

/// <summary>Keeps simulated packs between runs, so that they and the journal carry on together. A missing or damaged file is no error: the packs start afresh.</summary>
internal sealed class StateFile<T>(string path)
{
    private readonly Lock _lock = new();

    public T[] Load()
    {
        try
        {
            using var file = File.OpenRead(path);
            return JsonSerializer.Deserialize<T[]>(file) ?? [];
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or JsonException)
        {
            return [];
        }
    }

    public void Save(IEnumerable<T> items)
    {
        try
        {
            lock (_lock)
            {
                Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
                File.WriteAllText($"{path}.new", JsonSerializer.Serialize(items));
                File.Move($"{path}.new", path, overwrite: true);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The journal is in the same folder, and reports what is wrong with it.
        }
    }
}
