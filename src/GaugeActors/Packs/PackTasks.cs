using System.Runtime.CompilerServices;
using GaugeActors.Bays;
using GaugeActors.Devices;
using GaugeActors.Devices.Counting;
using GaugeActors.Devices.SelfGauging;
using GaugeActors.Events;
using GaugeActors.Gauging;
using GaugeActors.Gauging.Health;
using GaugeActors.Time;

namespace GaugeActors.Packs;

/// <summary>What comes of a reading.</summary>
/// <param name="Reading">The pack after it.</param>
/// <param name="IsSurprising">The counters should be read again before this is believed.</param>
/// <param name="ReplaySample">What was measured, if that is enough to repeat the gauge's step: there was no gap, reset or import.</param>
internal readonly record struct UpdateOutcome(PackGauged Reading, bool IsSurprising = false, Sample? ReplaySample = null);

/// <summary>The flowchart's tasks for a pack in a bay, as pure decisions from its state to its next event.</summary>
internal sealed class PackTasks
{
    // While nothing counted, at least this C-rate is assumed to have flowed, and the margin grows by at least this share.
    private const double UncountedRate = 0.5;
    private const double LeastUncountedShare = 0.005;

    // A pack's own count jumps when it corrects itself, so a move in it is believed only to this share.
    private const double OwnCountDoubtShare = 0.5;

    // Whole turns of a counter cancel in the net charge, but carry the sensor's error.
    private const double WrapMarginShare = 0.02;

    // When the wall clock went back across a restart, the counters may have run for this long.
    private static readonly TimeSpan UnknownGap = TimeSpan.FromDays(1);

    // One reading's current is taken to have flowed for no longer than this many updates, and the time that a slow reading takes.
    private const double LongestIntegratedUpdates = 2.5;
    private static readonly TimeSpan SlowReading = TimeSpan.FromSeconds(15);

    // A gauge takes about this long over its first reading.
    private static readonly TimeSpan OpenCircuitPoll = TimeSpan.FromSeconds(5);

    private static readonly Finding NothingCounted = new(FindingKind.UnknownGap, $"Nothing counted while it was away, so its charge is estimated afresh.");

    // A gauge holds no state, and is slow to make.
    private static readonly ConditionalWeakTable<PackRules, Gauge> Shared = [];

    private readonly PackPresent _bay;
    private readonly ChipFollower _follower;

    public PackTasks(PackPresent bay)
    {
        var cell = bay.Description.Memory?.Design?.Over(bay.Rules.Cell) ?? bay.Rules.Cell;
        (_bay, Gauge) = (bay, cell == bay.Rules.Cell ? Shared.GetValue(bay.Rules, rules => new Gauge(rules.Cell, rules.Gauge)) : new Gauge(cell, bay.Rules.Gauge));
        _follower = new ChipFollower(Gauge);
    }

    public Gauge Gauge { get; }

    private Cell Cell => Gauge.Cell;

    private double OffsetA => Sign * _bay.Calibration.OffsetA;

    private int Sign => _bay.Calibration.IsReversed ? -1 : 1;

    public PackInserted Initialise(PackState state, Moment at)
    {
        var stay = _bay.ChipStays ? _bay.Stay?.IdAt(station: null) ?? _bay.Place.Bay : null;
        var isSameStay = stay == state.Insertion?.Stay && (stay is null || _bay.Place == state.Insertion?.Place);
        var isOtherChip = !isSameStay || (_bay.Description.Scale is not null && !_bay.Chip.Equals(state.Insertion?.Chip, StringComparison.OrdinalIgnoreCase));
        var wasRewired = _bay.Calibration.IsReversed != state.Insertion?.IsReversed;
        return new PackInserted
        {
            At = at,
            Station = _bay.Place.Station,
            Bay = _bay.Place.Bay,
            Chip = _bay.Chip,
            DesignCapacityAh = Cell.CapacityAh,
            Memory = _bay.Description.Memory,
            Stay = stay,
            Formerly = _bay.Stay?.Name is null || stay is not null && isSameStay ? null : _bay.Stay.ProvisionalId,
            IsReversed = _bay.Calibration.IsReversed,
            OffsetA = OffsetA,
            AhPerCount = AhPerCount(temperatureC: null),
            CurrentDoubt = _bay.Description.CurrentDoubt,
            ReturnKind = state.Last is null ? ReturnKind.Counted
                : isOtherChip || wasRewired || _bay.Rules.NothingCountsAway || (_bay.IsTwin && state.IsOut) ? ReturnKind.Unseen
                : RecordStamp.IsForeign(_bay.Description, state) ? ReturnKind.GaugedElsewhere
                : ReturnKind.Counted,
        };
    }

    /// <summary>A pack that has just been named starts from its stay's first reading, unless it has a later one, which may hold those counts already.</summary>
    public PackGauged? FirstReadingOfStay(PackState state) =>
        _bay is { ChipStays: true, Stay: { Name: not null, First: { } first } stay }
        && (state.Last is null || (state.ReturnKind == ReturnKind.Unseen && stay.FirstAt.Since(state.Last.At) is not null))
            ? Update(state, first, stay.FirstAt, new() { ChargerIsOff = _bay.HasOutputs }).Reading
            : null;

    /// <summary>Credits a reading's counts and gauges it.</summary>
    public UpdateOutcome Update(PackState state, Reading reading, Moment at, Sample charger)
    {
        if (state is { HasReturned: true, Last: { } left })
            state = state with { Last = AfterAbsence(left, at.Since(left.At) ?? UnknownGap) };

        var sensors = SensorValues.Of(reading);
        var sample = charger with
        {
            CellVoltagesV = sensors?.CellVoltagesV,
            ResolutionAh = AhPerCount(reading.TemperatureC),
            CurrentA = _bay.Calibration.CurrentOf(reading),
            CurrentDoubtA = _bay.Description.CurrentDoubt?.At(_bay.Calibration.CurrentOf(reading)) ?? 0,
            VoltageV = reading.VoltageV,
            TemperatureC = reading.TemperatureC,
        };
        var (update, isSurprising, replaySample) = reading switch
        {
            { Counters.PollRun: not null } => Poll(state, reading, sample, at),
            { Report: { } report, Counters: null } => Follow(state, report, sample, at),
            _ => Count(state, reading, sample, at),
        };
        update = sensors is null ? update : update with { Sensors = sensors };
        var (findings, lifetime) = (new List<Finding>(update.Findings), state.Last?.Lifetime ?? default);
        if (state.Imported is { } imported)
        {
            var inherited = Gauge.Inherit(update.Gauge, imported.Gauge);
            var again = new Sample { CurrentA = update.Gauge.CurrentA, VoltageV = reading.VoltageV, TemperatureC = reading.TemperatureC, CellVoltagesV = sample.CellVoltagesV };
            update = update with { Gauge = update.Chip is null ? Gauge.Update(inherited, again).State : inherited };
            lifetime = imported.Lifetime.DischargedAh >= lifetime.DischargedAh ? imported.Lifetime : lifetime;
            findings.Add(new Finding(FindingKind.Adopted, $"Took up the import: {update.Gauge.Estimate?.CapacityAh:F3} Ah after {update.Gauge.CycleCount} cycles."));
        }

        update = update with { Lifetime = Age(lifetime, state.Last, update, findings), Findings = findings.Count == 0 ? [] : [.. findings] };
        return new UpdateOutcome(update, isSurprising, state.Imported is null && !charger.ChargerSaysFull ? replaySample : null);
    }

    // Beside a chip that gauges by itself, it is our model that has learned.
    private PackGauged AfterAbsence(PackGauged last, TimeSpan away) => last.Chip switch
    {
        null => last with { Gauge = Gauge.Away(last.Gauge, away) },
        { Model: { } model } chip => last with { Chip = chip with { Model = Gauge.Away(model, away) } },
        _ => last,
    };

    // For a chip that gauges by itself.
    private UpdateOutcome Follow(PackState state, ChipReport report, Sample sample, Moment at)
    {
        var (last, isUnseen) = (state.Last, state.ReturnKind == ReturnKind.Unseen);
        var longest = _bay.Rules.Timers.UpdateOnRequest ? TimeSpan.MaxValue : LongestIntegratedUpdates * _bay.Rules.Timers.Update + SlowReading;
        var (chip, step, measured) = _follower.Update(isUnseen ? _follower.Forget(last?.Chip) : last?.Chip, last?.Gauge, last is null || isUnseen ? null : at.Since(last.At), longest, report, sample);
        if (measured is not { } flowed)
            return new UpdateOutcome(last! with { Chip = chip, Findings = [] });

        var totals = new ChargeTotals { ChargedAh = (last?.Totals.ChargedAh ?? 0) + flowed.ChargedAh, DischargedAh = (last?.Totals.DischargedAh ?? 0) + flowed.DischargedAh };
        var isOrdinary = flowed.UncountedAh == 0 && chip.Report is { IsSettling: false, IsAsleep: false, WasReset: false } && last?.Chip?.Report is { IsSettling: false, IsAsleep: false };
        return new UpdateOutcome(Gauged(at, totals, step) with { Chip = chip }, ReplaySample: isOrdinary ? sample : null);
    }

    // For a pack whose current is polled. The totals hold only what was measured; across a break in the polls, the gauge goes by the pack's own count.
    private UpdateOutcome Poll(PackState state, Reading reading, Sample sample, Moment at)
    {
        var (last, totals, gap) = (state.Last, new ChargeTotals { Baseline = reading.Counters }, default(Finding));
        if (last is not null)
        {
            var (credit, gain) = (PolledCredit.Between(last.Totals.Baseline, last.Sensors?.Own, reading, Cell.CapacityAh), _bay.Calibration.GainAt(reading.TemperatureC));
            var (chargedAh, dischargedAh) = Sign > 0 ? (gain * credit.ChargedAh, gain * credit.DischargedAh) : (gain * credit.DischargedAh, gain * credit.ChargedAh);
            var elapsed = at.Since(last.At) ?? ShortestGap(at, last.Gauge, Math.Abs(credit.OwnAh ?? 0));
            totals = totals with
            {
                ChargedAh = last.Totals.ChargedAh + chargedAh,
                DischargedAh = last.Totals.DischargedAh + dischargedAh,
                SelfDischargeHours = reading.Report is null ? last.Totals.SelfDischargeHours + SelfDischargeHours(null, reading, elapsed) : 0,
            };
            (sample, gap) = state.ReturnKind == ReturnKind.Unseen ? (sample, NothingCounted)
                : credit.IsBroken ? AcrossBreak(sample with { Elapsed = elapsed }, credit.OwnAh, last.Gauge)
                : (WithCharge(sample, elapsed, chargedAh, dischargedAh, reading.Report is null ? OffsetA : 0), null);
        }

        GaugeStep step;
        var chip = default(ChipGauging);
        var isAfresh = state.ReturnKind == ReturnKind.Unseen || last?.Chip is null != reading.Report is null;
        if (reading.Report is { } report)
            (chip, step, _) = _follower.Update(isAfresh ? _follower.Forget(last?.Chip) : last?.Chip, last?.Gauge, sample.Elapsed, longestIntegrated: null, report, sample);
        else
            step = last is null ? Gauge.Initialise(sample) : Gauge.Update(isAfresh ? Gauge.Forget(last.Chip?.Model ?? last.Gauge) : last.Gauge, sample);
        var isOrdinary = last is not null && gap is null && !isAfresh && chip?.Report.IsSettling != true && last.Chip?.Report.IsSettling != true;
        return new UpdateOutcome(Gauged(at, totals, gap is null ? step : step with { Findings = [gap, .. step.Findings] }) with { Chip = chip }, ReplaySample: isOrdinary ? sample : null);
    }

    private (Sample Sample, Finding? Gap) AcrossBreak(Sample sample, double? ownAh, GaugeState gauge)
    {
        var leastAh = LeastUncountedShare * Cell.CapacityAh;
        if (Math.Abs(ownAh ?? leastAh) < leastAh && gauge.Flow == Flow.Resting)
            return (sample, null);

        var uncountedAh = ownAh is null ? Gap(Continuity.Cleared, sample.Elapsed, gauge).UncountedAh : Math.Max(leastAh, OwnCountDoubtShare * Math.Abs(ownAh.Value));
        var gap = ownAh is null
            ? new Finding(FindingKind.UnknownGap, $"The pack went unread; up to {uncountedAh:F3} Ah may have gone uncounted.")
            : new Finding(FindingKind.UnknownGap, $"The pack went unread. By its own count {Math.Abs(ownAh.Value):F3} Ah went {(ownAh < 0 ? "out" : "in")}, which the totals lack.");
        return (sample with { ChargedAh = Math.Max(ownAh ?? 0, 0), DischargedAh = Math.Max(-ownAh ?? 0, 0), UncountedAh = uncountedAh }, gap);
    }

    // For a chip that counts.
    private UpdateOutcome Count(PackState state, Reading reading, Sample sample, Moment at)
    {
        if (state.Last is not { } last)
        {
            var saved = state.Insertion?.Memory?.Variables;
            var owed = saved is null ? 0 : reading.Counters?.SelfDischarge ?? 0;
            return new UpdateOutcome(Gauged(at, new ChargeTotals { Baseline = reading.Counters, SelfDischargeHours = owed }, Gauge.Initialise(sample, saved)));
        }

        var longest = at.Since(last.At) ?? UnknownGap;

        // A reset brings back an older record, which is no other host's.
        var record = state.ReturnKind == ReturnKind.GaugedElsewhere && reading.Counters?.ResetFlag != true ? state.Insertion?.Memory?.Variables : null;
        Credit? credit = state.ReturnKind != ReturnKind.Unseen && (last.Totals.Baseline, reading.Counters, _bay.Description.Scale) is ({ } before, { } now, { } scale)
            ? Credit.Between(before, now, scale, longest, Cell.CapacityAh, state.MayBeCleared || record is not null, mayBeLonger: at.Run != last.At.Run)
            : null;
        var (chargedAh, dischargedAh) = (credit?.Charge * sample.ResolutionAh ?? 0, credit?.Discharge * sample.ResolutionAh ?? 0);
        (chargedAh, dischargedAh) = Sign > 0 ? (chargedAh, dischargedAh) : (dischargedAh, chargedAh);
        var elapsed = at.Since(last.At) ?? ShortestGap(at, last.Gauge, chargedAh + dischargedAh);
        var totals = new ChargeTotals
        {
            Baseline = credit?.Baseline ?? reading.Counters,
            ChargedAh = last.Totals.ChargedAh + chargedAh,
            DischargedAh = last.Totals.DischargedAh + dischargedAh,
            SelfDischargeHours = last.Totals.SelfDischargeHours + SelfDischargeHours(last.Totals.Baseline, reading, elapsed),
        };

        if (record is not null || state.ReturnKind == ReturnKind.Unseen)
        {
            var fresh = Gauge.Update(record is null ? Gauge.Forget(last.Gauge) : Gauge.Adopt(last.Gauge, record), sample);
            var why = record is null
                ? NothingCounted
                : new Finding(FindingKind.Adopted, $"Another host has gauged it: took {record.RemainingAh:F3} of {record.CapacityAh:F3} Ah from its memory.");
            return new UpdateOutcome(Gauged(at, totals with { SelfDischargeHours = 0 }, fresh with { Findings = [why, .. fresh.Findings] }));
        }

        var (uncountedAh, gap) = Gap(credit?.Continuity ?? Continuity.Unbroken, longest, last.Gauge);
        var step = Gauge.Update(last.Gauge, WithCharge(sample with { UncountedAh = uncountedAh }, elapsed, chargedAh, dischargedAh, OffsetA));

        // Counters are read one by one, so a reset in between leaves old counts beside its flag.
        var mayBeTorn = reading.Counters is { ResetFlag: true, Net: null } && last.Totals.Baseline?.ResetFlag == false;
        return new UpdateOutcome(
            Gauged(at, totals, gap is null ? step : step with { Findings = [gap, .. step.Findings] }), mayBeTorn || credit?.IsSurprising == true, gap is null ? sample : null);
    }

    /// <summary>Rebuilds the gauge's state after a restart, by giving it the stored readings again. Their totals are kept as they were stored.</summary>
    public PackGauged CatchUp(PackGauged last, PackUpdated update, PackInserted? readIn)
    {
        var (next, shown, elapsed) = (update.ApplyTo(last), update.Shown, update.At.Since(last.At) ?? TimeSpan.Zero);
        var sample = new Sample
        {
            ResolutionAh = readIn?.AhPerCount ?? 0,
            CurrentA = update.IsCurrentMeasured ? ShownFigures.Widen(shown.CurrentA) : null,
            CurrentDoubtA = readIn?.CurrentDoubt?.At(shown.CurrentA) ?? 0,
            VoltageV = ShownFigures.Widen(shown.VoltageV),
            TemperatureC = ShownFigures.Widen(shown.TemperatureC),
            CellVoltagesV = update.Sensors?.CellVoltagesV,
            ChargerIsOff = update.ChargerIsOff,
        };
        var (chargedAh, dischargedAh) = (next.Totals.ChargedAh - last.Totals.ChargedAh, next.Totals.DischargedAh - last.Totals.DischargedAh);
        if (update.Report is { } report)
        {
            var followed = _follower.Update(last.Chip, last.Gauge, elapsed, longestIntegrated: null, report, WithCharge(sample, elapsed, chargedAh, dischargedAh, offsetA: 0));
            next = next with { Gauge = followed.Step.State, Chip = followed.Chip };
        }
        else
        {
            next = next with { Gauge = Gauge.Update(last.Gauge, WithCharge(sample, elapsed, chargedAh, dischargedAh, readIn?.OffsetA ?? 0)).State };
        }

        return next with { Lifetime = next.Lifetime with { Rest = Age(last.Lifetime, last, next, []).Rest } };
    }

    /// <summary>How soon to update again, when something is about to be decided; otherwise null.</summary>
    public TimeSpan? RecheckAfter(PackGauged update) =>
        (update.Gauge.NeedsSecondLook || (update.Lifetime.MaybeHotSeconds ?? update.Lifetime.MaybeDeepSeconds) is not null) && update.Chip?.Report.IsAsleep != true ? Gauge.Settings.EmptyHold
        : update.Chip?.Report.AwaitsOpenCircuit == true ? OpenCircuitPoll : null;

    public PackGauged SelfDischarge(PackGauged last) =>
        Gauged(last.At, last.Totals with { SelfDischargeHours = 0 }, Gauge.SelfDischarge(last.Gauge, last.Totals.SelfDischargeHours)) with { Lifetime = last.Lifetime, Sensors = last.Sensors };

    public IReadOnlyDictionary<string, double>? RunSeconds(PackGauged? last) => last?.Gauge.Estimate is null || _bay.Rules.LoadsA.Count == 0
        ? null
        : _bay.Rules.LoadsA.ToDictionary(load => load.Key, load => AtLoad(last, load.Value).RunTime.TotalSeconds);

    /// <summary>A chip that gauges by itself gives one figure for any load; its energy is taken half-way down from the voltage now.</summary>
    public Delivery AtLoad(PackGauged last, double loadA)
    {
        if (last.Chip is null)
            return Gauge.AtLoad(last.Gauge, loadA)!.Value;

        var ah = last.Gauge.Estimate!.RemainingAh;
        var volts = ((last.Gauge.VoltageV ?? Cell.FullVoltage * Cell.Series) + Cell.EmptyVoltage * Cell.Series) / 2;
        return new Delivery(ah, ah * volts, TimeSpan.FromHours(Math.Min(ah / loadA, TimeSpan.MaxValue.TotalHours / 2)));
    }

    private double AhPerCount(double? temperatureC) => (_bay.Description.Scale?.AhPerCount ?? 0) * _bay.Calibration.GainAt(temperatureC);

    // The totals keep what the chip counted. The gauge gets that less the sensor's offset.
    private static Sample WithCharge(in Sample sample, TimeSpan elapsed, double chargedAh, double dischargedAh, double offsetA)
    {
        var netAh = chargedAh - dischargedAh - offsetA * elapsed.TotalHours;
        var bothWaysAh = Math.Max(0, Math.Min(chargedAh, dischargedAh));
        return sample with { Elapsed = elapsed, ChargedAh = bothWaysAh + Math.Max(netAh, 0), DischargedAh = bothWaysAh + Math.Max(-netAh, 0) };
    }

    private Lifetime Age(Lifetime lifetime, PackGauged? last, PackGauged now, List<Finding> findings)
    {
        var (rules, before) = (_bay.Rules, last ?? now);
        var step = new LifetimeStep(
            now.At.Utc, now.At.Since(before.At)?.TotalSeconds ?? 0, now.Totals.ChargedAh - before.Totals.ChargedAh, now.Totals.DischargedAh - before.Totals.DischargedAh)
        {
            Extremes = (now.Sensors?.CellVoltagesV?.Min(), now.Sensors?.TemperaturesC?.Append(now.Gauge.TemperatureC ?? double.MinValue).Max()),
        };
        return lifetime.After(last?.Gauge, now.Gauge, step, Gauge, new(rules.ChargingMinimumC, rules.ChargingMaximumC, rules.Flags.HeatC, rules.Flags.BelowEmptyV), findings);
    }

    // When the time between two readings is unknown, it must not be taken for a rest. It is set to what the counts needed at the last current.
    private TimeSpan ShortestGap(Moment at, GaugeState gauge, double movedAh)
    {
        var amps = gauge.Flow == Flow.Resting || gauge.CurrentA is null or 0 ? UncountedRate * Cell.CapacityAh : Math.Abs(gauge.CurrentA.Value);

        // A lone station's last reading was before its start. In a fleet it may have been a moment ago, elsewhere.
        var uptime = new TimeSpan(_bay.Place.Station is null ? at.RunTicks : 0);
        return TimeSpan.FromHours(Math.Min(Math.Max(movedAh / amps, uptime.TotalHours), UnknownGap.TotalHours));
    }

    private (double UncountedAh, Finding? Finding) Gap(Continuity continuity, TimeSpan elapsed, GaugeState gauge)
    {
        if (continuity == Continuity.Unbroken)
            return default;

        var amps = Math.Max(Math.Abs(gauge.CurrentA ?? 0), UncountedRate * Cell.CapacityAh);
        var ah = Math.Clamp(amps * elapsed.TotalHours, LeastUncountedShare * Cell.CapacityAh, Cell.CapacityAh);
        return continuity switch
        {
            Continuity.Reset => (ah, new Finding(FindingKind.ChipReset, $"The chip was reset; up to {ah:F3} Ah may have gone uncounted.")),
            Continuity.Cleared => (ah, new Finding(FindingKind.UnknownGap, $"The counters jumped with no reset; up to {ah:F3} Ah may have gone uncounted.")),
            _ => (WrapMarginShare * Cell.CapacityAh, new Finding(FindingKind.UnknownGap, $"After {elapsed.TotalHours:F1} h unread, a counter may have wrapped.")),
        };
    }

    private static double SelfDischargeHours(Counters? before, Reading reading, TimeSpan elapsed) =>
        (before?.SelfDischarge, reading.Counters?.SelfDischarge) is ({ } from, { } to)
            ? to >= from ? to - from : Math.Min(to, Math.Ceiling(elapsed.TotalHours * Gauge.SelfDischargeWeight(double.MaxValue)))
            : elapsed.TotalHours * Gauge.SelfDischargeWeight(reading.TemperatureC ?? 25);

    private static PackGauged Gauged(Moment at, ChargeTotals totals, GaugeStep step) =>
        new() { At = at, Totals = totals, Gauge = step.State, Findings = [.. step.Findings] };
}
