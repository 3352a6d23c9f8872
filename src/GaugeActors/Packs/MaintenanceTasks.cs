using GaugeActors.Devices;
using GaugeActors.Devices.Counting;
using GaugeActors.Events;
using GaugeActors.Gauging;

namespace GaugeActors.Packs;

/// <summary>The flowchart's two tasks that write to a chip, as pure decisions.</summary>
internal sealed class MaintenanceTasks(Cell cell, CounterScale? scale)
{
    // A clear loses the counter's fraction, so it waits until that is a small part of the count.
    private const int SelfDischargeCountsToClear = 24;

    private const double NotableSavedShare = 0.002;

    /// <summary>The hourly work. Charge counters are cleared only at rest, and only beside a record that accounts for them.</summary>
    public Maintenance RegisterMaintenance(PackState state, PackGauged last)
    {
        var baseline = last.Totals.Baseline ?? default;
        var variables = Gauge.Save(last.Gauge) with { LearningDischargeAh = null };
        var clearCharge = state.MayWriteMemory && last.Gauge.CurrentA == 0
            && scale is { } counters && Credit.IsSafeToClear(baseline, counters);
        return new Maintenance
        {
            Baseline = baseline,
            ClearCharge = clearCharge,
            ClearSelfDischarge = state.MayWriteMemory && baseline.SelfDischarge >= SelfDischargeCountsToClear,
            Variables = state.MayWriteMemory && (clearCharge || Differ(variables, state.InRam)) ? variables : null,
        };
    }

    /// <summary>The last work before the host stops. Flash is written only if it would change.</summary>
    public Maintenance PowerDownSave(PackState state, PackGauged last)
    {
        var variables = state.MayWriteMemory ? Gauge.Save(last.Gauge) : null;
        return new Maintenance
        {
            Baseline = last.Totals.Baseline ?? default,
            Variables = variables,
            WriteFlash = variables is not null && Differ(variables, state.InFlash),
        };
    }

    // The model's estimate of a resting pack wanders a little, which is not worth a write.
    private bool Differ(SavedVariables now, SavedVariables? then) => then is null
        || now with { RemainingAh = then.RemainingAh, CapacityAh = then.CapacityAh } != then
        || now.RemainingAh.HasValue != then.RemainingAh.HasValue
        || Math.Abs(now.RemainingAh - then.RemainingAh ?? 0) + Math.Abs(now.CapacityAh - then.CapacityAh) >= NotableSavedShare * cell.CapacityAh;
}
