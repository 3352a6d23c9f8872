using Akka.Actor;
using Akka.Cluster;
using Akka.Cluster.Sharding;
using GaugeActors.Bays;
using GaugeActors.Packs;
using GaugeActors.Stations;

namespace GaugeActors.Cluster.Nodes;

/// <summary>A station as a node of its fleet: its share of the packs' actors, and what it knows of the other nodes.</summary>
internal sealed class FleetNode(FleetOptions settings) : IFleet
{
    public const string Role = "gauge-actors";

    private CoordinatedShutdown? _shutdown;

    public Akka.Cluster.Cluster? Cluster { get; private set; }

    public string Station => settings.Station;

    public IActorRef? Region { get; private set; }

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
        if (((ExtendedActorSystem)system).Provider is not IClusterActorRefProvider)
            throw new GaugeConfigurationException([$"{FleetRules.Path}.use-host-cluster: the actor system is in no cluster; expected the program to call WithClustering."]);

        (Cluster, _shutdown) = (Akka.Cluster.Cluster.Get(system), CoordinatedShutdown.Get(system));
        if (!Cluster.SelfRoles.Contains(Role))
            throw new GaugeConfigurationException([$"{FleetRules.Path}.use-host-cluster: expected this node to have the cluster role \"{Role}\"."]);

        // A pack talks with its bay directly, so its shard would take it for idle. It stops itself when it has left.
        system.Settings.InjectTopLevelFallback(ClusterSharding.DefaultConfig());
        var sharding = ClusterSharding.Get(system);
        var config = Akka.Configuration.ConfigurationFactory.ParseString("passivate-idle-entity-after = off, remember-entities = off, state-store-mode = ddata")
            .WithFallback(system.Settings.Config.GetConfig("akka.cluster.sharding"));
        var shards = ClusterShardingSettings.Create(config, system.Settings.Config.GetConfig(config.GetString("coordinator-singleton")))
            .WithRole(Role)
            .WithSupervisorStrategy(new ShardSupervisionStrategy(-1, -1, PackActor.OnFailure));
        var sharded = packs with { Passivation = new Akka.Cluster.Sharding.Passivate(new StopPack()) };
        Region = sharding.Start(
            "gauge-actors-packs",
            id => PackActor.Props(sharded, id),
            shards,
            HashCodeMessageExtractor.Create(settings.Shards, message => (message as IPackMessage)?.PackId),
            sharding.DefaultShardAllocationStrategy(shards),
            new StopPack());
    }
}
