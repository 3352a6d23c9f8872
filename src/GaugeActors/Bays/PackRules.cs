using GaugeActors.Gauging;

namespace GaugeActors.Bays;

/// <summary>The settings by which a pack is gauged: those of the station that holds it, on whichever node its actor runs.</summary>
internal sealed record PackRules(
    Cell Cell,
    GaugeSettings Gauge,
    TimerOptions Timers,
    IDictionary<string, double> LoadsA,
    FlagOptions Flags,
    HandOutOptions HandOut,
    double ChargingMinimumC,
    double ChargingMaximumC)
{
    /// <summary>See <see cref="GaugeActorsOptions.NothingCountsAway"/>.</summary>
    public bool NothingCountsAway { get; init; }

    public static PackRules Of(GaugeActorsOptions options, Cell cell) =>
        new(cell, options.Gauge, options.Timers, options.LoadsA, options.Flags, options.HandOut, options.Charging.MinimumC, options.Charging.MaximumC)
        {
            NothingCountsAway = options.NothingCountsAway,
        };
}
