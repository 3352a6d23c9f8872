using Akka.Actor;
using GaugeActors.Packs;

namespace GaugeActors;

/// <summary>Asks for the packs now in a bay. Answered with <see cref="PacksAnswer"/>.</summary>
public sealed record GetPacks;

/// <summary>The packs now in a bay, in the bays' order.</summary>
/// <param name="Packs">The packs.</param>
public sealed record PacksAnswer(IReadOnlyList<PackStatus> Packs);

/// <summary>Asks for one pack, present or not. Answered with <see cref="PackAnswer"/>.</summary>
/// <param name="PackId">Its id.</param>
public sealed record GetPack(string PackId) : IPackMessage;

/// <summary>One pack.</summary>
/// <param name="Pack">The pack, or null if it was never seen.</param>
public sealed record PackAnswer(PackStatus? Pack);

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

/// <summary>Tells the gauge that the charger has finished with a pack.</summary>
/// <param name="PackId">Its id.</param>
public sealed record ReportFull(string PackId) : IPackMessage;

/// <summary>Has an actor sent a <see cref="PackUpdate"/> for each pack now, and every one after, until it stops.</summary>
/// <param name="Subscriber">The actor.</param>
public sealed record SubscribeToPacks(IActorRef Subscriber);

/// <summary>Ends a subscription.</summary>
/// <param name="Subscriber">The actor.</param>
public sealed record UnsubscribeFromPacks(IActorRef Subscriber);

/// <summary>Adds or removes a listener in this process. It is called on the station's actor, so must not block.</summary>
internal sealed record Listen<T>(Action<T> Listener, bool On) : INoSerializationVerificationNeeded;

/// <summary>Asks for the station's context, from a library in this process.</summary>
internal sealed record GetContext;

/// <summary>Has every pack make its power-down save. Answered with <see cref="Akka.Done"/>.</summary>
internal sealed record PowerDownStation;
