using Akka.Actor;

namespace GaugeActors;

/// <summary>Asks for the packs now in a bay. Answered with <see cref="PacksAnswer"/>.</summary>
public sealed record GetPacks;

/// <summary>The packs now in a bay, in the bays' order.</summary>
/// <param name="Packs">The packs.</param>
public sealed record PacksAnswer(IReadOnlyList<PackStatus> Packs);

/// <summary>Asks for the bays. Answered with <see cref="BaysAnswer"/>.</summary>
public sealed record GetBays;

/// <summary>The bays, in the order of the configuration.</summary>
/// <param name="Bays">The bays.</param>
public sealed record BaysAnswer(IReadOnlyList<BayStatus> Bays);

/// <summary>Asks for the buses. Answered with <see cref="BusesAnswer"/>.</summary>
public sealed record GetBuses;

/// <summary>The buses, in the order of the configuration.</summary>
/// <param name="Buses">The buses.</param>
public sealed record BusesAnswer(IReadOnlyList<BusStatus> Buses);

/// <summary>Asks for the <see cref="StationHealth"/>.</summary>
public sealed record GetHealth;

/// <summary>Has an actor sent a <see cref="PackUpdate"/> for each pack now, and every one after, until it stops.</summary>
/// <param name="Subscriber">The actor.</param>
public sealed record SubscribeToPacks(IActorRef Subscriber);

/// <summary>Ends a subscription.</summary>
/// <param name="Subscriber">The actor.</param>
public sealed record UnsubscribeFromPacks(IActorRef Subscriber);

/// <summary>Adds or removes a listener in this process. It is called on the station's actor, so must not block.</summary>
internal sealed record Listen<T>(Action<T> Listener, bool On) : INoSerializationVerificationNeeded;

/// <summary>Asks for the <see cref="StationInfo"/>, from a library in this process.</summary>
internal sealed record GetStationInfo;

/// <summary>A station's settings, and a way to read its buses' counters that does not wait for any actor.</summary>
internal sealed record StationInfo(GaugeActorsOptions Options, Func<IReadOnlyList<BusStatus>> ReadBuses, Func<IReadOnlyList<Swaps.LockStatus>> ReadLocks) : INoSerializationVerificationNeeded
{
    /// <summary>Null unless the station has a back office.</summary>
    public Stations.BackOfficeHealth? BackOffice { get; init; }

    public required Stations.UplinkState Uplink { get; init; }
}

/// <summary>Has every pack make its power-down save. Answered with <see cref="Akka.Done"/>.</summary>
internal sealed record PowerDownStation;
