using System.Runtime.Serialization;

namespace GaugeActors.Gauging.Tracking;

/// <summary>Sums over a stretch of time near the full voltage.</summary>
[DataContract]
internal sealed record FloatSpan
{
    /// <summary>Long enough to span a charger's pulses, and for the voltage to sag after a charge that was cut short.</summary>
    public const double ShortestSeconds = 300;

    // A load may pull the voltage down for the rest of the time. A drive does so for half of it or more.
    private const double LeastHeldShare = 0.65;

    [DataMember(Order = 1)]
    public double Seconds { get; init; }

    /// <summary>The part of that time in which the voltage was high enough.</summary>
    [DataMember(Order = 2)]
    public double HeldSeconds { get; init; }

    [DataMember(Order = 3)]
    public double NetAh { get; init; }

    public FloatSpan Add(in Sample sample, bool isHeld) =>
        new() { Seconds = Seconds + sample.Seconds, HeldSeconds = HeldSeconds + (isHeld ? sample.Seconds : 0), NetAh = NetAh + sample.NetAh };

    /// <summary>The mean current, either way, is within the taper current; or may yet be, by the time that the span is long enough.</summary>
    public bool HasLowCurrent(Cell cell) => 3600 * Math.Abs(NetAh) <= cell.TaperCurrentA * Math.Max(Seconds, ShortestSeconds);

    public bool ShowsFull(Cell cell) => Seconds >= ShortestSeconds && HeldSeconds >= LeastHeldShare * Seconds && HasLowCurrent(cell);
}
