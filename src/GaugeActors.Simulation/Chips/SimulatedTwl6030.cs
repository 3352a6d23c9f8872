namespace GaugeActors.Simulation;

/// <summary>
/// The gas gauge and converter of a TWL6030. It refuses other registers, writes to results or reserved bits, and a
/// change of period without a pause. A period that ends under a pause is lost, and so are a calibration's eight.
/// </summary>
internal sealed class SimulatedTwl6030 : SimulatedI2cChip
{
    private const double FullScaleMicrovolts = 62_000;
    private const double CountsPerMicrovoltSecond = 32_768 / FullScaleMicrovolts;

    // The clock counts in ticks, so a period's end is matched to within one.
    private const double Tick = 1e-7;

    private SimulatedTwl6030Adc _adc;
    private int _mode, _calibrationLeft, _lastSample;
    private double _phase, _integral, _carried;

    internal SimulatedTwl6030(SimulatedCell cell, double senseMilliohms)
        : base("twl6030", cell, senseMilliohms) => _adc = new(cell);

    /// <summary>CC_ACCUM.</summary>
    public int Accumulator { get; set; }

    /// <summary>CC_SAMPLE_CNTR, a number of 24 bits.</summary>
    public int Samples { get; set => field = value & 0xFF_FFFF; }

    /// <summary>CC_OFFSET.</summary>
    public int Offset { get; private set; }

    /// <summary>Whether the gauge is on. Set it to do what another program might.</summary>
    public bool IsEnabled { get; set; }

    /// <summary>Whether dithering is on. Without it, the part of a count in each sample is rounded away.</summary>
    public bool IsDithering { get; private set; }

    /// <summary>CC_PAUSE. Set it to leave the chip as a host that died in mid-read would.</summary>
    public bool IsPaused { get; set; }

    /// <summary>The integration period.</summary>
    public double PeriodSeconds => 0.25 / (1 << 2 * _mode);

    /// <summary>How its offset changes as the cell's temperature leaves 25 °C. The default is 0.</summary>
    public double OffsetMicrovoltsPerKelvin { get; set; }

    /// <summary>Calibrations finished.</summary>
    public int Calibrations { get; private set; }

    /// <summary>How often CC_AUTOCLEAR has been used.</summary>
    public int Clears { get; private set; }

    /// <summary>Periods that ended under a pause.</summary>
    public long LostSamples { get; private set; }

    /// <summary>How often a register has been written.</summary>
    public int Writes { get; private set; }

    internal override bool Answers(int address, int? strapped) => address is >= 0x48 and <= 0x4A;

    internal override bool Transfer(int address, ReadOnlySpan<byte> write, Span<byte> read, TimeSpan onWire)
    {
        lock (Cell)
        {
            Cell.CatchUp(onWire);
            if (write.Length != (read.IsEmpty ? 2 : 1))
                throw new SimulationException("A twl6030 takes a register, and then either one byte or a read.");
            if (read.IsEmpty)
                Write(address, write[0], write[1]);
            for (var index = 0; index < read.Length; index++)
                read[index] = (byte)Read(address, write[0] + index);
        }

        return true;
    }

    private protected override void PowerOn()
    {
        (IsEnabled, IsDithering, IsPaused, _adc) = (false, false, false, new(Cell));
        (Accumulator, Samples, Offset, _mode, _calibrationLeft, _lastSample) = (0, 0, 0, 0, 0, 0);
        (_phase, _integral, _carried) = (0, 0, 0);
    }

    private protected override void Count(double seconds, double currentA)
    {
        if (!IsEnabled)
            return;

        var rate = CountsPerSecond(currentA);
        var periods = (long)((_phase + seconds + Tick) / PeriodSeconds);
        if (periods > 0)
        {
            EndPeriods(1, _integral + rate * (PeriodSeconds - _phase));
            EndPeriods(periods - 1, rate * PeriodSeconds);
            (seconds, _phase, _integral) = (_phase + seconds - periods * PeriodSeconds, 0, 0);
        }

        (_phase, _integral) = (_phase + seconds, _integral + rate * seconds);
    }

    private double CountsPerSecond(double currentA) => CountsPerMicrovoltSecond * Math.Clamp(
        SenseMicrovolts(currentA) + OffsetMicrovoltsPerKelvin * (Cell.TemperatureC - 25), -FullScaleMicrovolts, FullScaleMicrovolts * 8191 / 8192);

    private void EndPeriods(long periods, double countsEach)
    {
        var shorted = (int)Math.Min(periods, _calibrationLeft);
        (periods, _calibrationLeft) = (periods - shorted, _calibrationLeft - shorted);
        if (shorted > 0 && _calibrationLeft == 0)
            (Offset, Calibrations) = ((int)Math.Clamp(Math.Round(CountsPerSecond(0) * PeriodSeconds), -512, 511), Calibrations + 1);
        LostSamples += IsPaused ? periods : 0;
        if (IsPaused || periods == 0)
            return;

        _lastSample = (int)Math.Round(countsEach);
        var exact = IsDithering ? _carried + countsEach * periods : _lastSample * periods;
        var whole = (long)Math.Round(exact);
        (Accumulator, Samples, _carried) = (unchecked((int)(Accumulator + whole)), unchecked((int)(Samples + periods)), exact - whole);

        var ah = (whole - Offset * periods) / CountsPerMicrovoltSecond / SenseMilliohms / 1000 / 3600;
        CountedChargeAh += Math.Max(ah, 0);
        CountedDischargeAh += Math.Max(-ah, 0);
    }

    private int Read(int address, int register) => (address, register) switch
    {
        (0x49, 0xC0) => _mode << 6 | (_calibrationLeft > 0 ? 0x02 : 0) | (IsPaused ? 0x01 : 0),
        (0x49, >= 0xC1 and <= 0xC3) => Samples >> 8 * (register - 0xC1),
        (0x49, >= 0xC4 and <= 0xC7) => Accumulator >> 8 * (register - 0xC4),
        (0x49, 0xC8 or 0xC9) => (Offset & 0x3FF) >> 8 * (register - 0xC8),
        (0x49, 0xCA or 0xCB) => (_lastSample & 0x3FFF) >> 8 * (register - 0xCA),
        _ => _adc.Read(address, register) ?? throw new SimulationException($"A simulated twl6030 has no register {register:X2} at address {address:X2} to read."),
    };

    private void Write(int address, int register, int value)
    {
        Writes++;
        if ((address, register) == (0x49, 0xC0) && (value & 0x38) == 0)
            WriteControl(value);
        else if ((address, register) == (0x49, 0x90) && (value & 0x0C) == 0)
            (IsDithering, IsEnabled, _adc.IsOn) = (Toggle(IsDithering, value >> 6), Toggle(IsEnabled, value >> 4), Toggle(_adc.IsOn, value));
        else if (!_adc.TryWrite(address, register, value))
            throw new SimulationException($"Register {register:X2} at address {address:X2} of a twl6030 can't be written with {value:X2}.");
    }

    private void WriteControl(int value)
    {
        if (value >> 6 != _mode)
        {
            if (IsEnabled && !IsPaused)
                throw new SimulationException("A twl6030 must be paused before its period is changed.");
            (_mode, _phase, _integral) = (value >> 6, 0, 0);
        }

        // A gauge that is off does not calibrate.
        IsPaused = (value & 0x01) != 0;
        _calibrationLeft = (value & 0x02) == 0 || !IsEnabled ? 0 : _calibrationLeft > 0 ? _calibrationLeft : 8;
        if ((value & 0x04) != 0)
            (Accumulator, Samples, Offset, Clears) = (0, 0, 0, Clears + 1);
    }

    private static bool Toggle(bool state, int setAndReset) => (setAndReset & 0b11) switch
    {
        0b00 => state,
        0b10 => true,
        0b01 => false,
        _ => throw new SimulationException("TOGGLE1 of a twl6030 was told to set and reset one thing at once."),
    };
}
