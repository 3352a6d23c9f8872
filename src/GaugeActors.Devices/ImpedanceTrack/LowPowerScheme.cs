namespace GaugeActors.Devices.ImpedanceTrack;

/// <summary>
/// TI's scheme for loads too small to count. The gauge sleeps, and is woken now and then to judge the charge from the
/// voltage. It stays awake through a charge, to learn Qmax.
/// </summary>
internal sealed class LowPowerScheme(GaugeChip chip, DriverContext context, GaugeControl control, GaugePower power, AwakeGauge gauge)
{
    // The note's longest wait for the second open-circuit reading; and ample time for a fast update.
    private static readonly TimeSpan TraditionalTimeout = TimeSpan.FromHours(2), FastTimeout = TimeSpan.FromMinutes(5);

    private Phase _phase = Phase.Found;
    private long _phaseSince, _wokenAt = context.Link.Clock.GetTimestamp();
    private Reading? _last;

    private enum Phase
    {
        /// <summary>It was awake when this driver started, so it may be in the middle of learning.</summary>
        Found,
        Asleep,

        /// <summary>Still asleep. The charger has been told to wait, so that the gauge wakes to an open circuit.</summary>
        HoldingCharger,
        Woken,
        AwaitingOpenCircuit,
        Charging,

        /// <summary>The adapter has gone, and Qmax may be about to be updated.</summary>
        Learning,

        /// <summary>It sleeps as soon as the journal holds its Qmax.</summary>
        Done,
    }

    public bool IsAsleep => _phase is Phase.Asleep or Phase.HoldingCharger;

    private ImpedanceTrackSettings Settings => context.ImpedanceTrack;

    private TimeProvider Clock => context.Link.Clock;

    /// <summary>Records that the gauge has just been woken.</summary>
    public void Woke() => (_phase, _wokenAt) = (Phase.Woken, Clock.GetTimestamp());

    public async Task<Reading> ReadAsync()
    {
        var hasAdapter = context.IsAdapterPresent?.Invoke() ?? false;
        if (_phase == Phase.Asleep && (hasAdapter || Clock.GetElapsedTime(_wokenAt) < Settings.WakeEvery))
        {
            _phase = hasAdapter ? Phase.HoldingCharger : Phase.Asleep;
            return _last! with { Report = _last.Report! with { IsRepeat = true, WasReset = false, AwaitsOpenCircuit = hasAdapter } };
        }

        if (IsAsleep)
        {
            Woke();
            if (!await power.WakeAsync())
                throw new PackGoneException("The gauge did not wake.");
            await control.CheckTypeAsync();
        }

        var isPlanned = _phase == Phase.Woken;
        if (_phase is Phase.Woken or Phase.Found)
            await power.StayAwakeAsync();
        var (reading, status) = await gauge.ReadAsync();
        var report = reading.Report!;

        // A reset has lost the first open-circuit reading, so learning starts again.
        var next = Next(report.WasReset ? Phase.Woken : _phase, hasAdapter, reading, status);
        if (next == Phase.AwaitingOpenCircuit && (_phase != next || report is { WasReset: true, IsSettling: false }) && chip.Memory != GaugeMemory.Ram)
            await EnableLearningAsync();
        if (next != _phase)
            (_phase, _phaseSince) = (next, Clock.GetTimestamp());

        if (_phase == Phase.Done && (report.QmaxAh is null || report.QmaxAh == gauge.StoredQmaxAh))
        {
            await power.SleepAsync();
            _phase = Phase.Asleep;
        }

        var awaits = _phase == Phase.AwaitingOpenCircuit;
        return _last = reading with { Report = report with { WasReset = report.WasReset && !isPlanned, IsAsleep = IsAsleep, AwaitsOpenCircuit = awaits } };
    }

    private Phase Next(Phase phase, bool hasAdapter, Reading reading, ControlStatus status)
    {
        var hasFirstReading = !status.HasFlag(ControlStatus.UpdatesDisabled);
        var awaitsSecondReading = status.HasFlag(ControlStatus.VoltageOk);
        var waited = Clock.GetElapsedTime(_phaseSince);
        var timeout = Settings.Qmax == QmaxMethod.Fast ? FastTimeout : TraditionalTimeout;
        return (phase, hasAdapter) switch
        {
            (Phase.Found, true) when hasFirstReading && (awaitsSecondReading || reading.CurrentA > 0 || reading.Report!.IsFull) => Phase.Charging,
            (Phase.Found or Phase.Woken or Phase.Done, true) => Phase.AwaitingOpenCircuit,
            (Phase.AwaitingOpenCircuit, true) when !hasFirstReading && waited < Settings.OpenCircuitTimeout => Phase.AwaitingOpenCircuit,
            (_, true) => Phase.Charging,
            (Phase.Found or Phase.Charging, false) when awaitsSecondReading => Phase.Learning,
            (Phase.Learning, false) when awaitsSecondReading && waited < timeout => Phase.Learning,
            _ => Phase.Done,
        };
    }

    // The note sends this to both gauges, but one with RAM has no such subcommand: it always learns.
    private async Task EnableLearningAsync()
    {
        var wasSealed = await control.UnsealAsync();
        await control.Wire.SendAsync(Subcommand.EnableImpedanceTrack);
        if (wasSealed)
            await control.SealAsync();
    }
}
