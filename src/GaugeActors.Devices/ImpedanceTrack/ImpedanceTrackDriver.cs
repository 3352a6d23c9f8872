namespace GaugeActors.Devices.ImpedanceTrack;

/// <summary>Drives TI's single-cell Impedance Track gauges. They have no serial number, so a pack is known by its bay.</summary>
internal sealed class ImpedanceTrackDriver : IChipDriver, IPeekable
{
    // Between these checks of the device type, an acknowledge is taken to be the same gauge's.
    private static readonly TimeSpan TypeCheckInterval = TimeSpan.FromSeconds(10);

    // A reading that took this long may have begun before the bus hung, so it is not given a second time.
    private static readonly TimeSpan SlowReading = TimeSpan.FromSeconds(10);

    private readonly TimeProvider _clock;
    private readonly GaugeControl _control;
    private readonly GaugeConfiguration _configuration;
    private readonly GaugePower _power;
    private readonly AwakeGauge _gauge;
    private readonly LowPowerScheme? _lowPower;

    private (Reading Reading, long At)? _last;
    private long? _typeCheckedAt;
    private bool _wasWoken;

    public ImpedanceTrackDriver(GaugeChip chip, DriverContext context)
    {
        (_clock, _control) = (context.Link.Clock, new GaugeControl(chip, context));
        (_configuration, _power) = (new GaugeConfiguration(chip, context, _control), new GaugePower(chip, context, _control));
        _gauge = new AwakeGauge(chip, context, _control, _configuration);
        _lowPower = context.ImpedanceTrack.LowPower == LowPowerMode.Off ? null : new LowPowerScheme(chip, context, _control, _power, _gauge);
    }

    private bool IsAsleep => _lowPower?.IsAsleep == true;

    public async Task<string?> IdentifyAsync()
    {
        _power.CheckWiring();
        if (IsAsleep)
            return "";

        if (!await _control.Wire.AnswersAsync())
        {
            (_typeCheckedAt, _last) = (null, null);
            if (!await _power.WakeAsync())
                return null;
            _wasWoken = true;
            _lowPower?.Woke();
        }

        if (_typeCheckedAt is not { } checkedAt || _clock.GetElapsedTime(checkedAt) >= TypeCheckInterval)
        {
            await _control.CheckTypeAsync();
            _typeCheckedAt = _clock.GetTimestamp();
        }

        return "";
    }

    // Configuring waits for the first reading, which knows the journal's Qmax and can report the reset.
    public Task<ChipDescription> SetUpAsync()
    {
        _configuration.CheckCell();
        return Task.FromResult(new ChipDescription());
    }

    public void Recall(ChipReport? stored) => _gauge.StoredQmaxAh = stored?.QmaxAh;

    public async Task<Reading> ReadAsync()
    {
        // The gauge refreshes once a second, however often it is asked.
        if (!IsAsleep && _last is var (last, at) && _clock.GetElapsedTime(at) < GaugeWire.Window)
            return last with { Report = last.Report! with { WasReset = false } };

        var began = _clock.GetTimestamp();
        var reading = _lowPower is null ? (await _gauge.ReadAsync()).Reading : await _lowPower.ReadAsync();
        _last = _clock.GetElapsedTime(began) < SlowReading ? (reading, _clock.GetTimestamp()) : null;
        return reading;
    }

    public async Task<Reading?> CheckAsync() => IsAsleep ? null : (await _control.ReadCachedAsync()).ToCheck();

    /// <summary>Reads the gauge unconfigured, and puts it back to sleep if it had to be woken.</summary>
    public async Task<Reading> PeekAsync()
    {
        if (_wasWoken)
            await _control.WaitAsync(async () => (await _control.ReadAsync()).HasFigures, TypeCheckInterval);
        var reading = await _gauge.PeekAsync();
        if (_wasWoken && _lowPower is not null)
            await _power.SleepAsync();
        return reading;
    }
}
