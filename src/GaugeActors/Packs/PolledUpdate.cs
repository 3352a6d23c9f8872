using GaugeActors.Bays;
using GaugeActors.Devices;
using GaugeActors.Devices.Counting;
using GaugeActors.Devices.SelfGauging;
using GaugeActors.Events;
using GaugeActors.Gauging;
using GaugeActors.Time;

namespace GaugeActors.Packs;

/// <summary>
/// The update task for a pack whose current is polled. The totals hold only what was measured; across a break in the polls, the gauge goes by the pack's own count.
/// </summary>
internal sealed class PolledUpdate(Gauge gauge, Calibration calibration, ChipFollower follower, Gaps gaps)
{
    public UpdateOutcome Update(PackState state, Reading reading, Sample sample, Moment at)
    {
        var (last, totals, gap) = (state.Last, new ChargeTotals { Baseline = reading.Counters }, default(Finding));
        if (last is not null)
        {
            // A twin's bay may have polled without a break, while the charge went to another record.
            var baseline = state.ReturnKind == ReturnKind.Unseen ? null : last.Totals.Baseline;
            var (credit, gain) = (PolledCredit.Between(baseline, last.Sensors?.Own, reading, gauge.Cell.CapacityAh), calibration.GainAt(reading.TemperatureC));
            var (chargedAh, dischargedAh) = !calibration.IsReversed ? (gain * credit.ChargedAh, gain * credit.DischargedAh) : (gain * credit.DischargedAh, gain * credit.ChargedAh);
            var offsetA = calibration.IsReversed ? -calibration.OffsetA : calibration.OffsetA;
            var elapsed = at.Since(last.At) ?? gaps.Shortest(at, last.Gauge, Math.Abs(credit.OwnAh ?? 0));
            totals = totals with
            {
                ChargedAh = last.Totals.ChargedAh + chargedAh,
                DischargedAh = last.Totals.DischargedAh + dischargedAh,
                SelfDischargeHours = reading.Report is null ? last.Totals.SelfDischargeHours + Intervals.SelfDischargeHours(null, reading, elapsed) : 0,
            };
            (sample, gap) = state.ReturnKind == ReturnKind.Unseen ? (sample, Gaps.NothingCounted)
                : credit.IsBroken ? gaps.AcrossBreak(sample with { Elapsed = elapsed }, credit.OwnAh, last.Gauge)
                : (Intervals.WithCharge(sample, elapsed, chargedAh, dischargedAh, reading.Report is null ? offsetA : 0), null);
        }

        GaugeStep step;
        var chip = default(ChipGauging);
        var isAfresh = state.ReturnKind == ReturnKind.Unseen || last?.Chip is null != reading.Report is null;
        if (reading.Report is { } report)
            (chip, step, _) = follower.Update(isAfresh ? follower.Forget(last?.Chip) : last?.Chip, last?.Gauge, sample.Elapsed, longestIntegrated: null, report, sample);
        else
            step = last is null ? gauge.Initialise(sample) : gauge.Update(isAfresh ? gauge.Forget(last.Chip?.Model ?? last.Gauge) : last.Gauge, sample);
        var isOrdinary = last is not null && gap is null && !isAfresh && chip?.Report.IsSettling != true && last.Chip?.Report.IsSettling != true;
        return new UpdateOutcome(PackGauged.Of(at, totals, gap is null ? step : step with { Findings = [gap, .. step.Findings] }) with { Chip = chip }, ReplaySample: isOrdinary ? sample : null);
    }
}
