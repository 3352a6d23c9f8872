using GaugeActors.Storage;
using GaugeActors.Time;

namespace GaugeActors.Swaps;

/// <summary>What the swap actor is given. The station's name is null unless it shares its journal with others.</summary>
internal sealed record SwapSetup(
    SwapOptions Options, TimerOptions Timers, IDictionary<string, BayOptions> Bays, BayLocks Locks, StationJournal Journal, StationClock Clock, string? Station);
