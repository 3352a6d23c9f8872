using Akka.Configuration;
using GaugeActors.Configuration;

namespace GaugeActors.Cluster;

/// <summary>Reads and checks the <c>fleet</c> section.</summary>
internal static class FleetRules
{
    public const string Path = $"{GaugeActorsOptions.Root}.{Section}";

    private const string Section = "fleet";
    private const int LongestName = 40;

    /// <exception cref="GaugeConfigurationException">Something is wrong; it lists every mistake.</exception>
    public static FleetOptions Load(Config? config, Action<FleetOptions>? configure = null) =>
        Sections.Load(config, Section, configure, (options, mistakes) =>
        {
            NodeRules.CheckDatabase(options.Database, Path, mistakes);
            if (options.Station.Length is 0 or > LongestName || !options.Station.All(letter => char.IsLetterOrDigit(letter) || letter is '-' or '_'))
                mistakes.Add($"{Path}.station", $"expected a name of 1 to {LongestName} letters, digits, - and _, found \"{options.Station}\".");
            if (options is { Cluster: true, UseHostCluster: false })
                NodeRules.CheckRemoting(options, Path, mistakes);
        });
}
