using System.Runtime.Serialization;

namespace GaugeActors.Gauging.Health;

/// <summary>The time of a reading, and the time and charge since the one before.</summary>
internal readonly record struct LifetimeStep(DateTimeOffset At, double Seconds, double ChargedAh, double DischargedAh)
{
    /// <summary>The lowest cell and the hottest sensor, if the pack reports each.</summary>
    public (double? LowestCellV, double? HottestC) Extremes { get; init; }
}

/// <summary>The range for charging, the temperature of an overheat, and how far under empty a deep discharge is.</summary>
internal readonly record struct HarmLimits(double ChargingMinimumC, double ChargingMaximumC, double HeatC, double BelowEmptyV);

/// <summary>What a pack has been through, as far as any station saw. Unlike the totals, an import can raise it.</summary>
[DataContract]
internal readonly record struct Lifetime
{
    // An overheat or a deep discharge is over when the pack is this far back, so that one is counted once.
    private const double CooledKelvin = 5;

    // One bad read must not flag a pack, so two readings this far apart must agree.
    private const double ConfirmSeconds = 1;

    // A longer gap between readings is not counted as time spent hot, cold or at rest.
    private const double LongestExposureSeconds = 7200;

    [DataMember(Order = 1)]
    public long FirstSeenUnixSeconds { get; init; }

    [DataMember(Order = 2)]
    public double ChargedAh { get; init; }

    [DataMember(Order = 3)]
    public double DischargedAh { get; init; }

    [DataMember(Order = 4)]
    public double ChargedWh { get; init; }

    [DataMember(Order = 5)]
    public double DischargedWh { get; init; }

    /// <summary>Time above, and below, the range for charging; and time charging outside it.</summary>
    [DataMember(Order = 6)]
    public double HotSeconds { get; init; }

    [DataMember(Order = 7)]
    public double ColdSeconds { get; init; }

    [DataMember(Order = 8)]
    public double ExtremeChargingSeconds { get; init; }

    [DataMember(Order = 9)]
    public int Overheats { get; init; }

    [DataMember(Order = 10)]
    public int DeepDischarges { get; init; }

    [DataMember(Order = 11)]
    public bool IsHot { get; init; }

    [DataMember(Order = 12)]
    public bool IsDeep { get; init; }

    [DataMember(Order = 13)]
    public SelfDischargeMeter Rest { get; init; }

    /// <summary>For how long an overheat, or a deep discharge, has been seen and not yet confirmed. These are not stored.</summary>
    public double? MaybeHotSeconds { get; init; }

    public double? MaybeDeepSeconds { get; init; }

    /// <summary>Adds a reading. An overheat or a deep discharge that begins with it is told as a finding.</summary>
    public Lifetime After(GaugeState? last, GaugeState now, in LifetimeStep step, Gauge gauge, in HarmLimits limits, List<Finding> findings)
    {
        var (cell, celsius, cellV) = (gauge.Cell, step.Extremes.HottestC ?? now.TemperatureC, step.Extremes.LowestCellV ?? now.VoltageV / gauge.Cell.Series);
        var (at, seconds, chargedAh, dischargedAh) = step;
        var volts = (now.VoltageV + last?.VoltageV) / 2 ?? now.VoltageV ?? cell.Series * (cell.EmptyVoltage + cell.FullVoltage) / 2;
        var exposure = seconds <= LongestExposureSeconds ? seconds : 0;
        var (isWarm, isCold) = (celsius > limits.ChargingMaximumC, celsius < limits.ChargingMinimumC);
        var isHot = celsius is null ? IsHot : celsius >= limits.HeatC - (IsHot ? CooledKelvin : 0);
        var isDeep = cellV is null ? IsDeep : cellV < cell.EmptyVoltage - (IsDeep ? 0 : limits.BelowEmptyV);
        double? Unconfirmed(bool isNew, double? before) => isNew && (before + seconds ?? 0) is < ConfirmSeconds and var since ? since : null;
        var (maybeHot, maybeDeep) = (Unconfirmed(isHot && !IsHot, MaybeHotSeconds), Unconfirmed(isDeep && !IsDeep, MaybeDeepSeconds));
        (isHot, isDeep) = (isHot && maybeHot is null, isDeep && maybeDeep is null);
        if (isHot && !IsHot)
            findings.Add(new Finding(FindingKind.Harm, $"Overheated, at {celsius:F0} °C."));
        if (isDeep && !IsDeep)
            findings.Add(new Finding(FindingKind.Harm, $"Deeply discharged, to {cellV:F2} V a cell."));

        return new Lifetime
        {
            FirstSeenUnixSeconds = FirstSeenUnixSeconds == 0 ? at.ToUnixTimeSeconds() : FirstSeenUnixSeconds,
            ChargedAh = ChargedAh + chargedAh,
            DischargedAh = DischargedAh + dischargedAh,
            ChargedWh = ChargedWh + chargedAh * volts,
            DischargedWh = DischargedWh + dischargedAh * volts,
            HotSeconds = HotSeconds + (isWarm ? exposure : 0),
            ColdSeconds = ColdSeconds + (isCold ? exposure : 0),
            ExtremeChargingSeconds = ExtremeChargingSeconds + ((isWarm || isCold) && now.Flow == Flow.Charging ? exposure : 0),
            Overheats = Overheats + (isHot && !IsHot ? 1 : 0),
            DeepDischarges = DeepDischarges + (isDeep && !IsDeep ? 1 : 0),
            MaybeHotSeconds = maybeHot,
            MaybeDeepSeconds = maybeDeep,
            IsHot = isHot,
            IsDeep = isDeep,
            Rest = Rest.After(now, seconds == exposure ? seconds : null, chargedAh - dischargedAh, gauge, findings),
        };
    }
}
