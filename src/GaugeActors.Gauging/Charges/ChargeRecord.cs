using System.Runtime.InteropServices;
using System.Runtime.Serialization;
using GaugeActors.Gauging.Profiles;

namespace GaugeActors.Gauging.Charges;

/// <summary>One sample of a charge, in the model's units.</summary>
/// <param name="Seconds">The time since the last.</param>
/// <param name="Net">The charge in since then.</param>
/// <param name="Rate">The current now.</param>
/// <param name="RateStdDev">Its standard deviation.</param>
/// <param name="CellV">The median cell's voltage.</param>
/// <param name="ShortOfFullV">How far the highest cell is under the full voltage.</param>
/// <param name="ColdFactor">The cell's resistance now, against that at the curves' temperature.</param>
/// <param name="KelvinOff">How far it is from that temperature.</param>
/// <param name="EndsPhase">The pack has just become full, or has relaxed.</param>
internal readonly record struct ChargeSample(
    double Seconds, double Net, double Rate, double RateStdDev, double? CellV, double ShortOfFullV, double ColdFactor, double KelvinOff, bool EndsPhase);

/// <summary>One point of a charge, in the model's units. Its fields are stored in this order.</summary>
/// <param name="Charged">The charge in since the record began.</param>
/// <param name="CellV">The voltage.</param>
/// <param name="Rate">The current.</param>
/// <param name="EffectiveRate">The steady rate that polarises the cell as much, at the curves' temperature.</param>
/// <param name="Unsettled">The part of a steady charge's effective rate that depends on the time before the record.</param>
/// <param name="Changing">How far the current is from that of the last minute.</param>
/// <param name="Taper">1 once the charger holds the full voltage, else 0.</param>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct ChargePoint(float Charged, float CellV, float Rate, float EffectiveRate, float Unsettled, float Changing, float Taper)
{
    public bool IsTaper => Taper > 0;
}

/// <summary>A charge so far, thinned to a few dozen points: one for each step of charge, and one before each change in current.</summary>
[DataContract]
internal sealed record ChargeRecord
{
    private const double Step = 0.025;

    // The first minutes show whether the charge had only just begun, so a point is kept after this long too.
    private const double SecondPointSeconds = 55;

    // A change of this share of the main current is a step.
    private const double RateStep = 0.3;

    // Past this many points, as on a charger that pulses, only steps of charge add more; past twice that, nothing does.
    private const int MostPoints = 64;

    private const double TaperWithinV = 0.05, TaperShare = 0.96;

    [DataMember(Order = 1)]
    public float[] Numbers { get; init; } = [];

    /// <summary>The latest sample, as one point.</summary>
    [DataMember(Order = 2)]
    public float[] LatestNumbers { get; init; } = [];

    [DataMember(Order = 3)]
    public double Charged { get; init; }

    [DataMember(Order = 4)]
    public double Seconds { get; init; }

    [DataMember(Order = 5)]
    public ChargeLags Lags { get; init; }

    /// <summary>The charger's constant current.</summary>
    [DataMember(Order = 6)]
    public double MainRate { get; init; }

    /// <summary>The charger was on when the pack was first read, and may have been for an hour or a second.</summary>
    [DataMember(Order = 7)]
    public bool BeganUnseen { get; init; }

    /// <summary>The depth at its start, if that was counted from an earlier full charge.</summary>
    [DataMember(Order = 8)]
    public double? StartDepth { get; init; }

    [DataMember(Order = 9)]
    public double StartStdDev { get; init; }

    /// <summary>The largest distance of the temperature from the curves'.</summary>
    [DataMember(Order = 10)]
    public double KelvinOff { get; init; }

    public ReadOnlySpan<ChargePoint> Points => MemoryMarshal.Cast<float, ChargePoint>(Numbers);

    /// <summary>The current has stopped falling late in the taper, so it feeds a balancer or a load and no longer the cell.</summary>
    public bool IsFloating => Points is [.., { IsTaper: true } point] && Latest.Charged - point.Charged >= Step / 2 && point.Rate < MainRate / 2 && Latest.Rate >= 0.97 * point.Rate;

    public ChargePoint Latest => MemoryMarshal.Cast<float, ChargePoint>(LatestNumbers)[0];

    /// <summary>Begins at the first sample that charges.</summary>
    /// <param name="rate">Its current.</param>
    /// <param name="restingV">The voltage at the sample before, if the pack rested then.</param>
    /// <param name="before">The load's history at that sample.</param>
    public static ChargeRecord Begin(double rate, double? restingV, ChargeLags before)
    {
        var record = new ChargeRecord { MainRate = rate, BeganUnseen = restingV is null, Lags = restingV is null ? ChargeLags.Steady(rate) : before };
        return restingV is not { } volts ? record : record with
        {
            LatestNumbers = Flatten(new ChargePoint(0, (float)volts, 0, (float)before.EffectiveRate(0), record.UnsettledAfter(0), (float)Math.Abs(before.Fast), 0)),
        };
    }

    public ChargeRecord Add(in ChargeSample sample)
    {
        var isFirst = LatestNumbers.Length == 0;
        var (seconds, net, rate) = isFirst ? (0, 0, sample.Rate) : (sample.Seconds, sample.Net, sample.Rate);
        var lags = seconds > 0 ? Lags.After(seconds, 3600 * net / seconds) : Lags;
        var next = this with { Charged = Charged + net, Seconds = Seconds + seconds, Lags = lags, KelvinOff = Math.Max(KelvinOff, sample.KelvinOff) };
        if (sample.CellV is not { } cellV)
            return next;

        var isNearFull = sample.ShortOfFullV <= TaperWithinV;
        var isTaper = (!isFirst && Latest.IsTaper && (isNearFull || rate < RateStep * MainRate)) || (isNearFull && Math.Abs(rate / MainRate - 1) > 1 - TaperShare);
        var point = new ChargePoint(
            (float)next.Charged, (float)cellV, (float)rate, (float)(sample.ColdFactor * lags.EffectiveRate(rate)), UnsettledAfter(next.Seconds),
            (float)(Math.Abs(rate - lags.Fast) + sample.RateStdDev), isTaper ? 1 : 0);

        var numbers = Numbers;
        var points = Points;
        var isStep = !isFirst && Math.Abs(rate - Latest.Rate) > RateStep * MainRate && points.Length < MostPoints;
        if (isStep && (points.IsEmpty || points[^1] != Latest))
            numbers = [.. numbers, .. LatestNumbers];

        // Points in the taper's tail are far apart in charge, so one is also kept each time the current has halved.
        var isDue = points.IsEmpty || sample.EndsPhase || point.Charged - points[^1].Charged >= Step
            || (Seconds < SecondPointSeconds && next.Seconds >= SecondPointSeconds)
            || (isTaper && !isStep && rate < points[^1].Rate / 2 && point.Charged - points[^1].Charged >= Step / 10);
        var latest = Flatten(point);
        return next with
        {
            Numbers = isDue && points.Length < 2 * MostPoints ? [.. numbers, .. latest] : numbers,
            LatestNumbers = latest,
            MainRate = isTaper || isNearFull || rate < RateStep * MainRate ? MainRate : rate,
        };
    }

    private static float[] Flatten(ChargePoint point) => [.. MemoryMarshal.Cast<ChargePoint, float>([point])];

    private float UnsettledAfter(double seconds) => (float)ChargeLags.Steady(MainRate).After(seconds, 0).EffectiveRate(0);
}
