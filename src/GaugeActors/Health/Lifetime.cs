using System.Runtime.Serialization;
using GaugeActors.Gauging;
using GaugeActors.Packs;

namespace GaugeActors.Health;

/// <summary>What a pack has been through, as far as any station saw. Unlike the totals, an import can raise it.</summary>
[DataContract]
internal readonly record struct Lifetime
{
    // An overheat or a deep discharge is over when the pack is this far back, so that one is counted once.
    private const double CooledKelvin = 5;

    // A reading says nothing of a longer time before it than this.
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
    public RestWatch Rest { get; init; }

    /// <summary>Adds a reading. An overheat or a deep discharge that begins with it is told as a finding.</summary>
    public Lifetime After(PackGauged? last, PackGauged now, Gauge gauge, PackRules rules, List<Finding> findings)
    {
        var (cell, celsius, cellV) = (gauge.Cell, now.Gauge.TemperatureC, now.Gauge.VoltageV / gauge.Cell.Series);
        var seconds = last is null ? 0 : now.At.Since(last.At)?.TotalSeconds ?? 0;
        var (chargedAh, dischargedAh) = (now.Ledger.ChargedAh - last?.Ledger.ChargedAh ?? 0, now.Ledger.DischargedAh - last?.Ledger.DischargedAh ?? 0);
        var volts = (now.Gauge.VoltageV + last?.Gauge.VoltageV) / 2 ?? now.Gauge.VoltageV ?? cell.Series * (cell.EmptyVoltage + cell.FullVoltage) / 2;
        var exposure = seconds <= LongestExposureSeconds ? seconds : 0;
        var (isWarm, isCold) = (celsius > rules.ChargingMaximumC, celsius < rules.ChargingMinimumC);
        var isHot = celsius is null ? IsHot : celsius >= rules.Flags.HeatC - (IsHot ? CooledKelvin : 0);
        var isDeep = cellV is null ? IsDeep : cellV < cell.EmptyVoltage - (IsDeep ? 0 : rules.Flags.BelowEmptyV);
        if (isHot && !IsHot)
            findings.Add(new Finding(FindingKind.Harm, $"Overheated, at {celsius:F0} °C."));
        if (isDeep && !IsDeep)
            findings.Add(new Finding(FindingKind.Harm, $"Deeply discharged, to {cellV:F2} V a cell."));

        return new Lifetime
        {
            FirstSeenUnixSeconds = FirstSeenUnixSeconds == 0 ? now.At.Utc.ToUnixTimeSeconds() : FirstSeenUnixSeconds,
            ChargedAh = ChargedAh + chargedAh,
            DischargedAh = DischargedAh + dischargedAh,
            ChargedWh = ChargedWh + chargedAh * volts,
            DischargedWh = DischargedWh + dischargedAh * volts,
            HotSeconds = HotSeconds + (isWarm ? exposure : 0),
            ColdSeconds = ColdSeconds + (isCold ? exposure : 0),
            ExtremeChargingSeconds = ExtremeChargingSeconds + ((isWarm || isCold) && now.Gauge.Flow == Flow.Charging ? exposure : 0),
            Overheats = Overheats + (isHot && !IsHot ? 1 : 0),
            DeepDischarges = DeepDischarges + (isDeep && !IsDeep ? 1 : 0),
            IsHot = isHot,
            IsDeep = isDeep,
            Rest = Rest.After(now.Gauge, seconds == exposure ? seconds : null, chargedAh - dischargedAh, gauge, findings),
        };
    }

    public IEnumerable<PullReason> Flags(PackStatus pack, Operations.PackReleased? released, FlagOptions limits)
    {
        if (pack.CapacityHealthPercent < limits.CapacityPercent)
            yield return PullReason.FadedCapacity;
        if (pack.ResistanceHealthPercent < limits.ResistancePercent)
            yield return PullReason.GrownResistance;
        if (Rest.LeastPercentPerDay > limits.SelfDischargePercentPerDay)
            yield return PullReason.FastSelfDischarge;
        if (IsHot || Overheats > (released?.Overheats ?? 0))
            yield return PullReason.Heat;
        if (IsDeep || DeepDischarges > (released?.DeepDischarges ?? 0))
            yield return PullReason.DeepDischarge;
    }
}
