using GaugeActors.Buses;
using GaugeActors.Devices;
using GaugeActors.Events;
using GaugeActors.Stays;
using GaugeActors.Time;

namespace GaugeActors.Bays;

/// <summary>What a bay actor is given. Its outputs and its stay are here because they must outlive its restarts.</summary>
internal sealed record BaySetup
{
    public required Place Place { get; init; }

    public required BayOptions Options { get; init; }

    /// <summary>The settings by which its packs are gauged, the timers among them.</summary>
    public required PackRules Rules { get; init; }

    public required SupervisionOptions Supervision { get; init; }

    public required StationClock Clock { get; init; }

    /// <summary>Makes a new driver on a link to the bay's bus.</summary>
    public required Func<IDeviceLink, BayChip> CreateChip { get; init; }

    /// <summary>The chip belongs to the bay, not to the pack.</summary>
    public required bool ChipStays { get; init; }

    /// <summary>Reads its presence switch, if it has one.</summary>
    public required Func<bool>? ReadPresence { get; init; }

    public required BayOutputs Outputs { get; init; }

    public required StayTracker Stay { get; init; }

    public required ReadingBatch Batch { get; init; }
}
