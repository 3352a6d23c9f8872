using System.Runtime.Serialization;

namespace GaugeActors.Gauging.Tracking;

/// <summary>The low-battery levels. Each latches until the pack is charged, so pulses can't make it flicker.</summary>
[DataContract]
internal readonly record struct LowDetector
{
    [DataMember(Order = 1)]
    public ChargeLevel Level { get; init; }

    /// <summary>How long the voltage has been at a worse level; null while it is not.</summary>
    [DataMember(Order = 2)]
    public double? HeldSeconds { get; init; }

    [DataMember(Order = 3)]
    public double RechargedAh { get; init; }

    public static ChargeLevel ByVoltage(double? cellV, Cell cell) =>
        cellV <= cell.CriticalVoltage ? ChargeLevel.Critical : cellV <= cell.LowVoltage ? ChargeLevel.Low : ChargeLevel.Normal;

    public LowDetector Update(in Sample sample, double? soc, bool isFull, Cell cell, GaugeSettings settings, ref Findings findings)
    {
        var cellV = sample.VoltageV / cell.Series;
        var byCharge = soc <= settings.CriticalPercent ? ChargeLevel.Critical : soc <= settings.LowPercent ? ChargeLevel.Low : default;
        var byVoltage = ByVoltage(cellV, cell);
        var held = byVoltage > Level ? HeldSeconds + sample.Seconds ?? 0 : (double?)null;

        var level = held >= settings.EmptyHold.TotalSeconds && byVoltage > byCharge ? byVoltage : byCharge;
        if (level > Level)
        {
            findings.Add(FindingKind.Low, $"{level}, by its {(level == byCharge ? "charge" : "voltage")}: {soc:F0} % at {cellV:F2} V a cell.");
            return new LowDetector { Level = level };
        }

        var recharged = Level == ChargeLevel.Normal ? 0 : Math.Max(0, RechargedAh + sample.NetAh + sample.UncountedAh);
        var hasRecovered = level < Level && byVoltage < Level && (isFull || recharged >= cell.PercentAh(settings.ReversalPercent));
        return hasRecovered ? new LowDetector { Level = level } : this with { HeldSeconds = held, RechargedAh = recharged };
    }
}
