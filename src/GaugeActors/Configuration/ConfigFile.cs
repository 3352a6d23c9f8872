using Akka.Configuration;
using Akka.Configuration.Hocon;

namespace GaugeActors.Configuration;

/// <summary>Reads a user's HOCON file, however it was saved.</summary>
internal static class ConfigFile
{
    private const string FolderKey = "gauge-actors-folder";

    // A thousand bays take under 200 kB.
    private const int LargestBytes = 16 << 20;

    /// <inheritdoc cref="Load"/>
    public static GaugeActorsOptions Options(string path) => OptionsLoader.Load(Load(path));

    /// <summary>What the settings' relative paths start from: their file's folder, or else the working one.</summary>
    public static string Folder(Config? config) => config?.GetString(FolderKey, "") ?? "";

    /// <exception cref="GaugeConfigurationException">It can't be read or used. The message says why, and where.</exception>
    public static Config Load(string path)
    {
        var config = HoconText.Parse(Text(path), path);
        var sections = config.IsEmpty ? [] : config.Root.GetObject().Items.Keys.ToList();
        string[] known = [GaugeActorsOptions.Root, "akka"];
        if (sections.Except(known).Select(stray => $"{path}: {Gauging.Spelling.Unknown("section", stray, known)}").ToList() is { Count: > 0 } strays)
            throw new GaugeConfigurationException(strays);
        if (!sections.Contains(GaugeActorsOptions.Root))
            throw new GaugeConfigurationException([$"{path}: expected a gauge-actors section."]);

        var folder = new HoconValue();
        folder.AppendValue(new HoconLiteral { Value = Path.GetDirectoryName(Path.GetFullPath(path)) });
        return config.WithFallback(folder.AtKey(FolderKey));
    }

    /// <exception cref="GaugeConfigurationException">It can't be read.</exception>
    public static string Text(string path, int mostBytes = LargestBytes)
    {
        try
        {
            return TextEncoding.Read(path, mostBytes);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            var cause = Directory.Exists(path) ? "it is a folder" : !File.Exists(path) ? "there is no such file" : error.Message;
            throw new GaugeConfigurationException([$"{path} can't be read: {cause.TrimEnd('.')}."]);
        }
    }
}
