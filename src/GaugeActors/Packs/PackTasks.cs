using System.Runtime.CompilerServices;
using GaugeActors.Bays;
using GaugeActors.Devices;
using GaugeActors.Devices.Counting;
using GaugeActors.Devices.SelfGauging;
using GaugeActors.Events;
using GaugeActors.Gauging;
using GaugeActors.Gauging.Counting;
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
    // One reading's current is taken to have flowed for no longer than this many updates, and the time that a slow reading takes.
    private const double LongestIntegratedUpdates = 2.5;
    private static readonly TimeSpan SlowReading = TimeSpan.FromSeconds(15);

    // A gauge takes about this long over its first reading.
    private static readonly TimeSpan OpenCircuitPoll = TimeSpan.FromSeconds(5);

    // A gauge holds no state, and is slow to make.
    private static readonly ConditionalWeakTable<PackRules, Gauge> Shared = [];

    private readonly PackPresent _bay;
    private readonly ChipFollower _follower;
    private readonly Gaps _gaps;
    private readonly PolledUpdate _polled;

    public PackTasks(PackPresent bay, Func<Moment, TimeSpan> leastUnread)
    {
        var cell = bay.Description.Memory?.Design?.Over(bay.Rules.Cell) ?? bay.Rules.Cell;
        (_bay, Gauge) = (bay, cell == bay.Rules.Cell ? Shared.GetValue(bay.Rules, rules => new Gauge(rules.Cell, rules.Gauge)) : new Gauge(cell, bay.Rules.Gauge));
        (_follower, _gaps) = (new ChipFollower(Gauge), new Gaps(Cell, leastUnread));
        _polled = new PolledUpdate(Gauge, bay.Calibration, _follower, _gaps);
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
        var formerly = _bay.Stay?.Name is null || stay is not null && isSameStay ? null : _bay.Stay.FormerName ?? _bay.Stay.ProvisionalId;
        return new PackInserted
        {
            At = at,
            Station = _bay.Place.Station,
            Bay = _bay.Place.Bay,
            Chip = _bay.Chip,
            DesignCapacityAh = Cell.CapacityAh,
            Memory = _bay.Description.Memory,
            Stay = stay,
            Formerly = formerly,
            By = formerly is null ? null : _bay.Stay?.NamedBy,
            IsReversed = _bay.Calibration.IsReversed,
            OffsetA = OffsetA,
            AhPerCount = AhPerCount(temperatureC: null),
            CurrentDoubt = _bay.Description.CurrentDoubt,
            Scale = _bay.ChipStays ? null : _bay.Description.Scale,
            ReturnKind = state.Last is null ? ReturnKind.Counted
                : isOtherChip || wasRewired || _bay.Rules.NothingCountsAway || (_bay.IsTwin && state.IsOut) ? ReturnKind.Unseen
                : state.ReturnKind != ReturnKind.Unseen && RecordStamp.IsForeign(_bay.Description, state) ? ReturnKind.GaugedElsewhere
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
            state = state with { Last = AfterAbsence(left, at.Since(left.At) ?? Gaps.Unknown) };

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
            { Counters.PollRun: not null } => _polled.Update(state, reading, sample, at),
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
        return new UpdateOutcome(PackGauged.Of(at, totals, step) with { Chip = chip }, ReplaySample: isOrdinary ? sample : null);
    }

    // For a chip that counts.
    private UpdateOutcome Count(PackState state, Reading reading, Sample sample, Moment at)
    {
        if (state.Last is not { } last)
        {
            var saved = state.Insertion?.Memory?.Variables;
            var owed = saved is null ? 0 : reading.Counters?.SelfDischarge ?? 0;
            return new UpdateOutcome(PackGauged.Of(at, new ChargeTotals { Baseline = reading.Counters, SelfDischargeHours = owed }, Gauge.Initialise(sample, saved)));
        }

        var longest = at.Since(last.At) ?? Gaps.Unknown;

        // A reset brings back an older record, which is no other host's.
        var record = state.ReturnKind == ReturnKind.GaugedElsewhere && reading.Counters?.ResetFlag != true ? state.Insertion?.Memory?.Variables : null;
        Credit? credit = state.ReturnKind != ReturnKind.Unseen && (last.Totals.Baseline, reading.Counters, _bay.Description.Scale) is ({ } before, { } now, { } scale)
            ? Credit.Between(before, now, scale, longest, Cell.CapacityAh, state.MayBeCleared || record is not null, mayBeLonger: at.Run != last.At.Run)
            : null;
        var (chargedAh, dischargedAh) = (credit?.Charge * sample.ResolutionAh ?? 0, credit?.Discharge * sample.ResolutionAh ?? 0);
        (chargedAh, dischargedAh) = Sign > 0 ? (chargedAh, dischargedAh) : (dischargedAh, chargedAh);
        var elapsed = at.Since(last.At) ?? _gaps.Shortest(at, last.Gauge, chargedAh + dischargedAh);
        var totals = new ChargeTotals
        {
            Baseline = credit?.Baseline ?? reading.Counters,
            ChargedAh = last.Totals.ChargedAh + chargedAh,
            DischargedAh = last.Totals.DischargedAh + dischargedAh,
            SelfDischargeHours = last.Totals.SelfDischargeHours + Intervals.SelfDischargeHours(last.Totals.Baseline, reading, elapsed),
        };

        if (record is not null || state.ReturnKind == ReturnKind.Unseen)
        {
            var fresh = Gauge.Update(record is null ? Gauge.Forget(last.Gauge) : Gauge.Adopt(last.Gauge, record), sample);
            var why = record is null
                ? Gaps.NothingCounted
                : new Finding(FindingKind.Adopted, $"Another host has gauged it: took {record.RemainingAh:F3} of {record.CapacityAh:F3} Ah from its memory.");
            return new UpdateOutcome(PackGauged.Of(at, totals with { SelfDischargeHours = 0 }, fresh with { Findings = [why, .. fresh.Findings] }));
        }

        var (uncountedAh, gap) = _gaps.Uncounted(credit?.Continuity ?? Continuity.Unbroken, longest, last.Gauge);
        var step = Gauge.Update(last.Gauge, Intervals.WithCharge(sample with { UncountedAh = uncountedAh }, elapsed, chargedAh, dischargedAh, OffsetA));

        // Counters are read one by one, so a reset in between leaves old counts beside its flag.
        var mayBeTorn = reading.Counters is { ResetFlag: true, Net: null } && last.Totals.Baseline?.ResetFlag == false;
        return new UpdateOutcome(
            PackGauged.Of(at, totals, gap is null ? step : step with { Findings = [gap, .. step.Findings] }), mayBeTorn || credit?.IsSurprising == true, gap is null ? sample : null);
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
            var followed = _follower.Update(last.Chip, last.Gauge, elapsed, longestIntegrated: null, report, Intervals.WithCharge(sample, elapsed, chargedAh, dischargedAh, offsetA: 0));
            next = next with { Gauge = followed.Step.State, Chip = followed.Chip };
        }
        else
        {
            next = next with { Gauge = Gauge.Update(last.Gauge, Intervals.WithCharge(sample, elapsed, chargedAh, dischargedAh, readIn?.OffsetA ?? 0)).State };
        }

        return next with { Lifetime = next.Lifetime with { Rest = Age(last.Lifetime, last, next, []).Rest } };
    }

    /// <summary>Gauges a visit again from its first reading, as if another station's learning had been here then. The totals and lifetime figures stay as they are.</summary>
    public GaugeState Regauge(TakeLearning order, PackGauged last, PackInserted insertion)
    {
        var (first, seen) = (order.First, order.First.Gauge);
        var arrival = new Sample
        {
            ResolutionAh = insertion.AhPerCount,
            CurrentA = seen.CurrentA,
            VoltageV = seen.VoltageV,
            TemperatureC = seen.TemperatureC,
            CellVoltagesV = first.Sensors?.CellVoltagesV,
            ChargerIsOff = _bay.HasOutputs,
        };
        first = first with { Gauge = Gauge.Update(Gauge.Inherit(seen, Gauge.Away(order.Learning.Gauge, order.Away)), arrival).State };
        return order.Later.Append(PackUpdated.ShortFormOf(last))
            .Aggregate(first, (before, reading) => reading.At.Since(before.At) > TimeSpan.Zero ? CatchUp(before, reading, insertion) : before).Gauge;
    }

    /// <summary>How soon to update again, when something is about to be decided; otherwise null.</summary>
    public TimeSpan? RecheckAfter(PackGauged update) =>
        (update.Gauge.NeedsSecondLook || (update.Lifetime.MaybeHotSeconds ?? update.Lifetime.MaybeDeepSeconds) is not null) && update.Chip?.Report.IsAsleep != true ? Gauge.Settings.EmptyHold
        : update.Chip?.Report.AwaitsOpenCircuit == true ? OpenCircuitPoll : null;

    public PackGauged SelfDischarge(PackGauged last) =>
        PackGauged.Of(last.At, last.Totals with { SelfDischargeHours = 0 }, Gauge.SelfDischarge(last.Gauge, last.Totals.SelfDischargeHours)) with { Lifetime = last.Lifetime, Sensors = last.Sensors };

    public IReadOnlyDictionary<string, double>? RunSeconds(PackGauged? last) => last?.Gauge.Estimate is null || _bay.Rules.LoadsA.Count == 0
        ? null
        : _bay.Rules.LoadsA.ToDictionary(load => load.Key, load => AtLoad(last, load.Value).RunTime.TotalSeconds);

    /// <summary>The time until the pack holds enough to be handed out; null if it does not, and is not being charged.</summary>
    public double? SecondsToReady(PackGauged? last, double? socPercent)
    {
        var ready = _bay.Rules.HandOut.ReadyPercent;
        if (socPercent >= ready)
            return 0;
        if (last?.Gauge is not { Flow: Flow.Charging, CurrentA: { } amps, Estimate: { } estimate } gauge)
            return null;
        var seconds = last.Chip is null
            ? Gauge.SecondsToCharge(gauge, ready, amps)
            : Taper.Seconds(Cell, Math.Max(0, estimate.FullAh - estimate.RemainingAh), (1 - ready / 100) * estimate.FullAh, amps, gauge.VoltageV);
        return seconds is { } known ? Math.Ceiling(known) : null;
    }

    /// <summary>What the margin of its full charge will be as its time away grows; null if the gauge has none of its own.</summary>
    public MarginGrowth? MarginsAway(PackGauged? last) =>
        last is { Chip: null, Gauge.Estimate.FullMarginAh: { } nowAh } ? MarginGrowth.Of(away => Gauge.Away(last.Gauge, away).Estimate?.FullMarginAh - nowAh ?? 0) : null;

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
}
