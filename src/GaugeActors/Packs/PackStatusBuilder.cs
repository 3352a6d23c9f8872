using GaugeActors.Bays;
using GaugeActors.Events;
using GaugeActors.Gauging.Counting;
using GaugeActors.Time;
using static GaugeActors.Events.ShownFigures;

namespace GaugeActors.Packs;

/// <summary>Makes the status that a pack publishes.</summary>
internal static class PackStatusBuilder
{
    /// <param name="id">The pack's id.</param>
    /// <param name="state">Its state.</param>
    /// <param name="totals">Its stored totals. Only those are shown, so that a crash can't make them fall.</param>
    /// <param name="bay">Its bay; null if it is absent.</param>
    /// <param name="setup">The station's clock, and its limits for a pack that is absent.</param>
    public static PackStatus Build(string id, PackState state, ChargeTotals totals, PackInBay? bay, PackSetup setup)
    {
        var (latest, shown, present) = (state.Latest, state.Shown, bay?.Present);
        var (chip, handOut) = (latest?.Chip, present?.Rules.HandOut ?? setup.HandOut);
        var isCapacityAssumed = latest is { Chip: null, Gauge.Model: null } && shown.CapacityAh == (float?)state.Insertion?.DesignCapacityAh;
        var (socPercent, healthPercent) = (shown.SocPercent, isCapacityAssumed ? null : Widen(shown.CapacityHealthPercent));
        var (marginPercent, reservedFor) = (shown.MarginPercent, state.Reservation?.Left(setup.Clock.Now));

        // The model always has a figure for health, however little it has seen, so a pack is flagged only if the whole margin is under the limit.
        var healthMargin = latest is { Chip: null, Gauge.Model: not null } ? 100 * shown.FullMarginAh / state.Insertion?.DesignCapacityAh ?? 0 : 0;
        var status = new PackStatus
        {
            Id = id,
            Station = present?.Place.Station,
            Bay = present?.Place.Bay,
            IsProvisional = present?.Stay is { Name: null },
            Stale = bay?.IsStale(chip?.Report.IsAsleep ?? false) ?? true,
            MeasuredAt = latest?.At.Utc,
            SocPercent = socPercent,
            MarginPercent = marginPercent,
            RemainingAh = Widen(shown.RemainingAh),
            FullAh = Widen(shown.FullAh),
            FullMarginAh = Widen(bay is null ? MarginWhileAway(state, shown.FullMarginAh, setup.Clock.Now) : shown.FullMarginAh),
            DepthAh = Widen(shown.DepthAh),
            DepthMarginAh = Widen(shown.DepthMarginAh),
            CapacityAh = Widen(shown.CapacityAh),
            RemainingWh = Widen(shown.RemainingWh),
            CapacityHealthPercent = healthPercent,
            ResistanceHealthPercent = Widen(shown.ResistanceHealthPercent),
            Profile = (chip is null ? latest?.Gauge : chip.Model)?.Estimate?.Profile,
            ModelVoltageV = Widen(shown.ModelVoltageV),
            ModelSocPercent = Widen(shown.ModelSocPercent),
            ReportedSocPercent = Widen(latest?.Sensors?.Own?.SocPercent) ?? chip?.Report.SocPercent,
            GaugesDisagree = chip?.Disagrees ?? false,
            AwaitsOpenCircuit = chip?.Report.AwaitsOpenCircuit ?? false,
            IsAsleep = chip?.Report.IsAsleep ?? false,
            Level = shown.Level,
            DesignCapacityAh = state.Insertion?.DesignCapacityAh,
            VoltageV = Widen(shown.VoltageV),
            CurrentA = Widen(shown.CurrentA),
            TemperatureC = Widen(shown.TemperatureC),
            MaxTemperatureC = shown.MaxTemperatureC,
            Flow = shown.Flow,
            IsFull = shown.IsFull,
            IsEmpty = shown.IsEmpty,
            SecondsToFull = Widen(shown.SecondsToFull),
            SecondsToReady = bay?.Tasks.SecondsToReady(latest, socPercent),
            SecondsToEmpty = Widen(shown.SecondsToEmpty),
            RunSeconds = bay?.Tasks.RunSeconds(latest),
            CycleCount = chip?.Report.CycleCount ?? latest?.Sensors?.Own?.Cycles ?? latest?.Gauge.CycleCount ?? 0,
            ChargedAh = totals.ChargedAh,
            DischargedAh = totals.DischargedAh,
            Chip = state.Insertion?.Chip,
            Memory = state.Insertion?.Memory?.State,
            Manufacturer = state.Insertion?.Memory?.Manufacturer,
            CellVoltagesV = latest?.Sensors?.CellVoltagesV,
            TemperaturesC = latest?.Sensors?.TemperaturesC,
            WeakCell = shown.WeakCell,
            LastingAlarms = state.Alarms.Length == 0 ? [] : Array.ConvertAll(state.Alarms, raised => raised.Alarm),
            Quarantine = state.Quarantine,
            Flags = Flags(state, healthPercent + healthMargin, shown.ResistanceHealthPercent, present?.IsTwin == true, present?.Rules.Flags ?? setup.Flags).ToArray(),
            ReadyLimits = (handOut.ReadyPercent, handOut.MarginPercent),
            IsCharged = socPercent >= handOut.ReadyPercent && marginPercent <= handOut.MarginPercent,
            ReservedUntil = reservedFor > TimeSpan.Zero ? setup.Clock.Time.GetUtcNow() + reservedFor : null,
            ReservedFor = reservedFor > TimeSpan.Zero ? state.Reservation!.Holder : null,
        };
        return bay is null ? status : status.With(bay.Charging);
    }

    /// <summary>What its bay needs to know of a pack.</summary>
    public static PackCondition Condition(PackStatus pack, PackState state, double readyPercent) =>
        new(pack.Id, pack.Stale, pack.MeasuredAt, pack.Quarantine, pack.IsFull, pack.Level)
        {
            Hold = Hold(state),
            LastingAlarms = pack.LastingAlarms,
            SocPercent = pack.SocPercent,
            AhToReady = (readyPercent - pack.SocPercent) / 100 * pack.FullAh,
            Flow = pack.Flow,
            CurrentA = pack.CurrentA,
            NetAh = pack.ChargedAh - pack.DischargedAh,
        };

    private static float? MarginWhileAway(PackState state, float? marginAh, Moment now) =>
        (marginAh, state.Insertion, now.Since(state.Latest?.At ?? now)) is ({ } leftAh, { } insertion, { } away)
            ? ToTwoDigits(leftAh + state.MarginGrowth?.After(away) ?? CapacityMargin.AfterAbsence(leftAh, away, insertion.DesignCapacityAh))
            : marginAh;

    // A pack that is still deep, or seems backwards, keeps its flag after a release. It may then be charged, or it could never lose the flag.
    private static string? Hold(PackState state) => state switch
    {
        { Alarms: [var first, ..] } => $"It had an alarm, and waits to be released: {first.Text}",
        { Last: { } last } when last.Lifetime.Overheats > (state.Released?.Overheats ?? 0) => "It has overheated, and waits to be released.",
        { Last: { } last } when last.Lifetime.DeepDischarges > (state.Released?.DeepDischarges ?? 0) => "It has been discharged too deeply, and waits to be released.",
        { IsHeldAsBackwards: true } => "Its current and voltage disagree, as when the sense resistor is wired backwards. It waits to be released.",
        _ => null,
    };

    private static IEnumerable<PullReason> Flags(PackState state, double? capacityHealth, double? resistanceHealth, bool isTwin, FlagOptions limits)
    {
        var life = state.Last?.Lifetime ?? default;
        if (capacityHealth < limits.CapacityPercent)
            yield return PullReason.FadedCapacity;
        if (resistanceHealth < limits.ResistancePercent)
            yield return PullReason.GrownResistance;
        if (life.Rest.LeastPercentPerDay > limits.SelfDischargePercentPerDay)
            yield return PullReason.FastSelfDischarge;
        if (life.IsHot || life.Overheats > (state.Released?.Overheats ?? 0))
            yield return PullReason.Heat;
        if (life.IsDeep || life.DeepDischarges > (state.Released?.DeepDischarges ?? 0))
            yield return PullReason.DeepDischarge;
        if (isTwin || state.HasTwin)
            yield return PullReason.DuplicateId;
        if (state.Last?.Gauge.IsBackwards == true)
            yield return PullReason.WiredBackwards;
        if (state.Alarms.Length > 0)
            yield return PullReason.Alarm;
    }
}
