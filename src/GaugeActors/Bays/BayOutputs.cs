using GaugeActors.Devices;
using GaugeActors.Devices.Safety;
using GaugeActors.Gauging;

namespace GaugeActors.Bays;

/// <summary>Gathers what a bay knows of its pack into a <see cref="ChargeGate"/>, and keeps the bay's charger and pins in step with its decision.</summary>
/// <remarks>It outlives the bay's restarts, so that one neither cuts the load nor forgets an alarm.</remarks>
internal sealed class BayOutputs(string name, BayOptions bay, ChargingOptions options, GpioLines lines, SetPointCharger? charger, TimeProvider clock)
{
    private const long Off = long.MinValue;

    private readonly long _createdAt = clock.GetTimestamp();
    private ChargeGate _gate = new(options, bay) { ShareW = options.BudgetW is null || !bay.HasCharger ? double.PositiveInfinity : 0 };
    private AlarmMonitor? _monitor;
    private string? _packKey, _packId;
    private long _readAt, _renewedAt, _onSince = Off;
    private bool? _enable, _good, _low;
    private int _grant;

    /// <summary>The decision, and the pack's alarms. It is a new object only when it has changed.</summary>
    public BayCharging Charging { get; private set; } = new(name, null, ChargingDecision.Absent, []);

    /// <summary>What the bay asks of the power budget; null if it has no charger of ours.</summary>
    public PowerDemand? Demand { get; private set; }

    public UnstoredAlarms UnstoredAlarms { get; } = new();

    /// <summary>Null if the bay has no charger of ours. One whose pin could not be turned off is on.</summary>
    public ChargerState? Charger => !bay.HasCharger ? null : _enable == true && bay.Pins.ChargerEnable is not null ? ChargerState.On : Charging.Decision.State;

    public bool HasAny => bay.HasCharger || (bay.Pins.BatteryGood ?? bay.Pins.BatteryLow) is not null;

    public bool NeedsRecheck => _monitor?.NeedsRecheck == true;

    public bool AwaitsGauging => _gate.AwaitsGauging;

    /// <summary>When the lease was last renewed, if the enable pin is on. Any thread may ask.</summary>
    public long? OnSince => Volatile.Read(ref _onSince) is var since and not Off ? since : null;

    /// <summary>The age of the last reading that the pack has gauged. A second message about the same reading does not renew the lease.</summary>
    public TimeSpan SinceReading => clock.GetElapsedTime(_renewedAt);

    private TimeSpan Now => clock.GetElapsedTime(_createdAt);

    /// <summary>Has an action called, on any thread, each time that the charger has answered.</summary>
    public void OnChargerAnswer(Action action) => charger?.CallEnded = action;

    /// <summary>A pack has been found, or none. The load is held off only for a pack that is new.</summary>
    /// <param name="key">What tells this pack from the last, and does not change when it is named.</param>
    /// <param name="packId">Its id.</param>
    /// <param name="limits">Gives its limits.</param>
    public void OnPackFound(string? key, string? packId, Func<SafetyLimits> limits)
    {
        _packId = packId;
        if (key is not null && key == _packKey)
        {
            Apply(_gate, mayTurnOn: false);
            return;
        }

        if (key is null || _packKey is not null)
        {
            Set(bay.Pins.BatteryGood, ref _good, false);
            Set(bay.Pins.BatteryLow, ref _low, false);
        }

        _monitor = key is null ? null : new AlarmMonitor(limits());
        Apply(new ChargeGate(options, bay) { Limits = _monitor?.Limits, LacksAdapter = _gate.LacksAdapter, IsStopping = _gate.IsStopping, ShareW = _gate.ShareW });
        _packKey = key;
    }

    /// <summary>A whole reading or a voltage check can turn the charger off at once. It is turned on only after the pack has gauged a reading.</summary>
    /// <param name="reading">With its current corrected. Null from a chip that is asleep.</param>
    /// <param name="isWhole">The pack is about to gauge it.</param>
    public void OnReading(Reading? reading, bool isWhole)
    {
        var next = _gate with { IsUnchecked = false };
        if (reading is not null && _monitor is not null)
        {
            _monitor.OnReading(reading, Now, Charger == ChargerState.On, charger?.SettledA);
            NoteLastingAlarms();
            next = next.After(_monitor.Pack!);
        }

        if (isWhole)
        {
            _readAt = clock.GetTimestamp();
            next = next with
            {
                AwaitsOpenCircuit = reading?.Report?.AwaitsOpenCircuit ?? false,
                SleepsThroughAdapter = bay.Pins.AdapterPresent is not null && reading?.Report?.IsAsleep == true,
            };
        }

        charger?.Repeat();
        next = WithFaults(next);
        Apply(next.WantsPower && !_gate.WantsPower ? next with { AwaitsGauging = true } : next, mayTurnOn: false);
    }

    public void OnGauged(PackCondition pack)
    {
        var (before, isNewReading) = (_gate.Pack, pack.MeasuredAt != _gate.Pack?.MeasuredAt);
        if (pack.LastingAlarms.Count < before?.LastingAlarms.Count)
            _monitor?.OnReleased();
        _gate = _gate.After(pack);
        if (_gate.IsAtTarget && pack.Flow != Flow.Charging)
            _monitor?.OnTargetReached();
        if (isNewReading && !pack.Stale)
        {
            _monitor?.OnGauged(new ChargeProgress(pack.Flow, pack.CurrentA, pack.NetAh, pack.IsFull, pack.SocPercent), Now, Charger == ChargerState.On);
            NoteLastingAlarms();
        }

        _renewedAt = isNewReading ? _readAt : _renewedAt;
        Apply(_gate with { IsLeaseOver = false, AwaitsGauging = _gate.AwaitsGauging && !isNewReading && _gate.Vitals?.Reading.Report?.IsRepeat != true });
        if (pack.Stale)
            return;
        if (!_gate.AwaitsOpenCircuit)
            Set(bay.Pins.BatteryGood, ref _good, true);
        Set(bay.Pins.BatteryLow, ref _low, pack.Level != ChargeLevel.Normal);
    }

    public void OnGrant(PowerGrant grant)
    {
        _grant = grant.Number;
        Apply(_gate with { ShareW = grant.ShareW });
    }

    /// <summary>Takes up the charger's answer, or the news that an alarm is stored.</summary>
    public void Refresh() => Apply(_gate);

    public void RetryCharger()
    {
        charger?.Retry();
        Refresh();
    }

    /// <summary>At each probe. Returns whether the adapter has come or gone; a new adapter waits for a new reading.</summary>
    public bool Poll()
    {
        var (lacked, lacks) = (_gate.LacksAdapter, bay.Pins.AdapterPresent is { } pin && !lines.Read(pin));
        charger?.Retry();
        UnstoredAlarms.SendAgain();
        if (lacks != lacked || charger is not null || _enable != Charging.Decision.Allowed)
            Apply(_gate with { LacksAdapter = lacks, AwaitsOpenCircuit = _gate.AwaitsOpenCircuit || (lacked && !lacks) }, mayTurnOn: false);
        return lacks != lacked;
    }

    public void EndLease() => Apply(_gate with { IsLeaseOver = true });

    public void OnCheckOverdue() => Apply(_gate with { IsUnchecked = true });

    /// <summary>The station is stopping, so a charger whose last stop failed gets one more try now.</summary>
    public void Stop()
    {
        charger?.Retry();
        Apply(_gate with { IsStopping = true });
    }

    private void NoteLastingAlarms()
    {
        if (_monitor is { IsQuiet: false })
            UnstoredAlarms.Add(_packId!, _monitor.Lasting, _gate.Pack?.Id == _packId ? _gate.Pack!.LastingAlarms : []);
    }

    private ChargeGate WithFaults(ChargeGate gate)
    {
        charger?.Poll();
        var alarm = _monitor?.StopReason ?? UnstoredAlarms.TextFor(_packId);
        return (gate.Alarm, gate.ChargerFault) == (alarm, charger?.Fault) ? gate : gate with { Alarm = alarm, ChargerFault = charger?.Fault };
    }

    private void Apply(ChargeGate gate, bool mayTurnOn = true)
    {
        _gate = WithFaults(gate);
        var (decision, alarms) = (_gate.Decide(), _monitor?.Alarms ?? []);
        if (decision != Charging.Decision || _packId != Charging.PackId || !alarms.SequenceEqual(Charging.Alarms))
            Charging = new BayCharging(name, _packId, decision, alarms);

        // The enable pin goes off before the charger is told, and on only once the charger has its set-points.
        try
        {
            if (!decision.Allowed)
                Set(bay.Pins.ChargerEnable, ref _enable, false);
        }
        finally
        {
            charger?.Want(decision.LimitA, decision.LimitV);
            Demand = WorkOutDemand();
        }

        if (decision.Allowed && (mayTurnOn || charger is not null))
        {
            Set(bay.Pins.ChargerEnable, ref _enable, charger is null || (_enable == true ? charger.IsRunning : charger.IsUpToDate));
            Demand = WorkOutDemand();
        }

        Volatile.Write(ref _onSince, _enable == true && bay.Pins.ChargerEnable is not null ? _renewedAt : Off);
    }

    private PowerDemand? WorkOutDemand()
    {
        if (!bay.HasCharger)
            return null;

        // The pack that lacks least to be ready goes first. Those that are ready already come last, the fullest first.
        const double Last = 1e12;
        var rank = double.IsInfinity(_gate.ShareW) ? 0 : _gate.WhToReady is > 0 and var lackingWh ? lackingWh : Last - (_gate.Pack?.SocPercent ?? 0);
        var heldW = bay.Pins.ChargerEnable is not null && _enable != true ? 0 : charger?.HeldW ?? bay.ChargerW ?? 0;
        var (wantedW, leastW) = _gate.Demand();
        return new PowerDemand(name, wantedW, leastW, heldW, wantedW > 0 ? rank : 0, _grant, _gate.IsStopping && charger?.IsStopped != false);
    }

    private void Set(PinOptions? pin, ref bool? last, bool on)
    {
        if (last == on)
            return;
        lines.Write(pin, on);
        last = on;
    }
}
