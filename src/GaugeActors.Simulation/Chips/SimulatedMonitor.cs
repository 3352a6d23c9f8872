namespace GaugeActors.Simulation;

/// <summary>The counters and memory of one of the five bq monitors. Each refuses registers that it lacks and writes to those that are read-only.</summary>
/// <remarks>On a chip that calibrates itself, <see cref="SimulatedChip.OffsetMicrovolts"/> is what that leaves.</remarks>
internal abstract class SimulatedMonitor : SimulatedChip
{
    // In the order of the clear register's bits.
    private const int Dcr = 0, Ccr = 1, Scr = 2, Dtc = 3, Ctc = 4;

    private readonly byte[] _ram, _flash;
    private readonly double[] _counters = new double[5];

    private protected SimulatedMonitor(string name, SimulatedCell cell, double senseMilliohms, int ramBytes, int flashBytes)
        : base(name, cell, senseMilliohms) => (_ram, _flash) = (new byte[ramBytes], [.. Enumerable.Repeat((byte)0xFF, flashBytes)]);

    /// <summary>The id in its ROM, as a station shows it; empty if it has none.</summary>
    public string Id => Convert.ToHexString([.. Rom.Reverse()]);

    /// <summary>Its flash, which a test may fill. Where RAM hides page 0, that page reaches RAM at the next reset.</summary>
    public Span<byte> Flash => _flash;

    /// <summary>Its RAM.</summary>
    public Span<byte> Ram => _ram;

    /// <summary>How often a page of flash has been erased.</summary>
    public int FlashErases { get; private protected set; }

    /// <summary>Its charge and discharge count registers.</summary>
    public (int Charge, int Discharge) Counts
    {
        get => (Word(Ccr), Word(Dcr));
        set => (_counters[Ccr], _counters[Dcr]) = value;
    }

    internal byte[] Rom { get; private protected init; } = [];

    private protected virtual double MicrovoltHoursPerCount => 3.05;

    private protected virtual double RangeMicrovolts => 100_000;

    /// <summary>The STC and STD bits, in their places in the mode register.</summary>
    private protected int SlowFlags { get; private set; }

    /// <summary>0 below 0 °C, then one more for each 10 °C, up to 7.</summary>
    private protected int TemperatureBand => (int)Math.Clamp(Math.Floor(Cell.TemperatureC / 10) + 1, 0, 7);

    internal abstract byte Read(int address, TimeSpan onWire);

    internal abstract void Write(int address, byte value, TimeSpan onWire);

    private protected override void PowerOn()
    {
        Array.Clear(_counters);
        SlowFlags = 0;
    }

    /// <summary>Lets a calibration see the converter's input, and returns what is then counted.</summary>
    private protected virtual double Calibrate(double microvolts, double seconds) => microvolts;

    private protected sealed override void Count(double seconds, double currentA)
    {
        var microvolts = Math.Clamp(Calibrate(SenseMicrovolts(currentA), seconds), -RangeMicrovolts, RangeMicrovolts);
        Add(Scr, seconds / 3600 * Math.Pow(2, TemperatureBand - 3));
        if (microvolts == 0)
            return;

        var counts = Add(microvolts > 0 ? Ccr : Dcr, Math.Abs(microvolts) * seconds / (MicrovoltHoursPerCount * 3600));
        var ah = counts * (MicrovoltHoursPerCount / 1000) / SenseMilliohms;
        if (microvolts > 0)
            CountedChargeAh += ah;
        else
            CountedDischargeAh += ah;
        Time(microvolts > 0 ? Ctc : Dtc, microvolts > 0 ? 0x20 : 0x10, seconds / 3600);
    }

    /// <summary>One of the ten bytes of counters, from CTC's low byte to DCR's high byte.</summary>
    private protected byte CounterByte(int index) => Half(Word(Ctc - index / 2), index % 2);

    private protected void ClearCounters(byte bits)
    {
        for (var counter = 0; counter < _counters.Length; counter++)
        {
            if ((bits >> counter & 1) == 1)
                _counters[counter] = Math.Max(0, _counters[counter] - Math.Floor(_counters[counter] + 1e-9));
        }

        SlowFlags &= ~((bits & 0x18) << 1);
    }

    private protected SimulationException Unreadable(int address) => new($"A {Name} has no register {address:X2} to read.");

    private protected SimulationException Unwritable(int address) => new($"Register {address:X2} of a {Name} can't be written.");

    private protected static byte Half(int word, int index) => (byte)(word >> 8 * index);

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
            var rate = (SlowFlags & slowFlag) == 0 ? 4096 : 16;
            var toRollover = (65_536 - _counters[timer]) / rate;
            _counters[timer] = hours < toRollover ? _counters[timer] + hours * rate : 0;
            SlowFlags ^= hours < toRollover ? 0 : slowFlag;
            hours -= toRollover;
        }
    }

    private int Word(int counter) => (int)(_counters[counter] + 1e-9) & 0xFFFF;
}
