using GaugeActors.Gauging;
using GaugeActors.Gauging.Counting;

namespace GaugeActors.Devices.Safety;

/// <summary>A pack's <see cref="CellLimits"/>, with the defaults for its chemistry filled in.</summary>
internal sealed class SafetyLimits
{
    // A full voltage under this is of no lithium-ion or LFP cell, so its defaults are in proportion to its own voltages.
    private const double LowestLithiumFullV = 3.3;

    public SafetyLimits(Cell cell, double heatC)
    {
        var (isLfp, isLithium) = (cell.Family == Chemistry.Lfp, cell.FullVoltage >= LowestLithiumFullV);
        (Cell, Given, HeatC) = (cell, cell.Limits ?? new(), heatC);
        MaxVoltage = Given.MaxVoltage ?? (isLithium ? Math.Max(cell.FullVoltage + 0.08, isLfp ? 3.75 : 4.28) : 1.1 * cell.FullVoltage);
        MinVoltage = Given.MinVoltage ?? Math.Min(isLfp ? 1.5 : 2.0, 0.8 * cell.EmptyVoltage);
        PrechargeVoltage = Given.PrechargeVoltage ?? (!isLithium ? cell.EmptyVoltage : isLfp ? 2.5 : 3.0);
        ChargeA = Given.ChargeA ?? Math.Min((isLfp ? 1 : 0.7) * cell.CapacityAh, 0.8 * Given.MaxChargeA ?? double.MaxValue);
        MaxChargeA = Given.MaxChargeA ?? Math.Max((isLfp ? 3 : 2) * cell.CapacityAh, 1.5 * ChargeA);
        MaxDischargeA = Given.MaxDischargeA ?? 10 * cell.CapacityAh;
        MaxSpreadV = Given.MaxSpreadV ?? (isLfp ? 0.4 : 0.3);
        SpreadCountsAboveV = RestingCurve.Voltage(cell, 0.4);
    }

    public Cell Cell { get; }

    /// <summary>For the limits whose defaults are the same for every chemistry.</summary>
    public CellLimits Given { get; }

    public double HeatC { get; }

    public double MaxVoltage { get; }

    public double MinVoltage { get; }

    public double PrechargeVoltage { get; }

    public double ChargeA { get; }

    public double MaxChargeA { get; }

    public double MaxDischargeA { get; }

    public double MaxSpreadV { get; }

    /// <summary>Near empty the voltage falls so steeply that sound cells lie far apart. The spread counts while the highest is above this.</summary>
    public double SpreadCountsAboveV { get; }
}
