using System.Runtime.Serialization;

namespace GaugeActors.Gauging.Health;

/// <summary>Measures self-discharge as the fall of the resting voltage that no counted charge explains.</summary>
[DataContract]
internal readonly record struct SelfDischargeMeter
{
    // The voltage relaxes for hours after a charge; a day of it is then measured, at a steady temperature.
    private const double SettleSeconds = 6 * 3600, MeasureSeconds = 86_400, SteadyKelvin = 5;

    // Allows for the converter's step and for what is left of the relaxation, at each end of the day.
    private const double UncertaintyV = 0.003;

    [DataMember(Order = 1)]
    public double Seconds { get; init; }

    [DataMember(Order = 2)]
    public double? StartV { get; init; }

    [DataMember(Order = 3)]
    public double StartC { get; init; }

    [DataMember(Order = 4)]
    public double NetAh { get; init; }

    /// <summary>The last result; null until there is one.</summary>
    [DataMember(Order = 5)]
    public double? PercentPerDay { get; init; }

    /// <summary>The lower bound of that result. On a flat curve that is 0.</summary>
    [DataMember(Order = 6)]
    public double LeastPercentPerDay { get; init; }

    /// <param name="now">The state after a reading.</param>
    /// <param name="seconds">The time since the one before; null if the pack went unwatched.</param>
    /// <param name="netAh">The charge counted in meanwhile.</param>
    /// <param name="gauge">Knows the resting curve.</param>
    /// <param name="findings">Gets each result.</param>
    public SelfDischargeMeter After(GaugeState now, double? seconds, double netAh, Gauge gauge, List<Finding> findings)
    {
        var (idle, celsius) = (this with { Seconds = 0, StartV = null, StartC = 0, NetAh = 0 }, now.TemperatureC ?? 25);
        if (now.Flow != Flow.Resting || seconds is null || now.VoltageV / gauge.Cell.Series is not { } cellV)
            return idle;

        var next = this with { Seconds = Seconds + seconds.Value, NetAh = NetAh + netAh };
        var begun = idle with { StartV = cellV, StartC = celsius };
        if (StartV is not { } startV)
            return next.Seconds < SettleSeconds ? next : begun;
        if (next.Seconds < MeasureSeconds)
            return next;
        if (Math.Abs(celsius - StartC) > SteadyKelvin)
            return begun;

        var (counted, perDay) = (next.NetAh / gauge.Cell.CapacityAh, 100 * 86_400 / next.Seconds);
        double Rate(double uncertaintyV) => Math.Max(0, gauge.RestingShare(startV - uncertaintyV) - gauge.RestingShare(cellV + uncertaintyV) + counted) * perDay;
        if (Rate(UncertaintyV) > 0 || LeastPercentPerDay > 0)
            findings.Add(new Finding(FindingKind.RestReading, $"At rest it lost {Rate(0):F1} % in a day that was not counted."));
        return begun with { PercentPerDay = Rate(0), LeastPercentPerDay = Rate(UncertaintyV) };
    }
}
