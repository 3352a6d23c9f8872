namespace GaugeActors.Devices.ImpedanceTrack;

/// <summary>Takes a reading from a gauge that is awake, after making it ready if it is not.</summary>
internal sealed class AwakeGauge(GaugeChip chip, DriverContext context, GaugeControl control, GaugeConfiguration configuration)
{
    // A gauge initialises in about 4 s, and leaves hibernation within 10 s.
    private static readonly TimeSpan StartTimeout = TimeSpan.FromSeconds(12);

    private long? _awaitingSince = context.Link.Clock.GetTimestamp();
    private double? _qmaxAh;
    private bool _wasGauging;

    /// <summary>The Qmax that the journal holds.</summary>
    public double? StoredQmaxAh { get; set; }

    private ImpedanceTrackSettings Settings => context.ImpedanceTrack;

    private bool IsLowPower => Settings.LowPower != LowPowerMode.Off;

    public async Task<(Reading Reading, ControlStatus Status)> ReadAsync()
    {
        var commands = await control.ReadCachedAsync();
        var status = await control.StatusAsync();
        var wasReset = commands.IsUnconfigured || !IsGauging(commands, status);
        var keepsQmax = IsLowPower || Settings.FixedCell;
        if (await configuration.RestoreAsync(commands, keepsQmax ? _qmaxAh ?? StoredQmaxAh : null) || wasReset)
        {
            // If the gauge never starts, the charger and the load are not held off a second time.
            _awaitingSince = _wasGauging ? context.Link.Clock.GetTimestamp() : _awaitingSince;
            if (Settings.InsertByCommand && chip.Insert is { } insert)
                await control.Wire.SendAsync(insert);
            await control.WaitAsync(async () => IsGauging(commands = await control.ReadAsync(), status = await control.StatusAsync()), StartTimeout);
        }

        if (!commands.HasBattery)
            throw new ChipRefusedException($"The {chip.Name} detects no battery. If its insertion pin is not wired, set impedance-track.insert-by-command.");

        // A gauge with RAM that sleeps would have to be unsealed again within seconds.
        if (Settings.Seal && !status.HasFlag(ControlStatus.Sealed) && !(IsLowPower && chip.Memory == GaugeMemory.Ram))
        {
            await control.SealAsync();
            status |= ControlStatus.Sealed;
        }

        var isGauging = _wasGauging = IsGauging(commands, status);
        if (isGauging && keepsQmax)
            _qmaxAh = await configuration.ReadQmaxAsync(status) ?? _qmaxAh;
        if (_awaitingSince is { } since
            && ((isGauging && commands.HasOpenCircuitReading) || context.Link.Clock.GetElapsedTime(since) >= Settings.OpenCircuitTimeout))
        {
            _awaitingSince = null;
        }

        var reading = commands.ToReading(isGauging);
        var report = reading.Report! with { WasReset = wasReset, QmaxAh = _qmaxAh, AwaitsOpenCircuit = _awaitingSince is not null };
        return (reading with { Report = report }, status);
    }

    public async Task<Reading> PeekAsync()
    {
        var commands = await control.ReadAsync();
        return commands.ToReading(IsGauging(commands, await control.StatusAsync()));
    }

    private bool IsGauging(GaugeCommands commands, ControlStatus status) =>
        commands is { HasBattery: true, HasFigures: true, IsUnconfigured: false, IsBeingConfigured: false }
        && (!chip.ShowsInitialised || status.HasFlag(ControlStatus.Initialised));
}
