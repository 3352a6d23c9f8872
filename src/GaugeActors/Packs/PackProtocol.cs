using GaugeActors.Bays;
using GaugeActors.Events;

namespace GaugeActors.Packs;

/// <summary>That bay no longer holds the pack.</summary>
internal sealed record PackLeft(string PackId, Place Place) : IPackMessage;

/// <summary>Thin or drop the events of a pack that has been away for as long as all events are kept.</summary>
internal sealed record Prune(string PackId) : IPackMessage;

/// <summary>Store a last reading and save to the pack's flash. Answered with <see cref="PoweredDown"/>.</summary>
internal sealed record PowerDown(string PackId, string? Station) : IPackMessage;

internal sealed record PoweredDown(string PackId);

/// <summary>From a pack to its directory: stop me, and keep my messages for my successor.</summary>
internal sealed record Passivate;

/// <summary>The directory's reply. Unlike a PoisonPill, it waits its turn behind a write to the journal.</summary>
internal sealed record StopPack;
