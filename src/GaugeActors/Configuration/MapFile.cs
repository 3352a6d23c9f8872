using GaugeActors.Devices;

namespace GaugeActors.Configuration;

/// <summary>Reads a Modbus register map, by a shipped name or a path.</summary>
internal static class MapFile
{
    public const string Root = "map";

    private const int LargestBytes = 1 << 20;

    private static readonly Dictionary<string, Lazy<RegisterMap>> ShippedMaps = new(StringComparer.OrdinalIgnoreCase)
    {
        ["pace-modbus"] = new(() => Embedded("pace-modbus")),
    };

    /// <summary>Null if no shipped map has this name. A chip that has the name of a shipped map is read with it.</summary>
    public static RegisterMap? Shipped(string name) => ShippedMaps.GetValueOrDefault(name)?.Value;

    /// <exception cref="GaugeConfigurationException">It can't be read, or is wrong. Each mistake names its file, line and key.</exception>
    public static RegisterMap Load(string name, string folder)
    {
        if (Shipped(name) is { } shipped)
            return shipped;

        var path = Path.Combine(folder, name);
        return Path.HasExtension(name) || Path.Exists(path)
            ? Parse(ConfigFile.Text(path, LargestBytes), path)
            : throw new GaugeConfigurationException([Gauging.Spelling.Unknown("map", name, ShippedMaps.Keys)]);
    }

    /// <inheritdoc cref="Load"/>
    public static RegisterMap Parse(string text, string path)
    {
        var (config, map, mistakes) = (HoconText.Parse(text, path), new RegisterMap(), new Mistakes());
        if (!config.IsEmpty)
            new HoconBinder(mistakes, "").Bind(config.Root, map, Root);
        OptionRanges.Check(map, Root, mistakes);
        MapRules.Check(map, mistakes);

        var lines = new HoconLines(text);
        var found = mistakes.All.Select(mistake => (Key: mistake.Key[Root.Length..].TrimStart('.'), Problem: mistake.Value)).OrderBy(mistake => lines.Of(mistake.Key)).ToList();
        return found.Count == 0 ? map
            : throw new GaugeConfigurationException([.. found.Select(mistake => $"{path}, line {lines.Of(mistake.Key)}: {mistake.Key}: {mistake.Problem}")]);
    }

    private static RegisterMap Embedded(string name)
    {
        using var text = new StreamReader(typeof(MapFile).Assembly.GetManifestResourceStream($"{name}.conf")!);
        return Parse(text.ReadToEnd(), name);
    }
}
