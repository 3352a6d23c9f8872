using GaugeActors.Devices.I2c;

namespace GaugeActors.Devices.Twl6030;

/// <summary>Drives the coulomb counter of TI's TWL6030 power manager, and its voltage and temperature inputs.</summary>
/// <remarks>
/// The chip has no reset flag, but it powers on blank and stays so until enabled, which serves as one. So the counter
/// is started by the maintenance that follows a stored reset. Identifying and setting up only read.
/// </remarks>
internal sealed class Twl6030Driver(DriverContext context) : IChipDriver, IPeekable
{
    // Two steps of the converter at 250 ms: calibration leaves up to half of one, and the offset drifts.
    private const double CreepMillivolts = 0.015;

    // At this share of the capacity an hour, the two blind seconds of a calibration lose 0.003 % of it.
    private const double RestRate = 0.05;

    // A running counter shows a new sample within this time, even if it calibrates first.
    private static readonly TimeSpan LongestSilence = TimeSpan.FromSeconds(3);

    private readonly Twl6030Settings _settings = context.Twl6030;
    private readonly TimeProvider _clock = context.Link.Clock;
    private Twl6030Adc? _adc;
    private CalibrationSchedule? _schedule;
    private long? _startedAt;
    private (int Samples, long At)? _moved;

    private double Milliohms => context.SenseMilliohms ?? throw new ChipRefusedException("A twl6030 needs sense-milliohms on its bay.");

    private double CoulombsPerCount => Twl6030Counter.RangeMillivolts / Milliohms / Twl6030Counter.ClockHertz;

    private Twl6030Adc Adc => _adc ?? throw new InvalidOperationException("The chip has not been set up.");

    private CalibrationSchedule Schedule => _schedule ??= new(_settings, _clock, RestRate * context.Cell.CapacityAh / CoulombsPerCount);

    public Task<string?> IdentifyAsync() => TransactAsync(registers => registers.Answers(Twl6030Counter.Control) ? "" : null);

    public async Task<ChipDescription> SetUpAsync()
    {
        _ = WantedMode();
        _adc = new Twl6030Adc(_settings, await TransactAsync(ReadTrims));
        (_schedule, _startedAt, _moved) = (null, null, null);
        return new ChipDescription
        {
            Scale = new CounterScale
            {
                AhPerCount = CoulombsPerCount / 3600,
                Bits = 32,
                MaxCurrentA = Twl6030Counter.RangeMillivolts / Milliohms,
                CreepA = CreepMillivolts / Milliohms,
            },
        };
    }

    public async Task<Reading> ReadAsync()
    {
        var ((voltageV, temperatureC), count) = await TransactAsync(registers => (Adc.Measure(registers), new Twl6030Counter(registers).Read()));
        if (!count.IsBlank)
            await KeepRunningAsync(count);
        if (Schedule.IsDue(count, temperatureC))
        {
            await CommandAsync(counter => counter.StartCalibration());
            Schedule.Calibrated();
        }

        var isStarting = _startedAt is { } startedAt && _clock.GetElapsedTime(startedAt) < LongestSilence;
        return new Reading
        {
            Counters = new Counters
            {
                Net = count.Accumulator,
                Samples = new SampleCount { Count = count.Samples, Offset = count.Offset, PeriodSeconds = count.PeriodSeconds },
                ResetFlag = count.IsBlank && !isStarting,
            },
            CurrentA = CurrentA(count),
            VoltageV = voltageV,
            TemperatureC = temperatureC,
        };
    }

    // Voltage and temperature are left out: a conversion has to be started by a write.
    public Task<Reading> PeekAsync() => TransactAsync(registers => new Twl6030Counter(registers).Peek() is { } count
        ? new Reading { Counters = new Counters { Net = count.Accumulator }, CurrentA = CurrentA(count) }
        : new Reading());

    // The counter is not paused, so the current is unknown if a sample ends while it is read.
    public Task<Reading?> CheckAsync() => TransactAsync<Reading?>(registers =>
    {
        var (voltageV, temperatureC) = Adc.Measure(registers);
        var currentA = new Twl6030Counter(registers).Peek() is { } count ? CurrentA(count) : null;
        return new Reading { VoltageV = voltageV, TemperatureC = temperatureC, CurrentA = currentA };
    });

    public async Task MaintainAsync(Maintenance work)
    {
        var mode = WantedMode();
        var isStart = work.Baseline.ResetFlag == true;
        var hasOtherPeriod = work.Baseline.Samples is { } samples && samples.PeriodSeconds != 1.0 / Twl6030Counter.SampleRates[mode];
        if (!isStart && !hasOtherPeriod)
            return;

        // If the chip was reset after the baseline, it is left blank so that the next reading detects the reset.
        if (!isStart && await TransactAsync(registers => new Twl6030Counter(registers).Read().IsBlank))
            return;

        await CommandAsync(counter =>
        {
            counter.SetMode(mode);
            counter.SetDither(_settings.Dither);
            if (isStart)
                counter.Enable();
            counter.StartCalibration();
        });
        _startedAt = isStart ? _clock.GetTimestamp() : _startedAt;
        Schedule.Calibrated();
    }

    // Whether the counter and its dithering are on can't be read, for want of the status register's layout.
    private async Task KeepRunningAsync(Twl6030Count count)
    {
        if (_moved is null)
            await CommandAsync(counter => counter.SetDither(_settings.Dither));

        if (_moved is not var (samples, at) || samples != count.Samples)
            _moved = (count.Samples, _clock.GetTimestamp());
        else if (_clock.GetElapsedTime(at) >= LongestSilence)
            await CommandAsync(counter => counter.Enable());
    }

    // A shorter sample is too coarse to stand for the current, which then comes from the counts.
    private double? CurrentA(Twl6030Count count) =>
        count is { Mode: 0, IsBlank: false, IsCalibrating: false } ? (count.LastSample - count.Offset) * CoulombsPerCount / count.PeriodSeconds : null;

    private int WantedMode() => Twl6030Counter.SampleRates.IndexOf(_settings.SamplesPerSecond) is var mode and >= 0
        ? mode
        : throw new ChipRefusedException($"twl6030.samples-per-second is {_settings.SamplesPerSecond}; expected 4, 16, 64 or 256.");

    // Other chips live at 49 too. Nothing is written to one that lacks the TWL6030's other addresses.
    private static byte[] ReadTrims(Twl6030Registers registers) => registers.Answers(Twl6030Adc.Trims) || !registers.Answers(Twl6030Counter.Control)
        ? registers.Read(Twl6030Adc.Trims)
        : throw new ChipRefusedException("This is no twl6030: address 49 answers, but 4A does not.");

    private Task CommandAsync(Action<Twl6030Counter> command) => context.Link.RunAsync((II2cBus bus) => command(new Twl6030Counter(new Twl6030Registers(bus))));

    private Task<T> TransactAsync<T>(Func<Twl6030Registers, T> work) => context.Link.RunAsync((II2cBus bus) => work(new Twl6030Registers(bus)));
}
