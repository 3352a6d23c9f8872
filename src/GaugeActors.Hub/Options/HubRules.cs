using Akka.Configuration;
using GaugeActors.Cluster;
using GaugeActors.Configuration;

namespace GaugeActors.Hub;

/// <summary>Reads and checks the <c>hub</c> section.</summary>
internal static class HubRules
{
    public const string Path = $"{GaugeActorsOptions.Root}.{HubOptions.Section}";

    public const string ClusterPath = $"{Path}.cluster";

    /// <exception cref="GaugeConfigurationException">Something is wrong; it lists every mistake.</exception>
    public static HubOptions Load(Config? config, Action<HubOptions>? configure = null) =>
        Sections.Load(config, HubOptions.Section, configure, (options, mistakes) =>
        {
            if (options.Database is { } database)
                NodeRules.CheckDatabase(database, Path, mistakes);
            else if (options.Cluster is not null)
                mistakes.Add($"{Path}.database", $"is missing; the nodes of a cluster share a PostgreSQL database.");
            if (options.Cluster is { UseHostCluster: false } cluster)
                CheckCluster(cluster, mistakes);
        });

    /// <summary>Null if it is not <c>HOST</c> or <c>HOST:PORT</c>.</summary>
    public static (string Host, int Port)? ParseSeed(string text) =>
        text.AsSpan().IndexOfAny("/@?#") < 0 && Uri.TryCreate($"tcp://{text}", UriKind.Absolute, out var uri) && uri is { Host.Length: > 0, Port: not 0 }
            ? (text[..(uri.Port < 0 ? text.Length : text.LastIndexOf(':'))], uri.Port < 0 ? HubClusterOptions.DefaultPort : uri.Port)
            : null;

    private static void CheckCluster(HubClusterOptions cluster, Mistakes mistakes)
    {
        const string Expected = "such as [\"hub1.example:2553\", \"hub2.example:2553\"]";
        NodeRules.CheckRemoting(cluster, ClusterPath, mistakes);
        if (cluster.SeedNodes.Length == 0)
            mistakes.Add($"{ClusterPath}.seed-nodes", $"is missing; expected the nodes to ask when joining, {Expected}.");
        else if (Array.Find(cluster.SeedNodes, seed => ParseSeed(seed) is null) is { } wrong)
            mistakes.Add($"{ClusterPath}.seed-nodes", $"expected hosts and ports, {Expected}, found \"{wrong}\".");
    }
}
