namespace GaugeActors.Simulation;

/// <summary>A bq2019, bq26200 or bq26220. It refuses any flash command that its own data sheet was not seen to give.</summary>
internal sealed class SimulatedFlashMonitor : SimulatedMonitor
{
    private const double TickSeconds = 0.00244;
    private const int LongestTicks = 0xFFFFF;

    private readonly bool _is2019, _is26220;
    private byte _mode, _clear, _programData, _programAddress;
    private int _offsetRegisters;
    private double _calibratedMicrovolts;
    private double? _calibratingSeconds;

    internal SimulatedFlashMonitor(string name, SimulatedCell cell, uint serial, double senseMilliohms)
        : base(name, cell, senseMilliohms, ramBytes: 32, flashBytes: 96)
    {
        (_is2019, _is26220) = (name == "bq2019", name == "bq26220");
        Rom = [0x5A, 0x00, .. BitConverter.GetBytes(serial), 0x00, (byte)(_is26220 ? 0x22 : _is2019 ? 0x19 : 0x20)];
        PowerOn();
    }

    /// <summary>The bq26220's factory trims: µV added to each 2.44 mV step, and an offset in steps of 8 mV.</summary>
    public (sbyte Gain, int Offset) VoltageTrim
    {
        get;
        set => (field, Rom[1]) = (value, (byte)value.Gain);
    }

    /// <summary>The bq2019's COMPEN bit: it takes its calibrated offset off by itself.</summary>
    public bool CompensatesOffset { get; set; }

    internal override byte Read(int address, TimeSpan onWire)
    {
        if (address is >= 0x60 and <= 0x77 || _calibratingSeconds is not null)
            Wake(onWire);

        return address switch
        {
            < 0x20 => Ram[address],
            < 0x60 => Flash[address],
            0x60 or 0x61 => Half((int)Math.Round(Cell.TemperatureC + 273.15), address - 0x60),
            0x62 => 0,
            0x63 => _clear,
            0x64 => (byte)(_mode | SlowFlags),
            <= 0x6E => CounterByte(address - 0x65),
            0x6F => _programData,
            0x70 => _programAddress,
            0x71 or 0x72 when _is26220 => Half(VoltageWord(), address - 0x71),
            >= 0x75 and <= 0x77 when _is2019 => Half(_offsetRegisters | (CompensatesOffset ? 0x80_0000 : 0), address - 0x75),
            >= 0x78 and <= 0x7F => Rom[address - 0x78],
            _ => throw Unreadable(address),
        };
    }

    internal override void Write(int address, byte value, TimeSpan onWire)
    {
        Wake(onWire);
        switch (address)
        {
            case < 0x20: Ram[address] = value; break;
            case 0x62: RunFlashCommand(value); break;
            case 0x63:
                ClearCounters(value);
                _clear = (byte)(_is26220 ? 0 : value & 0x20 | _clear & value & 0x40);
                break;
            case 0x64: _mode = (byte)(value & 0xCE | _mode & value & 0x01); break;
            case 0x6F: _programData = value; break;
            case 0x70: _programAddress = value; break;
            default: throw Unwritable(address);
        }
    }

    private protected override void PowerOn()
    {
        base.PowerOn();
        Flash[..Ram.Length].CopyTo(Ram);
        (_mode, _clear) = _is26220 ? ((byte)0x4F, (byte)0x00) : ((byte)0x0E, (byte)0x60);
        _calibratingSeconds = null;
    }

    // The result is the time between two of the offset's counts, with CALOK, and CHGOFF if they are counts of charge.
    private protected override double Calibrate(double microvolts, double seconds)
    {
        if (_calibratingSeconds is not null)
            _calibratingSeconds = Math.Abs(microvolts) < 3516.0 / (_mode >> 1 & 7) ? _calibratingSeconds + seconds : 0;
        if (_calibratingSeconds >= LongestTicks * TickSeconds)
        {
            var ticks = (int)Math.Min(Math.Round(3.05 * 3600 / Math.Abs(microvolts) / TickSeconds), LongestTicks);
            (_offsetRegisters, _calibratedMicrovolts, _calibratingSeconds) = ((microvolts > 0 ? 0x30_0000 : 0x20_0000) | ticks, microvolts, null);
        }

        return microvolts - (CompensatesOffset ? _calibratedMicrovolts : 0);
    }

    // Any traffic ends a calibration that has not finished.
    private void Wake(TimeSpan onWire)
    {
        Cell.CatchUp(onWire);
        _calibratingSeconds = null;
    }

    private void RunFlashCommand(byte command)
    {
        switch (command)
        {
            case 0x0F when (_is2019 || _is26220) && _programAddress < Flash.Length:
                Flash[_programAddress] &= _programData;
                break;
            case 0x40 or 0x41 or 0x42 when _is2019:
                Flash.Slice((command - 0x40) * 32, 32).Fill(0xFF);
                FlashErases++;
                break;
            case 0x45 when _is2019:
                for (var address = 0; address < Ram.Length; address++)
                    Flash[address] &= Ram[address];
                break;
            case 0x48 when _is2019:
                Flash[..Ram.Length].CopyTo(Ram);
                break;
            case 0xF7 when _is2019:
                _calibratingSeconds = 0;
                break;
            default:
                throw new SimulationException($"{command:X2} is no confirmed flash command of a {Name}.");
        }
    }

    private int VoltageWord()
    {
        var (gain, offset) = VoltageTrim;
        var raw = Math.Clamp((int)Math.Round((Cell.VoltageV * 1000 + offset * 8) / (2.44 + gain * 0.001)), 0, 2047);
        return (offset < 0 ? 0x8000 : 0) | Math.Abs(offset) << 11 | raw;
    }
}
