using System.Runtime.Serialization;
using GaugeActors.Devices;
using GaugeActors.Gauging;
using GaugeActors.Time;
using ProtoBuf;

namespace GaugeActors.Events;

/// <summary>
/// An ordinary reading, in few bytes: its counters, its totals, what was shown, and what the gauge was given.
/// The gauge's inner state is left out. After a restart it is rebuilt by giving the gauge these readings again.
/// </summary>
[DataContract]
internal sealed record PackUpdated : IPackEvent
{
    public Moment At => new() { UtcTicks = UtcTicks, Run = UtcTicks - RunTicks - WallClockDrift, RunTicks = RunTicks };

    public ChargeTotals Totals => new() { Baseline = Counters, ChargedAh = ChargedAh, DischargedAh = DischargedAh, SelfDischargeHours = SelfDischargeHours };

    [ProtoMember(1, DataFormat = DataFormat.FixedSize)]
    public long UtcTicks { get; init; }

    [DataMember(Order = 2)]
    public long RunTicks { get; init; }

    /// <summary>How far the wall clock has moved against monotonic time in this run. It is much shorter to store than <see cref="Moment.Run"/>.</summary>
    [ProtoMember(3, DataFormat = DataFormat.ZigZag)]
    public long WallClockDrift { get; init; }

    [DataMember(Order = 4)]
    public Counters? Counters { get; init; }

    [DataMember(Order = 5)]
    public ShownFigures Shown { get; init; } = new();

    [DataMember(Order = 6)]
    public Finding[] Findings { get; init; } = [];

    /// <summary>The current shown is the sensor's own, not a mean worked out from the counts.</summary>
    [DataMember(Order = 7)]
    public bool IsCurrentMeasured { get; init; }

    [DataMember(Order = 8)]
    public bool ChargerIsOff { get; init; }

    [DataMember(Order = 9)]
    public double ChargedAh { get; init; }

    [DataMember(Order = 10)]
    public double DischargedAh { get; init; }

    [DataMember(Order = 11)]
    public float SelfDischargeHours { get; init; }

    [DataMember(Order = 12)]
    public ChipReport? Report { get; init; }

    /// <summary>This and the four after it are what the reading added to the pack's lifetime figures.</summary>
    [DataMember(Order = 13)]
    public float ChargedWh { get; init; }

    [DataMember(Order = 14)]
    public float DischargedWh { get; init; }

    [DataMember(Order = 15)]
    public float HotSeconds { get; init; }

    [DataMember(Order = 16)]
    public float ColdSeconds { get; init; }

    [DataMember(Order = 17)]
    public float ExtremeChargingSeconds { get; init; }

    /// <summary>The readings since the last stored one, which were not worth an event of their own. A rebuild needs them too.</summary>
    [DataMember(Order = 18)]
    public PackUpdated[] Earlier { get; init; } = [];

    [DataMember(Order = 19)]
    public SensorValues? Sensors { get; init; }

    /// <summary>The short form of a reading; null if it changes something that only <see cref="PackGauged"/> holds.</summary>
    /// <param name="now">The reading.</param>
    /// <param name="before">The one before it.</param>
    /// <param name="sample">What the gauge was given.</param>
    public static PackUpdated? From(PackGauged now, PackGauged before, in Sample sample)
    {
        var (life, earlier) = (now.Lifetime, before.Lifetime);
        return !HaveSameRareFigures(now, before) ? null : HistoryOf(now) with
        {
            Shown = ShownFigures.Of(now).WithoutRepeats(ShownFigures.Of(before)),
            SelfDischargeHours = (float)now.Totals.SelfDischargeHours,
            IsCurrentMeasured = sample.CurrentA is not null,
            ChargerIsOff = sample.ChargerIsOff,
            Report = now.Chip?.Report,
            Sensors = now.Sensors,
            ChargedWh = (float)(life.ChargedWh - earlier.ChargedWh),
            DischargedWh = (float)(life.DischargedWh - earlier.DischargedWh),
            HotSeconds = (float)(life.HotSeconds - earlier.HotSeconds),
            ColdSeconds = (float)(life.ColdSeconds - earlier.ColdSeconds),
            ExtremeChargingSeconds = (float)(life.ExtremeChargingSeconds - earlier.ExtremeChargingSeconds),
        };
    }

    /// <summary>A reading's time, totals and findings.</summary>
    public static PackUpdated HistoryOf(PackGauged reading) => new()
    {
        UtcTicks = reading.At.UtcTicks,
        RunTicks = reading.At.RunTicks,
        WallClockDrift = reading.At.UtcTicks - reading.At.RunTicks - reading.At.Run,
        Counters = reading.Totals.Baseline,
        ChargedAh = reading.Totals.ChargedAh,
        DischargedAh = reading.Totals.DischargedAh,
        Findings = reading.Findings,
    };

    /// <summary>Any reading in the short form, with what is known of what the gauge was given.</summary>
    public static PackUpdated ShortFormOf(PackGauged reading) => HistoryOf(reading) with { Shown = ShownFigures.Of(reading), Sensors = reading.Sensors };

    /// <summary>Moves the time, the totals and the lifetime figures on to this reading. The gauge's state stays as it was.</summary>
    public PackGauged ApplyTo(PackGauged before) => before with
    {
        At = At,
        Totals = Totals,
        Sensors = Sensors,
        Chip = before.Chip is { } chip && Report is not null ? chip with { Report = Report } : before.Chip,
        Lifetime = before.Lifetime with
        {
            ChargedAh = before.Lifetime.ChargedAh + (Totals.ChargedAh - before.Totals.ChargedAh),
            DischargedAh = before.Lifetime.DischargedAh + (Totals.DischargedAh - before.Totals.DischargedAh),
            ChargedWh = before.Lifetime.ChargedWh + ChargedWh,
            DischargedWh = before.Lifetime.DischargedWh + DischargedWh,
            HotSeconds = before.Lifetime.HotSeconds + HotSeconds,
            ColdSeconds = before.Lifetime.ColdSeconds + ColdSeconds,
            ExtremeChargingSeconds = before.Lifetime.ExtremeChargingSeconds + ExtremeChargingSeconds,
        },
    };

    private static bool HaveSameRareFigures(PackGauged now, PackGauged before)
    {
        static (int, bool, bool, string?) OfGauge(GaugeState? gauge) => (gauge?.CycleCount ?? 0, gauge?.IsBackwards ?? false, gauge?.Estimate is null, gauge?.Estimate?.Profile);
        var (life, earlier) = (now.Lifetime, before.Lifetime);
        return OfGauge(now.Gauge) == OfGauge(before.Gauge)
            && OfGauge(now.Chip?.Model) == OfGauge(before.Chip?.Model)
            && (now.Chip?.Disagrees, now.Chip?.Report.CycleCount) == (before.Chip?.Disagrees, before.Chip?.Report.CycleCount)
            && (life.IsHot, life.IsDeep, life.Rest.PercentPerDay) == (earlier.IsHot, earlier.IsDeep, earlier.Rest.PercentPerDay);
    }
}
