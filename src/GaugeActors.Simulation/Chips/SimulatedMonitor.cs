namespace GaugeActors.Simulation;

/// <summary>A bq2019 or bq26220. It refuses registers that it lacks and writes to those that are read-only.</summary>
public sealed class SimulatedMonitor : SimulatedChip
{
    private const double MicrovoltSecondsPerCount = 3.05 * 3600;

    // In the order of the clear register's bits.
    private const int Dcr = 0, Ccr = 1, Scr = 2, Dtc = 3, Ctc = 4;

    private readonly bool _is26220;
    private readonly byte[] _rom;
    private readonly byte[] _ram = new byte[32];
    private readonly byte[] _flash = [.. Enumerable.Repeat((byte)0xFF, 96)];
    private readonly double[] _counters = new double[5];
    private byte _mode, _clear, _programData, _programAddress;

    internal SimulatedMonitor(string name, SimulatedCell cell, uint serial, double senseMilliohms)
        : base(name, cell, senseMilliohms)
    {
        _is26220 = name == "bq26220";
        _rom = [0x5A, 0x00, .. BitConverter.GetBytes(serial), 0x00, (byte)(_is26220 ? 0x22 : 0x19)];
        PowerOn();
    }

    /// <summary>The id that a station knows it by.</summary>
    public string Id => Convert.ToHexString([.. _rom.Reverse()]);

    /// <summary>Its flash, which a test may fill. Page 0 reaches RAM at the next reset.</summary>
    public Span<byte> Flash => _flash;

    /// <summary>Its RAM, which hides page 0 of the flash.</summary>
    public Span<byte> Ram => _ram;

    /// <summary>How often a page of flash has been erased.</summary>
    public int FlashErases { get; private set; }

    /// <summary>The bq26220's factory trims: µV added to each 2.44 mV step, and an offset in steps of 8 mV.</summary>
    public (sbyte Gain, int Offset) VoltageTrim
    {
        get;
        set => (field, _rom[1]) = (value, (byte)value.Gain);
    }

    /// <summary>Its charge and discharge count registers.</summary>
    public (int Charge, int Discharge) Counts
    {
        get => (Word(Ccr), Word(Dcr));
        set => (_counters[Ccr], _counters[Dcr]) = value;
    }

    internal byte Read(int address, TimeSpan onWire)
    {
        if (address is >= 0x60 and <= 0x72)
            Cell.CatchUp(onWire);

        return address switch
        {
            < 0x20 => _ram[address],
            < 0x60 => _flash[address],
            0x60 or 0x61 => Half((int)Math.Round(Cell.TemperatureC + 273.15), address - 0x60),
            0x62 => 0,
            0x63 => _clear,
            0x64 => _mode,
            <= 0x6E => Half(Word(Ctc - (address - 0x65) / 2), (address - 0x65) % 2),
            0x6F => _programData,
            0x70 => _programAddress,
            0x71 or 0x72 when _is26220 => Half(VoltageWord(), address - 0x71),
            >= 0x78 and <= 0x7F => _rom[address - 0x78],
            _ => throw new SimulationException($"A {Name} has no register {address:X2} to read."),
        };
    }

    internal void Write(int address, byte value, TimeSpan onWire)
    {
        Cell.CatchUp(onWire);
        switch (address)
        {
            case < 0x20: _ram[address] = value; break;
            case 0x62: RunFlashCommand(value); break;
            case 0x63: Clear(value); break;
            case 0x64: _mode = (byte)(value & 0xCE | _mode & 0x30 | _mode & value & 0x01); break;
            case 0x6F: _programData = value; break;
            case 0x70: _programAddress = value; break;
            default: throw new SimulationException($"Register {address:X2} of a {Name} can't be written.");
        }
    }

    private protected override void PowerOn()
    {
        Array.Clear(_counters);
        Array.Copy(_flash, _ram, _ram.Length);
        (_mode, _clear) = _is26220 ? ((byte)0x4F, (byte)0x00) : ((byte)0x0E, (byte)0x60);
    }

    private protected override void Count(double seconds, double currentA)
    {
        var microvolts = Math.Clamp(SenseMicrovolts(currentA), -100_000, 100_000);
        var band = Math.Clamp(Math.Floor(Cell.TemperatureC / 10), -1, 6);
        Add(Scr, seconds / 3600 * Math.Pow(2, band - 2));
        if (microvolts == 0)
            return;

        var ah = Add(microvolts > 0 ? Ccr : Dcr, Math.Abs(microvolts) * seconds / MicrovoltSecondsPerCount) * 3.05e-3 / SenseMilliohms;
        if (microvolts > 0)
            CountedChargeAh += ah;
        else
            CountedDischargeAh += ah;
        Time(microvolts > 0 ? Ctc : Dtc, microvolts > 0 ? 0x20 : 0x10, seconds / 3600);
    }

    // Returns the whole counts added. The fraction stays in the integrator.
    private double Add(int counter, double counts)
    {
        var whole = Math.Floor(_counters[counter] + counts + 1e-9) - Math.Floor(_counters[counter] + 1e-9);
        _counters[counter] = (_counters[counter] + counts) % 65_536;
        return whole;
    }

    private void Time(int timer, int slowFlag, double hours)
    {
        while (hours > 0)
        {
            var rate = (_mode & slowFlag) == 0 ? 4096 : 16;
            var toRollover = (65_536 - _counters[timer]) / rate;
            _counters[timer] = hours < toRollover ? _counters[timer] + hours * rate : 0;
            _mode ^= (byte)(hours < toRollover ? 0 : slowFlag);
            hours -= toRollover;
        }
    }

    private void Clear(byte value)
    {
        for (var counter = 0; counter < _counters.Length; counter++)
        {
            if ((value >> counter & 1) == 1)
                _counters[counter] %= 1;
        }

        _mode &= (byte)~((value & 0x18) << 1);
        if (!_is26220)
            _clear = (byte)(value & 0x20 | _clear & value & 0x40);
    }

    private void RunFlashCommand(byte command)
    {
        switch (command)
        {
            case 0x0F when _programAddress < _flash.Length:
                _flash[_programAddress] &= _programData;
                break;
            case 0x40 or 0x41 or 0x42:
                Array.Fill(_flash, (byte)0xFF, (command - 0x40) * 32, 32);
                FlashErases++;
                break;
            case 0x45:
                for (var address = 0; address < _ram.Length; address++)
                    _flash[address] &= _ram[address];
                break;
            case 0x48:
                Array.Copy(_flash, _ram, _ram.Length);
                break;
            default:
                throw new SimulationException($"{command:X2} is no flash command of a {Name}.");
        }
    }

    private int VoltageWord()
    {
        var (gain, offset) = VoltageTrim;
        var raw = Math.Clamp((int)Math.Round((Cell.VoltageV * 1000 + offset * 8) / (2.44 + gain * 0.001)), 0, 2047);
        return (offset < 0 ? 0x8000 : 0) | Math.Abs(offset) << 11 | raw;
    }

    private int Word(int counter) => (int)(_counters[counter] + 1e-9) & 0xFFFF;

    private static byte Half(int word, int index) => (byte)(word >> 8 * index);
}
