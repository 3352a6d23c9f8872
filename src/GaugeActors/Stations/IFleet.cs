using Akka.Actor;

namespace GaugeActors.Stations;

/// <summary>The one seam between a station and a fleet whose journal it shares. GaugeActors.Cluster supplies it.</summary>
internal interface IFleet
{
    /// <summary>The station's name.</summary>
    string Station { get; }

    /// <summary>The shard region of the packs; null if the station is in no cluster, and hosts its packs itself.</summary>
    IActorRef? Region { get; }

    /// <summary>Why the packs' actors can't be reached; null if they can.</summary>
    string? CutOff { get; }

    IEnumerable<string> Warnings { get; }
}
