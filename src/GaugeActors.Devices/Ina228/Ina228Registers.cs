using GaugeActors.Devices.I2c;

namespace GaugeActors.Devices.Ina228;

/// <summary>Confirms reads and writes of an INA228 by repeating them until they agree.</summary>
internal readonly struct Ina228Registers(II2cBus bus, int address)
{
    private const int Tries = 5;
    private const int MostReads = 24;

    /// <summary>Whether a chip acknowledges, on a line that is not stuck high or low.</summary>
    public bool Answers()
    {
        for (var attempt = 0; attempt < Tries; attempt++)
        {
            if (Sample(Ina228Chip.Manufacturer) is not (null or 0 or -1))
                return true;
        }

        return false;
    }

    /// <summary>Reads a setting or an id. One read is enough if it gives the value expected.</summary>
    public int ReadWord(Ina228Register register, int? expected = null) => (ushort)Read(register, (short?)expected);

    /// <summary>Reads a signed value: the median of three in a row that lie within the register's drift.</summary>
    public long Read(Ina228Register register, long? expected = null)
    {
        var recent = new MedianOfThree(register.Drift);
        for (var reads = 0; reads < MostReads; reads++)
        {
            if (ReadPlausible(register) is not { } value)
                continue;
            if (value == expected)
                return value;

            if (recent.Add(value) is { } median)
                return median;
        }

        throw new GlitchException($"Register {register.Address:X2} gave no steady value in {MostReads} reads.");
    }

    /// <summary>Writes a register that does not read back what was written.</summary>
    public void Command(Ina228Register register, int value) => bus.TryTransfer(address, [register.Address, (byte)(value >> 8), (byte)value], []);

    /// <summary>Brings a setting to a value, and reads it back.</summary>
    public void Store(Ina228Register register, int value)
    {
        for (var attempt = 0; ReadWord(register) != value; attempt++)
        {
            if (attempt == Tries)
                throw new GlitchException($"Register {register.Address:X2} does not keep what is written to it.");
            Command(register, value);
        }
    }

    // All zeros and all ones are what a stuck line gives, but also 0 and -1. They count only if the maker's id follows.
    private long? ReadPlausible(Ina228Register register)
    {
        var raw = Once(register);
        var isPadded = (raw & ((1 << register.PaddingBits) - 1)) == 0;
        return isPadded && (raw is not (0 or -1) || Once(Ina228Chip.Manufacturer) == Ina228Chip.TexasInstruments)
            ? raw >> register.PaddingBits
            : null;
    }

    private long Once(Ina228Register register)
    {
        for (var attempt = 0; attempt < Tries; attempt++)
        {
            if (Sample(register) is { } raw)
                return raw;
        }

        throw new PackGoneException($"No acknowledge from address {address:X2}.");
    }

    private long? Sample(Ina228Register register)
    {
        Span<byte> reply = stackalloc byte[register.Bytes];
        if (!bus.TryTransfer(address, [register.Address], reply))
            return null;

        long raw = (sbyte)reply[0];
        foreach (var next in reply[1..])
            raw = raw << 8 | next;
        return raw;
    }
}
