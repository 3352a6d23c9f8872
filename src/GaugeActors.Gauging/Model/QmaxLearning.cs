using System.Runtime.Serialization;
using GaugeActors.Gauging.Tracking;

namespace GaugeActors.Gauging.Model;

/// <summary>A depth estimated from the voltage alone, as a share of Qmax.</summary>
/// <param name="Depth">The depth.</param>
/// <param name="StdDev">Its standard deviation.</param>
/// <param name="IsFlat">The curve is too flat there to trust.</param>
/// <param name="IsFast">It was taken at the end of a charge or discharge, with no wait for rest.</param>
internal readonly record struct DepthReading(double Depth, double StdDev, bool IsFlat, bool IsFast);

/// <summary>Learns Qmax as the charge passed between two readings of depth, over the distance between them.</summary>
[DataContract]
internal readonly record struct QmaxLearning
{
    // After this much throughput, in capacities, or this long, the sensor's errors have piled up and the first reading is dropped.
    private const double StaleThroughput = 2.5;
    private const double StaleSeconds = 3 * 86_400;

    /// <summary>The learned value, as a share of design capacity; null until there is one.</summary>
    [DataMember(Order = 1)]
    public double? Qmax { get; init; }

    [DataMember(Order = 2)]
    public double? FirstDepth { get; init; }

    [DataMember(Order = 3)]
    public double FirstDoubt { get; init; }

    [DataMember(Order = 4)]
    public double Discharged { get; init; }

    [DataMember(Order = 5)]
    public double Throughput { get; init; }

    [DataMember(Order = 6)]
    public double Seconds { get; init; }

    /// <summary>The chip was reset, or charge went uncounted, since the first reading.</summary>
    [DataMember(Order = 7)]
    public bool IsBroken { get; init; }

    [DataMember(Order = 8)]
    public bool FirstWasFast { get; init; }

    public QmaxLearning Count(double discharged, double throughput, double seconds, bool uncounted) => this with
    {
        Discharged = Discharged + discharged,
        Throughput = Throughput + throughput,
        Seconds = Seconds + seconds,
        IsBroken = IsBroken || uncounted,
    };

    /// <summary>
    /// Takes a reading. If it and an earlier one qualify, also returns the Qmax that they
    /// give, and its relative standard deviation.
    /// </summary>
    public (QmaxLearning Next, (double Qmax, double StdDev)? Measured) Read(
        DepthReading reading, double temperatureC, double qmax, Cell cell, GaugeSettings settings, ref Findings findings)
    {
        var isFirst = FirstDepth is null || Throughput > StaleThroughput || Seconds > StaleSeconds;
        var span = reading.Depth - FirstDepth ?? 0;
        var isFarEnough = !isFirst && Math.Abs(span) >= settings.LearningSpanPercent / 100;
        var obstacle = reading.IsFlat ? "the voltage is on the flat of its curve"
            : temperatureC < settings.LearningMinimumC || temperatureC > settings.LearningMaximumC ? FormattableString.Invariant($"the pack is at {temperatureC:F0} °C")
            : null;
        if (obstacle is not null)
        {
            findings.Add(FindingKind.LearningSkipped, $"This reading can't teach Qmax: {obstacle}.");
            return (this, null);
        }

        var restarted = new QmaxLearning { Qmax = Qmax, FirstDepth = reading.Depth, FirstDoubt = reading.StdDev, FirstWasFast = reading.IsFast };
        if (!isFarEnough)
        {
            // Of two readings too close together, the one nearer an end of the curve has the better chance next time.
            var keepFirst = !isFirst && !IsBroken && Math.Abs(FirstDepth!.Value - 0.5) > Math.Abs(reading.Depth - 0.5) + 0.05;
            return (keepFirst ? this : restarted, null);
        }

        var measured = Discharged / span;
        if (IsBroken || measured is < 0.2 or > 1.6)
        {
            var why = IsBroken ? "the count was broken between the two readings" : "the charge counted does not match the two readings";
            findings.Add(FindingKind.LearningSkipped, $"No Qmax was learned: {why}.");
            return (restarted, null);
        }

        var step = settings.LearningStepPercent / 100;
        var learned = Math.Clamp(measured, qmax - step, qmax + step);
        findings.Add(
            FindingKind.CapacityLearned,
            $"{(reading.IsFast || FirstWasFast ? "Fast Qmax" : "Qmax")}: {Math.Abs(Discharged) * cell.CapacityAh:F3} Ah over {100 * Math.Abs(span):F0} % of depth takes it from {qmax * cell.CapacityAh:F3} to {learned * cell.CapacityAh:F3} Ah.");
        return (restarted with { Qmax = learned }, (measured, double.Hypot(FirstDoubt, reading.StdDev) / Math.Abs(span)));
    }
}
