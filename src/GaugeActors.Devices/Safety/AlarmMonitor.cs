using GaugeActors.Gauging;

namespace GaugeActors.Devices.Safety;

/// <summary>
/// Follows one pack's alarms from reading to reading. One reading past a limit is enough to stop a charger, but it takes
/// a second to confirm the alarm. It reads no clock: each call is given the time since any fixed moment.
/// </summary>
internal sealed class AlarmMonitor(SafetyLimits limits)
{
    // Stopping the charger can remove a cause before it is confirmed. This many such stops in a short time confirm it too.
    private const int StopsToConfirm = 3;
    private static readonly TimeSpan StopsWithin = TimeSpan.FromMinutes(15);

    // A gauge refreshes once a second, so two readings closer than that are one. Cells bear short peaks of current, as from braking.
    private static readonly TimeSpan ConfirmAfter = TimeSpan.FromSeconds(1), ConfirmCurrentAfter = TimeSpan.FromSeconds(30);

    private readonly ChargeTracker _charge = new(limits);
    private readonly RiseTracker _rise = new(limits);
    private readonly List<(Alarm Alarm, TimeSpan At)> _stops = [];
    private Sighting[] _ofReading = [], _ofGauge = [];
    private Flow _flow;
    private bool _hasShownCells, _hasShownAlarms;

    public SafetyLimits Limits => limits;

    /// <summary>The last reading.</summary>
    public Vitals? Pack { get; private set; }

    public bool IsQuiet => _ofReading.Length + _ofGauge.Length == 0;

    /// <summary>A cause has been seen once, so the pack should soon be read again.</summary>
    public bool NeedsRecheck => Array.Exists(_ofReading, seen => !seen.IsConfirmed);

    /// <summary>What is wrong now.</summary>
    public Alarm[] Alarms => IsQuiet ? [] : [.. All.Where(seen => seen.IsConfirmed || seen.Cause.IsPacksOwn).Select(seen => seen.Cause.Alarm).Distinct().Order()];

    /// <summary>Why the charger must be off, confirmed or not; null if it need not.</summary>
    public string? StopReason => IsQuiet ? null : string.Join(' ', All.Where(seen => seen.Cause.StopsCharge).Select(seen => seen.Cause.Text)) is [_, ..] text ? text : null;

    /// <summary>The confirmed alarms that should stay with the pack.</summary>
    public IEnumerable<AlarmCause> Lasting => All.Where(seen => seen is { IsConfirmed: true, Cause.IsLasting: true }).Select(seen => seen.Cause);

    private IEnumerable<Sighting> All => _ofReading.Concat(_ofGauge);

    /// <param name="reading">A whole reading, or a check.</param>
    /// <param name="at">Its time.</param>
    /// <param name="isChargerOn">A charger of ours is on, so an alarm will turn it off.</param>
    /// <param name="setPointA">The current that it is set to, if it takes set-points.</param>
    public void OnReading(Reading reading, TimeSpan at, bool isChargerOn = false, double? setPointA = null)
    {
        Pack = Vitals.Of(reading, limits.Cell.Series);
        _rise.Update(Pack.HottestC, _flow == Flow.Discharging, at);
        var causes = LimitChecks.Of(Pack, limits, setPointA, Array.Exists(_ofReading, seen => seen.Cause.Alarm == Alarm.CellImbalance));
        _ofReading = [.. causes.Concat(Missing(reading)).Select(cause => Confirm(cause, _ofReading, at, isChargerOn)), .. Sure(_rise.Rise, at)];
    }

    public void OnGauged(ChargeProgress progress, TimeSpan at, bool isChargerOn = false)
    {
        _flow = progress.Flow;
        _charge.Update(progress, Pack, at);

        // A chip that only counts gives its current here.
        var overCurrent = Pack?.Reading.CurrentA is null ? LimitChecks.OverCurrent(progress.CurrentA, limits) : null;
        Sighting[] ofCurrent = overCurrent is null ? [] : [Confirm(overCurrent, _ofGauge, at, isChargerOn)];
        _ofGauge = [.. ofCurrent, .. Sure(_charge.Timeout, at), .. Sure(_charge.Overcharge, at)];
    }

    /// <summary>An operator has released the pack, so its charge starts afresh.</summary>
    public void OnReleased()
    {
        _charge.Reset();
        _stops.Clear();
        _ofGauge = [];
    }

    /// <summary>The charge has reached its target, so the next top-up is counted by itself.</summary>
    public void OnTargetReached() => _charge.Reset();

    // These rest on many readings already.
    private static Sighting[] Sure(AlarmCause? cause, TimeSpan at) => cause is null ? [] : [new Sighting(cause, at, IsConfirmed: true)];

    // A cell or an alarm that can no longer be read must not pass for a sound one.
    private AlarmCause[] Missing(Reading reading)
    {
        (_hasShownCells, _hasShownAlarms) = (_hasShownCells || reading.CellVoltagesV is [_, ..], _hasShownAlarms || reading.Alarms is []);
        var missing = _hasShownCells && reading.CellVoltagesV is null or [] ? "cell voltages" : _hasShownAlarms && reading.Alarms is null ? "own alarms" : null;
        return missing is null ? [] : [new AlarmCause(Alarm.PackFault, $"Its {missing} can no longer be read.", IsLasting: false)];
    }

    private Sighting Confirm(AlarmCause cause, Sighting[] before, TimeSpan at, bool isChargerOn)
    {
        if (Array.Find(before, seen => (seen.Cause.Alarm, seen.Cause.IsPacksOwn) == (cause.Alarm, cause.IsPacksOwn)) is { } earlier)
            return new Sighting(cause, earlier.Since, earlier.IsConfirmed || at - earlier.Since >= (cause.Alarm == Alarm.OverCurrent ? ConfirmCurrentAfter : ConfirmAfter));

        _stops.RemoveAll(stop => at - stop.At > StopsWithin);
        if (isChargerOn)
            _stops.Add((cause.Alarm, at));
        return new Sighting(cause, at, IsConfirmed: _stops.Count(stop => stop.Alarm == cause.Alarm) >= StopsToConfirm);
    }

    private sealed record Sighting(AlarmCause Cause, TimeSpan Since, bool IsConfirmed);
}
