using GaugeActors.Devices.Safety;
using static System.FormattableString;

namespace GaugeActors.Bays;

/// <summary>A limit on the charge current, and what sets it, in plain words.</summary>
internal readonly record struct ChargeLimit(double Amps, string Cause)
{
    // The current falls in a line over the last kelvins of the range for charging, to these shares at its ends.
    private const double ColdSpanK = 10, ColdestShare = 0.25, HotSpanK = 5, HottestShare = 0.5;

    // It falls likewise as the highest cell goes past the full voltage.
    private const double HighSpanV = 0.03, HighestShare = 0.1;

    private const double PrechargeRate = 0.1;

    /// <summary>The least of what the pack asks for, what its cell allows at this temperature and highest voltage, and a gentle start.</summary>
    public static ChargeLimit Current(Vitals pack, SafetyLimits limits, ChargingOptions options)
    {
        var limit = new ChargeLimit(limits.ChargeA, "the cell's charge current");
        if (pack.ColdestC < options.MinimumC + ColdSpanK)
            limit = limit.AtMost(limits.ChargeA * Share((pack.ColdestC.Value - options.MinimumC) / ColdSpanK, ColdestShare), Invariant($"the cold, at {pack.ColdestC:F0} °C"));
        if (pack.HottestC > options.MaximumC - HotSpanK)
            limit = limit.AtMost(limits.ChargeA * Share((options.MaximumC - pack.HottestC.Value) / HotSpanK, HottestShare), Invariant($"the heat, at {pack.HottestC:F0} °C"));
        if (pack.Highest is { Number: not null } high && high.Volts > limits.Cell.FullVoltage)
            limit = limit.AtMost(limits.ChargeA * Share(1 - (high.Volts - limits.Cell.FullVoltage) / HighSpanV, HighestShare), Invariant($"cell {high.Number}, at {high.Volts:F2} V"));
        if (pack.Lowest is { } low && low.Volts < limits.PrechargeVoltage)
            limit = limit.AtMost(PrechargeRate * limits.Cell.CapacityAh, Invariant($"a gentle start, from {low.Volts:F2} V a cell"));
        return limit.AtMost(pack.Reading.RequestedCurrentA, "the pack's own request");
    }

    /// <summary>The full voltage of the pack, less as much as keeps its highest cell from going past full, and no more than it asks for.</summary>
    public static double Voltage(Vitals pack, SafetyLimits limits)
    {
        var aheadV = pack is { Reading.CellVoltagesV: [_, ..] cells, Highest: { } high } ? high.Volts - cells.Average() : 0;
        return Math.Min(pack.Series * (limits.Cell.FullVoltage - aheadV), pack.Reading.RequestedVoltageV ?? double.MaxValue);
    }

    public ChargeLimit AtMost(double? amps, string cause) => amps < Amps ? new(amps.Value, cause) : this;

    private static double Share(double way, double least) => double.Lerp(least, 1, Math.Clamp(way, 0, 1));
}
