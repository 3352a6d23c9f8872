using GaugeActors.Gauging;
using GaugeActors.Gauging.Counting;

namespace GaugeActors.Devices.SelfGauging;

/// <summary>The outcome of one reading of a chip that gauges by itself.</summary>
/// <param name="Chip">Its figures, and our model beside them.</param>
/// <param name="Step">The gauge's state, which follows those figures, and the findings.</param>
/// <param name="Sample">What was measured, with the charge integrated since the last reading; null if nothing new was measured.</param>
internal readonly record struct FollowedReading(ChipGauging Chip, GaugeStep Step, Sample? Sample);

/// <summary>The update task for a chip that gauges by itself: its figures are followed, and its current is integrated.</summary>
internal sealed class ChipFollower(Gauge gauge)
{
    // The margin added, as a share of the capacity. After a reset the chip guesses from one voltage; through a gap it kept gauging.
    private const double ResetMarginShare = 0.1, GapMarginShare = 0.02;

    // A resting chip's remaining charge wanders by this share, which is no sign of use.
    private const double WanderShare = 0.005;

    private readonly ModelComparison _model = new(gauge);

    private Cell Cell => gauge.Cell;

    /// <param name="before">The chip at the last reading, if any.</param>
    /// <param name="last">The gauge's state then.</param>
    /// <param name="elapsed">The time since; null if it is not known.</param>
    /// <param name="longestIntegrated">The longest time for which one reading's current is taken to have flowed; null if the sample holds the charge already.</param>
    /// <param name="report">The chip's figures now.</param>
    /// <param name="sample">Its voltage, current and temperature.</param>
    public FollowedReading Update(ChipGauging? before, GaugeState? last, TimeSpan? elapsed, TimeSpan? longestIntegrated, ChipReport report, Sample sample)
    {
        report = report with { QmaxAh = report.QmaxAh ?? before?.Report.QmaxAh };

        // Nothing was measured, so the reading keeps its age.
        if (report.IsRepeat && before is not null && (report.SocPercent, report.QmaxAh) == (before.Report.SocPercent, before.Report.QmaxAh))
            return new FollowedReading(before with { Report = report }, new GaugeStep(last!, []), null);

        var findings = new List<Finding>();
        var isBlank = IsBlank(report, before?.Report, sample.VoltageV);
        var extraMarginAh = before?.ExtraMarginAh ?? 0;
        (sample, var gap) = last is null || longestIntegrated is null ? (sample, null) : Integrate(before?.Report, last.Flow, elapsed, longestIntegrated.Value, isBlank ? null : report.RemainingAh, sample);
        if (gap is not null)
        {
            findings.Add(gap);
            extraMarginAh = Math.Max(extraMarginAh, GapMarginShare * Cell.CapacityAh);
        }

        if (before is { Report.IsSettling: false } && (isBlank || report.WasReset))
        {
            findings.Add(new Finding(FindingKind.ChipReset, $"The chip was reset, and starts again from the pack's voltage."));
            extraMarginAh = Math.Max(extraMarginAh, ResetMarginShare * Cell.CapacityAh);
        }
        else if (!isBlank && (report.IsFull || report.IsEmpty))
        {
            extraMarginAh = 0;
        }

        // After a gap the old figures may be far out, or another pack's.
        if (isBlank)
            report = Extrapolate(gap is null ? before?.Report : null, report, sample.ChargedAh - sample.DischargedAh);
        if ((before?.Report.QmaxAh, report.QmaxAh) is ({ } old, { } learned) && old != learned && !report.WasReset)
            findings.Add(new Finding(FindingKind.CapacityLearned, $"The chip learned a Qmax of {learned:F4} Ah, from {old:F4} Ah."));

        var chip = _model.Update((before ?? new()) with { Report = report, ExtraMarginAh = extraMarginAh }, sample, findings);
        var step = gauge.Follow(last ?? new(), sample, Estimate(chip, sample.CurrentA, sample.VoltageV), report.IsFull, report.IsEmpty);
        findings.AddRange(step.Findings.Where(finding => finding.Kind != FindingKind.CycleCounted || report.CycleCount is null));
        if (report.CycleCount > before?.Report.CycleCount)
            findings.Add(new Finding(FindingKind.CycleCounted, $"The chip counted cycle {report.CycleCount}."));

        return new FollowedReading(chip, step with { Findings = findings }, sample);
    }

    /// <summary>For a pack that was used unseen: keeps only what our model has learned of it.</summary>
    public ChipGauging? Forget(ChipGauging? chip) => chip?.Model is { } model ? new() { Model = gauge.Forget(model), Report = new() { IsSettling = true } } : null;

    /// <summary>Whether a chip's figures have moved enough to be worth storing.</summary>
    public static bool Differ(ChipReport now, ChipReport then, Cell cell) =>
        (now.SocPercent, now.QmaxAh, now.CycleCount, now.HealthPercent) != (then.SocPercent, then.QmaxAh, then.CycleCount, then.HealthPercent)
        || (now.IsFull, now.IsEmpty, now.IsSettling, now.IsAsleep) != (then.IsFull, then.IsEmpty, then.IsSettling, then.IsAsleep)
        || Math.Abs(now.RemainingAh - then.RemainingAh ?? 0) >= WanderShare * cell.CapacityAh;

    // Not every chip flags a reset. A sudden 0 % in the upper half of the voltage range is taken as one, not as an empty pack.
    private bool IsBlank(ChipReport report, ChipReport? before, double? voltageV) => report.IsSettling || report.FullAh <= 0
        || (report.SocPercent == 0 && !(before?.SocPercent <= gauge.Settings.LowPercent)
            && voltageV / Cell.Series > (Cell.EmptyVoltage + Cell.FullVoltage) / 2);

    private static ChipReport Extrapolate(ChipReport? before, ChipReport blank, double netAh)
    {
        var carried = (before ?? new()) with
        {
            IsSettling = true,
            QmaxAh = blank.QmaxAh,
            IsFull = before?.IsFull == true && netAh >= 0,
            AwaitsOpenCircuit = blank.AwaitsOpenCircuit,
            IsAsleep = blank.IsAsleep,
            SecondsToEmpty = null,
            SecondsToFull = null,
        };
        if (carried is not { RemainingAh: { } remainingAh, FullAh: > 0 and { } fullAh } || netAh == 0)
            return carried;

        remainingAh = Math.Clamp(remainingAh + netAh, 0, fullAh);
        return carried with { RemainingAh = remainingAh, SocPercent = 100 * remainingAh / fullAh };
    }

    private (Sample Sample, Finding? Gap) Integrate(ChipReport? before, Flow flowBefore, TimeSpan? elapsed, TimeSpan longestIntegrated, double? remainingAh, Sample sample)
    {
        var slept = before?.IsAsleep == true;
        sample = sample with { Elapsed = elapsed ?? TimeSpan.Zero };
        if (!slept && elapsed is { } span && span <= longestIntegrated)
        {
            var ah = (sample.CurrentA ?? 0) * span.TotalHours;
            return (sample with { ChargedAh = Math.Max(ah, 0), DischargedAh = Math.Max(-ah, 0) }, null);
        }

        // No gap is reported for a planned sleep, nor for a pack that was resting and still holds the same charge.
        var movedAh = remainingAh - before?.RemainingAh is { } change ? Math.Abs(change) : Cell.CapacityAh;
        var wanderAh = WanderShare * Cell.CapacityAh;
        if (!slept && movedAh < wanderAh && flowBefore == Flow.Resting)
            return (sample, null);

        sample = sample with { UncountedAh = Math.Max(movedAh, wanderAh) };
        return (sample, slept ? null : new Finding(FindingKind.UnknownGap, $"The chip has no counter and went unread; the totals may lack {sample.UncountedAh:F3} Ah."));
    }

    private Estimate? Estimate(ChipGauging chip, double? currentA, double? voltageV)
    {
        var report = chip.Report;
        var fullAh = report.FullAh ?? Cell.CapacityAh;
        if ((report.RemainingAh ?? report.SocPercent / 100 * fullAh) is not { } remainingAh)
            return null;

        var marginAh = gauge.Settings.ChipMarginPercent / 100 * Cell.CapacityAh + chip.ExtraMarginAh;
        var apartAh = chip is { Disagrees: true, Model.Estimate: { } ours } ? Math.Abs(ours.SocPercent / 100 * fullAh - remainingAh) : 0;
        var isDischarging = currentA < -gauge.Settings.RestRate * Cell.CapacityAh;
        var isCharging = currentA > gauge.Settings.RestRate * Cell.CapacityAh && !report.IsFull;
        return new Estimate
        {
            RemainingAh = remainingAh,
            FullAh = fullAh,
            FullMarginAh = Math.Max(CapacityMargin.OfUnmeasured(report.QmaxAh ?? fullAh, Cell.CapacityAh), Math.Abs(chip.Model?.Estimate?.FullAh - fullAh ?? 0)),
            DepthAh = Math.Max(0, fullAh - remainingAh),
            DepthMarginAh = marginAh + apartAh,
            CapacityAh = report.QmaxAh ?? fullAh,
            CapacityHealthPercent = 100 * (report.QmaxAh ?? fullAh) / Cell.CapacityAh,
            SecondsToEmpty = report.SecondsToEmpty ?? (isDischarging ? 3600 * remainingAh / -currentA : null),
            SecondsToFull = report.SecondsToFull ?? (isCharging ? Taper.Seconds(Cell, Math.Max(0, fullAh - remainingAh), 0, currentA!.Value, voltageV) : null),
        };
    }
}
