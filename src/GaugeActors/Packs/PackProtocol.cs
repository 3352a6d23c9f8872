using Akka.Actor;
using GaugeActors.Bays;
using GaugeActors.Devices;

namespace GaugeActors.Packs;

/// <summary>A message that is routed to a pack's actor by its id, starting the actor if need be.</summary>
internal interface IPackMessage
{
    string PackId { get; }
}

/// <summary>A bay has found the pack, and set its chip up.</summary>
internal sealed record PackPresent(
    string PackId,
    Place Place,
    string Chip,
    PackRules Rules,
    ChipDescription Description,
    Calibration Calibration,
    IActorRef BayActor,
    IActorRef Board) : IPackMessage
{
    /// <summary>The bay's pins follow the pack's status, so it wants each one.</summary>
    public bool WantsStatus { get; init; }

    /// <summary>Its stay, if its chip has no identity.</summary>
    public Tenancies.Tenancy? Stay { get; init; }

    /// <summary>The chip belongs to the bay.</summary>
    public bool ChipStays { get; init; }

    /// <summary>It shares its chip's id with another pack.</summary>
    public bool IsTwin { get; init; }
}

/// <summary>That bay no longer holds the pack.</summary>
internal sealed record PackLeft(string PackId, Place Place) : IPackMessage;

/// <summary>Update now, without waiting for the timer.</summary>
internal sealed record UpdateNow(string PackId) : IPackMessage;

/// <summary>Drop the events of a pack that has been away for the whole retention time.</summary>
internal sealed record Prune(string PackId) : IPackMessage;

/// <summary>Store a last reading and save to the pack's flash. Answered with <see cref="PoweredDown"/>.</summary>
internal sealed record PowerDown(string PackId, string? Station) : IPackMessage;

internal sealed record PoweredDown(string PackId);

/// <summary>From a pack to its directory: stop me, and keep my messages for my successor.</summary>
internal sealed record Passivate(string PackId);

/// <summary>The directory's reply. Unlike a PoisonPill, it waits its turn behind a write to the journal.</summary>
internal sealed record StopPack;
