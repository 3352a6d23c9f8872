using GaugeActors.Devices;
using GaugeActors.Gauging;
using GaugeActors.Time;

namespace GaugeActors.Packs;

/// <summary>The update task for a chip that gauges by itself: its figures are followed, and its current is integrated.</summary>
internal sealed class ReportTasks(Gauge gauge, TimerOptions timers)
{
    // One reading's current stands for no longer than this many updates, and the time that a slow reading takes.
    private const double LongestIntegratedUpdates = 2.5;
    private static readonly TimeSpan SlowReading = TimeSpan.FromSeconds(15);

    // Shares of the capacity. A reset chip starts again from one voltage; through a gap it went on gauging, but unwatched.
    private const double ResetDoubtShare = 0.1, GapDoubtShare = 0.02;

    // A resting chip's remaining charge wanders by this share, which is no sign of use.
    private const double WanderShare = 0.005;

    // A resting pack's totals are stored when they have crept by this share.
    private const double NotableCreepShare = 0.0005;

    private readonly SecondOpinion _model = new(gauge);

    private Cell Cell => gauge.Cell;

    public PackGauged Update(PackGauged? last, ChipReport report, Sample sample, Moment at)
    {
        var before = last?.Chip;
        report = report with { QmaxAh = report.QmaxAh ?? before?.Report.QmaxAh };

        // Nothing was measured, so the reading keeps its age.
        if (report.IsRepeat && before is not null && (report.SocPercent, report.QmaxAh) == (before.Report.SocPercent, before.Report.QmaxAh))
            return last! with { Chip = before with { Report = report }, Findings = [] };

        var findings = new List<Finding>();
        var isBlank = IsBlank(report, before?.Report, sample.VoltageV);
        var doubtAh = before?.DoubtAh ?? 0;
        (sample, var gap) = last is null ? (sample, null) : Integrate(last, isBlank ? null : report.RemainingAh, sample, at);
        if (gap is not null)
        {
            findings.Add(gap);
            doubtAh = Math.Max(doubtAh, GapDoubtShare * Cell.CapacityAh);
        }

        if (before is { Report.IsSettling: false } && (isBlank || report.WasReset))
        {
            findings.Add(new Finding(FindingKind.ChipReset, $"The chip was reset, and starts again from the pack's voltage."));
            doubtAh = Math.Max(doubtAh, ResetDoubtShare * Cell.CapacityAh);
        }
        else if (!isBlank && (report.IsFull || report.IsEmpty))
        {
            doubtAh = 0;
        }

        // After a gap the old figures may be far out, or another pack's.
        if (isBlank)
            report = CarryOn(gap is null ? before?.Report : null, report, sample.ChargedAh - sample.DischargedAh);
        if ((before?.Report.QmaxAh, report.QmaxAh) is ({ } old, { } learned) && old != learned && !report.WasReset)
            findings.Add(new Finding(FindingKind.CapacityLearned, $"The chip learned a Qmax of {learned:F4} Ah, from {old:F4} Ah."));

        var chip = _model.Update((before ?? new()) with { Report = report, DoubtAh = doubtAh }, sample, findings);
        var step = gauge.Follow(last?.Gauge ?? new(), sample, Estimate(chip, sample.CurrentA), report.IsFull, report.IsEmpty);
        findings.AddRange(step.Findings.Where(finding => finding.Kind != FindingKind.CycleCounted || report.CycleCount is null));
        if (report.CycleCount > before?.Report.CycleCount)
            findings.Add(new Finding(FindingKind.CycleCounted, $"The chip counted cycle {report.CycleCount}."));

        var ledger = new Ledger
        {
            ChargedAh = (last?.Ledger.ChargedAh ?? 0) + sample.ChargedAh,
            DischargedAh = (last?.Ledger.DischargedAh ?? 0) + sample.DischargedAh,
        };
        return new PackGauged { At = at, Ledger = ledger, Gauge = step.State, Chip = chip, Findings = [.. findings] };
    }

    /// <summary>Whether a chip's figures, or the totals, have moved enough to store. No counter would bring back what is not.</summary>
    public bool HasNews(PackGauged update, PackGauged last, PackGauged stored)
    {
        if (update.Chip?.Report is not { } now)
            return false;

        return stored.Chip?.Report is not { } then
            || (update.Gauge.Flow != Flow.Resting && update.Ledger.MovedAh > last.Ledger.MovedAh)
            || update.Ledger.MovedAh - stored.Ledger.MovedAh >= NotableCreepShare * Cell.CapacityAh
            || (now.SocPercent, now.QmaxAh, now.CycleCount, now.HealthPercent) != (then.SocPercent, then.QmaxAh, then.CycleCount, then.HealthPercent)
            || (now.IsFull, now.IsEmpty, now.IsSettling, now.IsAsleep) != (then.IsFull, then.IsEmpty, then.IsSettling, then.IsAsleep)
            || Math.Abs(now.RemainingAh - then.RemainingAh ?? 0) >= WanderShare * Cell.CapacityAh;
    }

    // Not every chip admits to a reset. A fall to nothing, in the upper half of the voltage range, is no real empty.
    private bool IsBlank(ChipReport report, ChipReport? before, double? voltageV) => report.IsSettling || report.FullAh <= 0
        || (report.SocPercent == 0 && !(before?.SocPercent <= gauge.Settings.LowPercent)
            && voltageV / Cell.Series > (Cell.EmptyVoltage + Cell.FullVoltage) / 2);

    private static ChipReport CarryOn(ChipReport? before, ChipReport blank, double netAh)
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

    private (Sample Sample, Finding? Gap) Integrate(PackGauged last, double? remainingAh, Sample sample, Moment at)
    {
        var elapsed = at.Since(last.At);
        var slept = last.Chip?.Report.IsAsleep == true;
        sample = sample with { Elapsed = elapsed ?? TimeSpan.Zero };
        if (!slept && elapsed is { } span && (timers.UpdateOnRequest || span <= LongestIntegratedUpdates * timers.Update + SlowReading))
        {
            var ah = (sample.CurrentA ?? 0) * span.TotalHours;
            return (sample with { ChargedAh = Math.Max(ah, 0), DischargedAh = Math.Max(-ah, 0) }, null);
        }

        // A sleep is planned, and a pack that rested before and holds the same charge now has accounted for itself.
        var movedAh = remainingAh - last.Chip?.Report.RemainingAh is { } change ? Math.Abs(change) : Cell.CapacityAh;
        var wanderAh = WanderShare * Cell.CapacityAh;
        if (!slept && movedAh < wanderAh && last.Gauge.Flow == Flow.Resting)
            return (sample, null);

        sample = sample with { UncountedAh = Math.Max(movedAh, wanderAh) };
        return (sample, slept ? null : new Finding(FindingKind.UnknownGap, $"The chip has no counter and went unread; the totals may lack {sample.UncountedAh:F3} Ah."));
    }

    private Estimate? Estimate(ChipGauging chip, double? currentA)
    {
        var report = chip.Report;
        var fullAh = report.FullAh ?? Cell.CapacityAh;
        if ((report.RemainingAh ?? report.SocPercent / 100 * fullAh) is not { } remainingAh)
            return null;

        var marginAh = gauge.Settings.ChipMarginPercent / 100 * Cell.CapacityAh + chip.DoubtAh;
        var apartAh = chip is { Disagrees: true, Model.Estimate: { } ours } ? Math.Abs(ours.SocPercent / 100 * fullAh - remainingAh) : 0;
        var isDischarging = currentA < -gauge.Settings.RestRate * Cell.CapacityAh;
        return new Estimate
        {
            RemainingAh = remainingAh,
            FullAh = fullAh,
            DepthAh = Math.Max(0, fullAh - remainingAh),
            DepthMarginAh = marginAh + apartAh,
            CapacityAh = report.QmaxAh ?? fullAh,
            CapacityHealthPercent = 100 * (report.QmaxAh ?? fullAh) / Cell.CapacityAh,
            SecondsToEmpty = report.SecondsToEmpty ?? (isDischarging ? 3600 * remainingAh / -currentA : null),
            SecondsToFull = report.SecondsToFull,
        };
    }
}
