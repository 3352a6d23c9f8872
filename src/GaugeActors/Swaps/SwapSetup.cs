using GaugeActors.Storage;
using GaugeActors.Time;

namespace GaugeActors.Swaps;

/// <summary>What the swap actor is given. The station's name is null unless it shares its journal with others.</summary>
internal sealed record SwapSetup(
    SwapOptions Options, TimeSpan Settling, IDictionary<string, BayOptions> Bays, BayLocks Locks, StationJournal Journal, StationClock Clock, string? Station)
{
    /// <summary>How long a bay may take to say that its pack has gone: it must miss several probes, and then tell the station.</summary>
    public static TimeSpan SettlingOf(GaugeActorsOptions options) =>
        (options.Supervision.SilentProbes + 0.5) * options.Timers.Presence + 2 * options.Timers.Debounce;
}
