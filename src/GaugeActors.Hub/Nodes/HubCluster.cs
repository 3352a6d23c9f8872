using System.Globalization;
using Akka.Actor;
using Akka.Cluster;
using Akka.Cluster.Sharding;
using Akka.Hosting;
using GaugeActors.Cluster.Nodes;
using GaugeActors.Hub.Storage;
using GaugeActors.Hub.Writing;
using GaugeActors.Uplink.Protocol;

namespace GaugeActors.Hub.Nodes;

/// <summary>Makes a hub's node a member of a cluster, over which the partitions' writers are spread.</summary>
internal static class HubCluster
{
    public const string Role = "gauge-actors-hub";

    // A whole upload may be of one partition, and each of its stays gains the station's name.
    private const int LargestMessage = UplinkWire.MostDecodedBytes + (1 << 20);

    private const string FrameSize = "akka.remote.dot-netty.tcp.maximum-frame-size";

    public static void Add(AkkaConfigurationBuilder builder, HubClusterOptions settings)
    {
        builder.WithCustomSerializer(Role, HubSerializer.Types, system => new HubSerializer(system));
        if (!settings.UseHostCluster)
            ClusterSetup.Add(builder, settings, Role, LargestMessage);
    }

    /// <exception cref="GaugeConfigurationException">The program's own cluster does not suit.</exception>
    public static HubNode Start(ActorSystem system, HubOptions options, HubDatabase database)
    {
        var (cluster, shutdown) = (ClusterSetup.ClusterOf(system, Role, HubRules.ClusterPath), CoordinatedShutdown.Get(system));
        if (system.Settings.Config.GetByteSize(FrameSize, null) < LargestMessage)
            throw new GaugeConfigurationException([FormattableString.Invariant($"{FrameSize}: expected at least {LargestMessage}b, as a station's upload goes from node to node.")]);

        var shards = ClusterSetup.Shards(system, Role);
        var writers = ClusterSharding.Get(system).Start("gauge-actors-hub-writers", StayWriter.Props(database), shards, new ByPartition());
        if (options.Cluster is { UseHostCluster: false, SeedNodes: var seeds })
            cluster.JoinSeedNodes([.. seeds.Select(seed => HubRules.ParseSeed(seed)!.Value).Select(seed => cluster.SelfAddress.WithHost(seed.Host).WithPort(seed.Port))]);

        return new HubNode(options, database, writers, isSharded: true)
        {
            ClusterFault = () => FleetNode.WasCutOff(shutdown) ? "The node is cut off from the hub's cluster."
                : !cluster.IsTerminated && cluster.SelfMember.Status is MemberStatus.Up ? null
                : "The node is not a member of the hub's cluster.",
            ClusterWarnings = () => [.. cluster.State.Unreachable.Select(member => FormattableString.Invariant($"The node at {member.Address.Host}:{member.Address.Port} does not answer."))],
        };
    }

    /// <summary>Each partition is a shard of one entity, so they spread evenly.</summary>
    private sealed class ByPartition : IMessageExtractor
    {
        public string? EntityId(object message) => (message as StoreStays)?.Partition.ToString(CultureInfo.InvariantCulture);

        public object EntityMessage(object message) => message;

        public string? ShardId(object message) => EntityId(message);

        public string ShardId(string entityId, object? messageHint = null) => entityId;
    }
}
