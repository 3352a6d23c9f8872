using Akka.Actor;

namespace GaugeActors.Stations;

/// <summary>What a station needs of the fleet whose journal it shares. GaugeActors.Cluster supplies it.</summary>
internal interface IFleet
{
    /// <summary>The station's name.</summary>
    string Station { get; }

    /// <summary>The shard region of the packs; null if the station is in no cluster, and hosts its packs itself.</summary>
    IActorRef? Region { get; }

    /// <summary>What a sharded pack tells its parent, to be stopped.</summary>
    object Passivation { get; }

    /// <summary>Why the packs' actors can't be reached; null if they can.</summary>
    string? CutOff { get; }

    IEnumerable<string> Warnings { get; }
}
