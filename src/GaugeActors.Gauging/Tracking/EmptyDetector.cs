using System.Runtime.Serialization;

namespace GaugeActors.Gauging.Tracking;

/// <summary>Decides when a discharge has ended: the voltage stays at empty, or touches it and the load is cut.</summary>
[DataContract]
internal readonly record struct EmptyDetector
{
    // A load peak followed by a pause looks like a low-voltage cut-off, so that counts as empty only below this state of charge.
    private const double CutLoadSocPercent = 40;

    [DataMember(Order = 1)]
    public bool Reached { get; init; }

    [DataMember(Order = 2)]
    public bool Pending { get; init; }

    [DataMember(Order = 3)]
    public double HeldSeconds { get; init; }

    /// <summary>Charge drawn since the voltage crossed empty, which is no part of the capacity.</summary>
    [DataMember(Order = 4)]
    public double OvershootAh { get; init; }

    [DataMember(Order = 5)]
    public double RechargedAh { get; init; }

    [DataMember(Order = 6)]
    public bool TouchedUnderLoad { get; init; }

    public EmptyDetector Update(in Sample sample, Flow flow, double? previousV, double? previousSocPercent, Cell cell, GaugeSettings settings)
    {
        if (Reached)
        {
            var recharged = Math.Max(0, RechargedAh + sample.NetAh + sample.UncountedAh);
            return recharged < cell.PercentAh(settings.ReversalPercent) ? this with { RechargedAh = recharged } : default;
        }

        var emptyV = cell.EmptyVoltage * cell.Series;
        var below = sample.VoltageV <= emptyV && flow != Flow.Charging;
        var loadCut = TouchedUnderLoad && flow == Flow.Resting && previousSocPercent < CutLoadSocPercent;
        if (!below && !loadCut)
            return default;

        var next = Pending
            ? this with { HeldSeconds = HeldSeconds + sample.Seconds, OvershootAh = OvershootAh - sample.NetAh }
            : new EmptyDetector
            {
                Pending = true,
                TouchedUnderLoad = flow == Flow.Discharging,
                OvershootAh = sample.DischargedAh * ShareBelow(emptyV, previousV, sample.VoltageV),
            };
        return next.HeldSeconds >= settings.EmptyHold.TotalSeconds
            ? new EmptyDetector { Reached = true, OvershootAh = next.OvershootAh }
            : next;
    }

    private static double ShareBelow(double emptyV, double? fromV, double? toV) =>
        fromV > emptyV && toV is { } to ? (emptyV - to) / (fromV.Value - to) : 0;
}
