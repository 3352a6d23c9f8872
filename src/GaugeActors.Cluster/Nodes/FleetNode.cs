using Akka.Actor;
using Akka.Cluster;
using Akka.Cluster.Sharding;
using GaugeActors.Bays;
using GaugeActors.Packs;

namespace GaugeActors.Cluster.Nodes;

/// <summary>A station as a node of its fleet: its share of the packs' actors, and what it knows of the other nodes.</summary>
internal sealed class FleetNode(FleetOptions settings)
{
    public const string Role = "gauge-actors";

    private CoordinatedShutdown? _shutdown;

    public Akka.Cluster.Cluster? Cluster { get; private set; }

    public string Station => settings.Station;

    /// <summary>The shard region of the packs, once a node of a cluster has started.</summary>
    public IActorRef Region { get; private set; } = ActorRefs.Nobody;

    /// <summary>Why the packs' actors can't be reached; null if they can.</summary>
    public string? CutOff => Cluster is null ? null
        : _shutdown?.ShutdownReason is CoordinatedShutdown.ClusterDowningReason ? "The station is cut off from its fleet."
        : Cluster.SelfMember.Status is MemberStatus.Up or MemberStatus.Leaving ? null
        : "The station has not joined its fleet.";

    public IEnumerable<string> Warnings => Cluster?.State.Unreachable.Select(member => $"The station at {member.Address.Host}:{member.Address.Port} does not answer.") ?? [];

    /// <summary>Whether the system stopped because the station lost its place in the fleet, which a new start can win back.</summary>
    public static bool WasCutOff(CoordinatedShutdown shutdown) => shutdown.ShutdownReason is CoordinatedShutdown.ClusterDowningReason;

    public void Start(ActorSystem system, PackSetup packs)
    {
        if (!settings.IsClustered)
            return;

        (Cluster, _shutdown) = (ClusterSetup.ClusterOf(system, Role, FleetRules.Path), CoordinatedShutdown.Get(system));
        var shards = ClusterSetup.Shards(system, Role).WithSupervisorStrategy(new ShardSupervisionStrategy(-1, -1, PackActor.OnFailure));
        var sharding = ClusterSharding.Get(system);
        var sharded = packs with { Passivation = new Akka.Cluster.Sharding.Passivate(new StopPack()) };
        Region = sharding.Start(
            "gauge-actors-packs",
            id => FleetPackActor.Props(sharded, id),
            shards,
            HashCodeMessageExtractor.Create(settings.Shards, message => (message as IPackMessage)?.PackId),
            sharding.DefaultShardAllocationStrategy(shards),
            new StopPack());
    }
}
