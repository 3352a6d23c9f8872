namespace GaugeActors.Simulation;

/// <summary>
/// An INA228. It refuses registers that it lacks, transfers of the wrong length, and writes to reserved bits or to
/// results. Power, energy, alerts and temperature compensation are not modelled, and results are never averaged.
/// </summary>
internal sealed class SimulatedIna228 : SimulatedI2cChip
{
    internal const double MaxVoltage = 85;

    private const int FullScaleSteps = 1 << 19;

    // Bits of ADC_CONFIG that must both be set for charge to accumulate: continuous mode, and the shunt's channel.
    private const int ContinuousShunt = 0xA000;

    private int _pointer, _config, _adcConfig, _shuntCal;
    private long _charge;
    private double _fraction;

    internal SimulatedIna228(SimulatedCell cell, double senseMilliohms)
        : base("ina228", cell, senseMilliohms) => PowerOn();

    /// <summary>Its CHARGE register, a signed number of 40 bits.</summary>
    public long ChargeCount
    {
        get => _charge;
        set => _charge = value << 24 >> 24;
    }

    /// <summary>How often a register has been written.</summary>
    public int Writes { get; private set; }

    private double MicrovoltsPerStep => (_config & 0x10) == 0 ? 0.3125 : 0.078125;

    internal override bool Answers(int address, int? strapped) => address == (strapped ?? 0x40);

    internal override bool Transfer(int address, ReadOnlySpan<byte> write, Span<byte> read, TimeSpan onWire)
    {
        lock (Cell)
        {
            Cell.CatchUp(onWire);
            if (write.Length is not (0 or 1 or 3))
                throw new SimulationException($"An ina228 takes a register and two bytes, not {write.Length - 1}.");
            _pointer = write.IsEmpty ? _pointer : write[0];
            if (write.Length == 3)
                Write(write[1] << 8 | write[2]);
            if (!read.IsEmpty)
                Read(read);
        }

        return true;
    }

    private protected override void PowerOn() => (_pointer, _config, _adcConfig, _shuntCal, _charge, _fraction) = (0, 0, 0xFB68, 0x1000, 0, 0);

    // Noise dithers the converter, so over many conversions the part of a step is not lost.
    private protected override void Count(double seconds, double currentA)
    {
        if ((_adcConfig & ContinuousShunt) != ContinuousShunt)
            return;

        var counts = _fraction + CurrentSteps(currentA) * seconds;
        var whole = (long)Math.Round(counts);
        (ChargeCount, _fraction) = (_charge + whole, counts - whole);

        var ah = whole * (_shuntCal / 4096.0) * MicrovoltsPerStep / SenseMilliohms / 1000 / 3600;
        CountedChargeAh += Math.Max(ah, 0);
        CountedDischargeAh += Math.Max(-ah, 0);
    }

    private void Read(Span<byte> reply)
    {
        (int Length, long Value) register = _pointer switch
        {
            0x00 => (2, _config),
            0x01 => (2, _adcConfig),
            0x02 => (2, _shuntCal),
            0x04 => (3, Result(ShuntSteps(Cell.CurrentA))),
            0x05 => (3, Result(Math.Clamp(Cell.VoltageV, 0, MaxVoltage) * 5120)),
            0x06 => (2, (long)Math.Round(Cell.TemperatureC * 128)),
            0x07 => (3, Result(CurrentSteps(Cell.CurrentA))),
            0x0A => (5, _charge),
            0x3E => (2, 'T' << 8 | 'I'),
            0x3F => (2, 0x2281),
            _ => throw new SimulationException($"A simulated ina228 has no register {_pointer:X2} to read."),
        };
        if (reply.Length != register.Length)
            throw new SimulationException($"Register {_pointer:X2} of an ina228 has {register.Length} bytes, not {reply.Length}.");

        for (var index = 0; index < reply.Length; index++)
            reply[index] = (byte)(register.Value >> 8 * (reply.Length - 1 - index));
    }

    private void Write(int value)
    {
        Writes++;
        switch (_pointer)
        {
            case 0x00 when (value & 0x8000) != 0: PowerOn(); break;
            case 0x00 when (value & 0x000F) == 0: (_config, _charge) = (value & 0x3FFF, (value & 0x4000) == 0 ? _charge : 0); break;
            case 0x01: _adcConfig = value; break;
            case 0x02 when value < 0x8000: _shuntCal = value; break;
            default: throw new SimulationException($"Register {_pointer:X2} of an ina228 can't be written with {value:X4}.");
        }
    }

    private double ShuntSteps(double currentA) => InRange(SenseMicrovolts(currentA) / MicrovoltsPerStep);

    private double CurrentSteps(double currentA) => _shuntCal == 0 ? 0 : InRange(ShuntSteps(currentA) * 4096 / _shuntCal);

    private static double InRange(double steps) => Math.Clamp(steps, -FullScaleSteps, FullScaleSteps - 1);

    private static long Result(double steps) => (long)Math.Round(steps) << 4;
}
