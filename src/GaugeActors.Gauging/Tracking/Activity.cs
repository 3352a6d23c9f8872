using System.Runtime.Serialization;

namespace GaugeActors.Gauging.Tracking;

/// <summary>The average current, which way it flows, and the load to expect.</summary>
[DataContract]
internal readonly record struct Activity
{
    // A window of this many counts gives the current to about 12 %.
    private const int CountsPerWindow = 8;
    private const double LongestWindowSeconds = 300;

    // The expected load is the mean over about this share of the capacity, which spans a drive's peaks and stops.
    private const double LoadMemoryShare = 0.2;

    [DataMember(Order = 1)]
    public double? CurrentA { get; init; }

    [DataMember(Order = 2)]
    public Flow Flow { get; init; }

    [DataMember(Order = 3)]
    public double WindowAh { get; init; }

    [DataMember(Order = 4)]
    public double WindowSeconds { get; init; }

    [DataMember(Order = 5)]
    public double RecentDischargeAh { get; init; }

    [DataMember(Order = 6)]
    public double RecentDischargeSeconds { get; init; }

    /// <summary>The mean of recent discharge currents, as a positive number; null before any discharge.</summary>
    public double? LoadA => RecentDischargeSeconds > 0 ? 3600 * RecentDischargeAh / RecentDischargeSeconds : null;

    public Activity Update(in Sample sample, Cell cell, GaugeSettings settings)
    {
        var next = Average(sample);
        var restA = settings.RestRate * cell.CapacityAh;
        next = next with { Flow = next.CurrentA > restA ? Flow.Charging : next.CurrentA < -restA ? Flow.Discharging : Flow.Resting };
        if (next.Flow != Flow.Discharging)
            return next;

        var kept = Math.Exp(-sample.DischargedAh / (LoadMemoryShare * cell.CapacityAh));
        return next with
        {
            RecentDischargeAh = RecentDischargeAh * kept + sample.DischargedAh,
            RecentDischargeSeconds = RecentDischargeSeconds * kept + sample.Seconds,
        };
    }

    // A coarse counter polled quickly moves by 0 or 1, so one interval gives a poor current. Counts accumulate until there
    // are enough. Until then the last value is kept, clamped to the range that the counts so far allow.
    private Activity Average(in Sample sample)
    {
        if (sample.CurrentA is { } measured)
            return this with { CurrentA = measured, WindowAh = 0, WindowSeconds = 0 };

        var (charge, seconds) = (WindowAh + sample.NetAh, WindowSeconds + sample.Seconds);
        if (seconds <= 0)
            return this with { WindowAh = charge };

        var mean = 3600 * charge / seconds;
        if (Math.Abs(charge) >= CountsPerWindow * sample.ResolutionAh || seconds >= LongestWindowSeconds)
            return this with { CurrentA = mean, WindowAh = 0, WindowSeconds = 0 };

        var resolutionA = 3600 * sample.ResolutionAh / seconds;
        return this with { CurrentA = Math.Clamp(CurrentA ?? mean, mean - resolutionA, mean + resolutionA), WindowAh = charge, WindowSeconds = seconds };
    }
}
