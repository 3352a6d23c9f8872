using System.Runtime.CompilerServices;
using GaugeActors.Devices;
using GaugeActors.Gauging;
using GaugeActors.Time;

namespace GaugeActors.Packs;

/// <summary>The flowchart's tasks for a pack in a bay, as pure decisions from its state to its next event.</summary>
internal sealed class PackTasks
{
    // What is assumed to have flowed, at least, while no one counted; and the least doubt that a break leaves.
    private const double UncountedRate = 0.5;
    private const double LeastUncountedShare = 0.005;

    // Whole turns of a counter cancel in the net charge, but carry the sensor's error.
    private const double WrapDoubtShare = 0.02;

    // When the wall clock went back across a restart, the counters may have run for this long.
    private static readonly TimeSpan UnknownGap = TimeSpan.FromDays(1);

    // A clear loses the counter's fraction, so it waits until that is a small part of the count.
    private const int SelfDischargeCountsToClear = 24;

    // A resting pack's history gets a point when its readings have moved this far.
    private const double NotableCellVolts = 0.02;
    private const double NotableKelvin = 3;

    // A net counter's creep is stored when it adds up to this share of the capacity. Rounding alone moves it a count or two.
    private const double NotableCreepShare = 0.0005;
    private const int RoundingCounts = 2;

    private const double NotableSavedShare = 0.002;

    // A gauge takes about this long over its first reading.
    private static readonly TimeSpan OpenCircuitPoll = TimeSpan.FromSeconds(5);

    // A gauge holds no state, and is slow to make.
    private static readonly ConditionalWeakTable<PackRules, Gauge> Shared = [];

    private readonly PackPresent _bay;
    private readonly ReportTasks _reports;

    public PackTasks(PackPresent bay)
    {
        var cell = bay.Description.Memory?.Design?.Over(bay.Rules.Cell) ?? bay.Rules.Cell;
        (_bay, Gauge) = (bay, cell == bay.Rules.Cell ? Shared.GetValue(bay.Rules, rules => new Gauge(rules.Cell, rules.Gauge)) : new Gauge(cell, bay.Rules.Gauge));
        _reports = new ReportTasks(Gauge, bay.Rules.Timers);
    }

    public Gauge Gauge { get; }

    private Cell Cell => Gauge.Cell;

    public PackInserted Initialise(PackState state, Moment at)
    {
        var stay = _bay.ChipStays ? _bay.Stay?.IdAt(station: null) ?? _bay.Place.Bay : null;
        var isSameStay = stay == state.Insertion?.Stay && (stay is null || _bay.Place == state.Insertion?.Place);
        var isOtherChip = !isSameStay || (_bay.Description.Scale is not null && !_bay.Chip.Equals(state.Insertion?.Chip, StringComparison.OrdinalIgnoreCase));
        var isMended = _bay.Calibration.IsReversed != state.Insertion?.IsReversed;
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
            Homecoming = state.Last is null ? Homecoming.Counted
                : isOtherChip || isMended || (_bay.IsTwin && state.IsOut) ? Homecoming.Unseen
                : RecordStamp.IsForeign(_bay.Description, state) ? Homecoming.GaugedElsewhere
                : Homecoming.Counted,
        };
    }

    /// <summary>Credits a reading's counts and gauges it. A surprising result should be read again before it is believed.</summary>
    public (PackGauged Event, bool IsSurprising) Update(PackState state, Reading reading, Moment at, Sample charger)
    {
        var (update, isSurprising) = Measure(state, reading, at, charger);
        var (findings, lifetime) = (new List<Finding>(update.Findings), state.Last?.Lifetime ?? default);
        if (state.Imported is { } imported)
        {
            var inherited = Gauge.Inherit(update.Gauge, imported.Gauge);
            var again = new Sample { CurrentA = update.Gauge.CurrentA, VoltageV = reading.VoltageV, TemperatureC = reading.TemperatureC };
            update = update with { Gauge = update.Chip is null ? Gauge.Update(inherited, again).State : inherited };
            lifetime = imported.Lifetime.DischargedAh >= lifetime.DischargedAh ? imported.Lifetime : lifetime;
            findings.Add(new Finding(FindingKind.Adopted, $"Took up the import: {update.Gauge.Estimate?.CapacityAh:F3} Ah after {update.Gauge.CycleCount} cycles."));
        }

        lifetime = lifetime.After(state.Last, update, Gauge, _bay.Rules, findings);
        return (update with { Lifetime = lifetime, Findings = findings.Count == 0 ? [] : [.. findings] }, isSurprising);
    }

    private (PackGauged Event, bool IsSurprising) Measure(PackState state, Reading reading, Moment at, Sample charger)
    {
        var (gain, sign) = (_bay.Calibration.GainAt(reading.TemperatureC), _bay.Calibration.IsReversed ? -1 : 1);
        var ahPerCount = (_bay.Description.Scale?.AhPerCount ?? 0) * gain;
        var sample = charger with
        {
            ResolutionAh = ahPerCount,
            CurrentA = (reading.CurrentA - _bay.Calibration.OffsetA) * gain * sign,
            VoltageV = reading.VoltageV,
            TemperatureC = reading.TemperatureC,
        };
        if (reading is { Report: { } report, Counters: null })
            return (_reports.Update(state.Last, report, sample, at), false);

        if (state.Last is not { } last)
        {
            var saved = state.Insertion?.Memory?.Variables;
            var owed = saved is null ? 0 : reading.Counters?.SelfDischarge ?? 0;
            return (Gauged(at, new Ledger { Baseline = reading.Counters, SelfDischargeHours = owed }, Gauge.Initialise(sample, saved)), false);
        }

        var longest = at.Since(last.At) ?? UnknownGap;

        // A reset brings back an older record, which is no other host's.
        var record = state.Homecoming == Homecoming.GaugedElsewhere && reading.Counters?.ResetFlag != true ? state.Insertion?.Memory?.Variables : null;
        Credit? credit = state.Homecoming != Homecoming.Unseen && (last.Ledger.Baseline, reading.Counters, _bay.Description.Scale) is ({ } before, { } now, { } scale)
            ? Credit.Between(before, now, scale, longest, Cell.CapacityAh, state.MayBeCleared || record is not null, mayBeLonger: at.Run != last.At.Run)
            : null;
        var (chargedAh, dischargedAh) = (credit?.Charge * ahPerCount ?? 0, credit?.Discharge * ahPerCount ?? 0);
        (chargedAh, dischargedAh) = sign > 0 ? (chargedAh, dischargedAh) : (dischargedAh, chargedAh);
        var elapsed = at.Since(last.At) ?? ShortestGap(at, last.Gauge, chargedAh + dischargedAh);
        var ledger = new Ledger
        {
            Baseline = credit?.Baseline ?? reading.Counters,
            ChargedAh = last.Ledger.ChargedAh + chargedAh,
            DischargedAh = last.Ledger.DischargedAh + dischargedAh,
            SelfDischargeHours = last.Ledger.SelfDischargeHours + SelfDischargeHours(last.Ledger.Baseline, reading, elapsed),
        };

        if (record is not null || state.Homecoming == Homecoming.Unseen)
        {
            var fresh = Gauge.Update(record is null ? Gauge.Forget(last.Gauge) : Gauge.Adopt(last.Gauge, record), sample);
            var why = record is null
                ? new Finding(FindingKind.UnknownGap, $"Nothing counted while it was away, so its charge is estimated afresh.")
                : new Finding(FindingKind.Adopted, $"Another host has gauged it: took {record.RemainingAh:F3} of {record.CapacityAh:F3} Ah from its memory.");
            return (Gauged(at, ledger with { SelfDischargeHours = 0 }, fresh with { Findings = [why, .. fresh.Findings] }), false);
        }

        var (uncountedAh, gap) = Gap(credit?.Continuity ?? Continuity.Unbroken, longest, last.Gauge);
        var netAh = chargedAh - dischargedAh - sign * _bay.Calibration.OffsetA * elapsed.TotalHours;
        var bothWaysAh = Math.Min(chargedAh, dischargedAh);
        var step = Gauge.Update(last.Gauge, sample with
        {
            Elapsed = elapsed,
            ChargedAh = bothWaysAh + Math.Max(netAh, 0),
            DischargedAh = bothWaysAh + Math.Max(-netAh, 0),
            UncountedAh = uncountedAh,
        });

        // Counters are read one by one, so a reset in between leaves old counts beside its flag.
        var mayBeTorn = reading.Counters is { ResetFlag: true, Net: null } && last.Ledger.Baseline?.ResetFlag == false;
        return (Gauged(at, ledger, gap is null ? step : step with { Findings = [gap, .. step.Findings] }), mayBeTorn || credit?.IsSurprising == true);
    }

    /// <summary>Whether to store an update. A crash loses nothing by one that is not: the chip still holds its counts.</summary>
    /// <param name="update">The new reading.</param>
    /// <param name="last">The one before it.</param>
    /// <param name="stored">The last that was stored.</param>
    public bool IsWorthStoring(PackGauged update, PackGauged? last, PackGauged? stored)
    {
        if (last is null || stored is null || update.Findings.Length > 0 || HasOutrunCreep(update, last, stored))
            return true;

        if (_reports.HasNews(update, last, stored))
            return true;

        var (now, then) = (update.Ledger.Baseline, stored.Ledger.Baseline);
        return (now?.Charge, now?.Discharge, now?.ResetFlag) != (then?.Charge, then?.Discharge, then?.ResetFlag)
            || (now?.Samples?.Offset, now?.Samples?.PeriodSeconds) != (then?.Samples?.Offset, then?.Samples?.PeriodSeconds)
            || now?.SelfDischarge < then?.SelfDischarge
            || update.Gauge.Flow != stored.Gauge.Flow
            || Math.Abs(update.Gauge.VoltageV - stored.Gauge.VoltageV ?? 0) >= NotableCellVolts * Cell.Series
            || Math.Abs(update.Gauge.TemperatureC - stored.Gauge.TemperatureC ?? 0) >= NotableKelvin;
    }

    /// <summary>How soon to update again, when something is about to be decided; otherwise null.</summary>
    public TimeSpan? SecondLook(PackGauged update) =>
        update.Gauge.NeedsSecondLook && update.Chip?.Report.IsAsleep != true ? Gauge.Settings.EmptyHold
        : update.Chip?.Report.AwaitsOpenCircuit == true ? OpenCircuitPoll : null;

    public PackGauged SelfDischarge(PackGauged last) =>
        Gauged(last.At, last.Ledger with { SelfDischargeHours = 0 }, Gauge.SelfDischarge(last.Gauge, last.Ledger.SelfDischargeHours)) with { Lifetime = last.Lifetime };

    /// <summary>The hourly work. Charge counters are cleared only at rest, and only beside a record that accounts for them.</summary>
    public Maintenance RegisterMaintenance(PackState state, PackGauged last)
    {
        var baseline = last.Ledger.Baseline ?? default;
        var variables = Gauge.Save(last.Gauge) with { LearningDischargeAh = null };
        var clearCharge = state.MayWriteMemory && last.Gauge.CurrentA == 0
            && _bay.Description.Scale is { } scale && Credit.IsSafeToClear(baseline, scale);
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
            Baseline = last.Ledger.Baseline ?? default,
            Variables = variables,
            WriteFlash = variables is not null && Differ(variables, state.InFlash),
        };
    }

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

    // The model's estimate of a resting pack wanders a little, which is not worth a write.
    private bool Differ(SavedVariables now, SavedVariables? then) => then is null
        || now with { RemainingAh = then.RemainingAh, CapacityAh = then.CapacityAh } != then
        || now.RemainingAh.HasValue != then.RemainingAh.HasValue
        || Math.Abs(now.RemainingAh - then.RemainingAh ?? 0) + Math.Abs(now.CapacityAh - then.CapacityAh) >= NotableSavedShare * Cell.CapacityAh;

    // A fine counter never stands still. It only creeps while it is no faster than its offset, and has not gone far.
    private bool HasOutrunCreep(PackGauged update, PackGauged last, PackGauged stored)
    {
        if (update.Ledger.Baseline?.Net is null || _bay.Description.Scale is not { } scale)
            return false;

        var offsetAh = scale.CreepA * (update.At.Since(last.At) ?? TimeSpan.Zero).TotalHours + RoundingCounts * scale.AhPerCount;
        return update.Ledger.MovedAh - last.Ledger.MovedAh > offsetAh
            || update.Ledger.MovedAh - stored.Ledger.MovedAh >= NotableCreepShare * Cell.CapacityAh;
    }

    // Time that no clock measured must not pass for a rest, so it is only what the counts needed at the last current.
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
            _ => (WrapDoubtShare * Cell.CapacityAh, new Finding(FindingKind.UnknownGap, $"After {elapsed.TotalHours:F1} h unread, a counter may have wrapped.")),
        };
    }

    private static double SelfDischargeHours(Counters? before, Reading reading, TimeSpan elapsed) =>
        (before?.SelfDischarge, reading.Counters?.SelfDischarge) is ({ } from, { } to)
            ? to >= from ? to - from : Math.Min(to, Math.Ceiling(elapsed.TotalHours * Gauge.SelfDischargeWeight(double.MaxValue)))
            : elapsed.TotalHours * Gauge.SelfDischargeWeight(reading.TemperatureC ?? 25);

    private static PackGauged Gauged(Moment at, Ledger ledger, GaugeStep step) =>
        new() { At = at, Ledger = ledger, Gauge = step.State, Findings = [.. step.Findings] };
}
