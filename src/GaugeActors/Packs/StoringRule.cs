using GaugeActors.Devices;
using GaugeActors.Devices.SelfGauging;
using GaugeActors.Events;
using GaugeActors.Gauging;

namespace GaugeActors.Packs;

/// <summary>Decides which readings are stored. A crash loses no count by one that is not, as the chip still holds it.</summary>
internal sealed class StoringRule(Cell cell, CounterScale? scale)
{
    // A resting pack's history gets a point when its readings have moved this far.
    private const double NotableCellVolts = 0.02;
    private const double NotableKelvin = 3;

    // A resting pack's totals drift with the sensor's offset, and are stored when that adds up to this share of the capacity.
    private const double NotableDriftShare = 0.0005;
    private const int RoundingCounts = 2;

    /// <param name="update">The new reading.</param>
    /// <param name="last">The one before it.</param>
    /// <param name="stored">The last that was stored.</param>
    public bool IsWorthStoring(PackGauged update, PackGauged? last, PackGauged? stored)
    {
        if (last is null || stored is null || update.Findings.Length > 0 || HasChargeMoved(update, last, stored))
            return true;
        if (update.Chip?.Report is { } report && (stored.Chip?.Report is not { } storedReport || ChipFollower.Differ(report, storedReport, cell)))
            return true;

        var (now, then) = (update.Totals.Baseline, stored.Totals.Baseline);
        return (now?.Charge, now?.Discharge, now?.ResetFlag) != (then?.Charge, then?.Discharge, then?.ResetFlag)
            || (now?.Samples?.Offset, now?.Samples?.PeriodSeconds) != (then?.Samples?.Offset, then?.Samples?.PeriodSeconds)
            || now?.SelfDischarge < then?.SelfDischarge
            || Enumerable.Zip(update.Sensors?.CellVoltagesV ?? [], stored.Sensors?.CellVoltagesV ?? [], (a, b) => Math.Abs(a - b)).Any(volts => volts >= NotableCellVolts)
            || update.Gauge.Flow != stored.Gauge.Flow
            || Math.Abs(update.Gauge.VoltageV - stored.Gauge.VoltageV ?? 0) >= NotableCellVolts * cell.Series
            || Math.Abs(update.Gauge.TemperatureC - stored.Gauge.TemperatureC ?? 0) >= NotableKelvin;
    }

    // A net counter or an integrated current never stands still. That is only drift while it is slow, and has not gone far.
    private bool HasChargeMoved(PackGauged update, PackGauged last, PackGauged stored)
    {
        var (movedAh, hasDriftedFar) = (update.Totals.MovedAh - last.Totals.MovedAh, update.Totals.MovedAh - stored.Totals.MovedAh >= NotableDriftShare * cell.CapacityAh);
        if (update.Chip is not null)
            return hasDriftedFar || (update.Gauge.Flow != Flow.Resting && movedAh > 0);
        return update.Totals.Baseline?.Net is not null && scale is { } counter
            && (hasDriftedFar || movedAh > counter.CreepA * (update.At.Since(last.At) ?? TimeSpan.Zero).TotalHours + RoundingCounts * counter.AhPerCount);
    }
}
