namespace GaugeActors.Simulation;

/// <summary>A bq2018: RAM only, no identity and no reset flag. Its RAM powers up as zeros, and a silent line counts as held low.</summary>
internal sealed class SimulatedBq2018 : SimulatedMonitor
{
    private const int Cal = 0x40;
    private const double CalibrationSeconds = 10 + 3600;

    private byte _mode, _offset;
    private double _quietSeconds;

    internal SimulatedBq2018(SimulatedCell cell, double senseMilliohms)
        : base("bq2018", cell, senseMilliohms, ramBytes: 115, flashBytes: 0) => PowerOn();

    private protected override double MicrovoltHoursPerCount => 12.5;

    private protected override double RangeMicrovolts => 200_000;

    internal override byte Read(int address, TimeSpan onWire)
    {
        Wake(onWire);
        return address switch
        {
            < 0x73 => Ram[address],
            0x73 => _offset,
            0x74 => (byte)(TemperatureBand << 5),
            0x75 => (byte)(_mode | SlowFlags),
            <= 0x7F => CounterByte(address - 0x76),
            _ => throw Unreadable(address),
        };
    }

    internal override void Write(int address, byte value, TimeSpan onWire)
    {
        Wake(onWire);
        switch (address)
        {
            case < 0x73: Ram[address] = value; break;
            case 0x73: _offset = value; break;
            case 0x74: ClearCounters(value); break;
            case 0x75 when (value & 0x01) == 0 && (value & 0x0E) != 0: _mode = (byte)(value & 0xCE); break;
            case 0x75: throw new SimulationException($"{value:X2} is no mode of a bq2018: bit 0 must be 0, and WOE must not.");
            default: throw Unwritable(address);
        }
    }

    private protected override void PowerOn()
    {
        base.PowerOn();
        Ram.Clear();
        (_mode, _offset) = (0x0E, 0);
    }

    private protected override double Calibrate(double microvolts, double seconds)
    {
        var isCalibrating = (_mode & Cal) != 0 && Math.Abs(microvolts) < 3840.0 / (_mode >> 1 & 7);
        _quietSeconds = isCalibrating ? _quietSeconds + seconds : 0;
        if (_quietSeconds >= CalibrationSeconds)
            (_offset, _mode) = ((byte)(sbyte)Math.Clamp(Math.Round(microvolts / 12.5), -128, 127), (byte)(_mode & ~Cal));
        return microvolts;
    }

    private void Wake(TimeSpan onWire)
    {
        Cell.CatchUp(onWire);
        _quietSeconds = 0;
    }
}
