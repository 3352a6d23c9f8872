using GaugeActors.Devices.I2c;

namespace GaugeActors.Devices.Twl6030;

/// <summary>A run of little-endian registers. The chip spreads its registers over three I2C addresses.</summary>
internal readonly record struct Twl6030Register(int Address, byte First, int Bytes = 1)
{
    public override string ToString() => $"{First:X2} at address {Address:X2}";
}

/// <summary>Confirms reads of a TWL6030 by repeating them until they agree. Addresses are from Linux's twl-core.c.</summary>
internal readonly struct Twl6030Registers(II2cBus bus)
{
    public const int PowerAddress = 0x48, GaugeAddress = 0x49, TrimAddress = 0x4A;
    public const int Tries = 5;

    private const int Agreeing = 3;
    private const int MostReads = 24;

    /// <summary>TOGGLE1, in which a one turns something on or off, and a zero does nothing.</summary>
    public static Twl6030Register Toggle => new(GaugeAddress, 0x90);

    /// <summary>Whether a register is acknowledged, on a line that is not stuck high.</summary>
    public bool Answers(Twl6030Register register)
    {
        Span<byte> reply = stackalloc byte[register.Bytes];
        for (var attempt = 0; attempt < Tries; attempt++)
        {
            if (bus.TryTransfer(register.Address, [register.First], reply) && reply.ContainsAnyExcept(byte.MaxValue))
                return true;
        }

        return false;
    }

    public byte[] Read(Twl6030Register register) =>
        TryRead(register, MostReads) ?? throw new GlitchException($"Register {register} gave no steady value in {MostReads} reads.");

    /// <summary>The value that three reads in a row agree on; null if none does. No register that we read is ever all ones.</summary>
    public byte[]? TryRead(Twl6030Register register, int mostReads = Agreeing)
    {
        var (last, agreeing) = (Array.Empty<byte>(), 0);
        for (var reads = 0; reads < mostReads; reads++)
        {
            var value = ReadOnce(register);
            (last, agreeing) = (value, value.SequenceEqual(last) ? agreeing + 1 : 1);
            if (agreeing == Agreeing && value.ContainsAnyExcept(byte.MaxValue))
                return value;
        }

        return null;
    }

    public byte[] ReadOnce(Twl6030Register register)
    {
        var reply = new byte[register.Bytes];
        Transfer(register.Address, [register.First], reply);
        return reply;
    }

    public void Write(Twl6030Register register, int value) => Transfer(register.Address, [register.First, (byte)value], []);

    /// <summary>Sets a bit of a register whose other bits are someone else's.</summary>
    public void SetBit(Twl6030Register register, int bit)
    {
        for (var attempt = 0; Read(register)[0] is var value && (value & bit) == 0; attempt++)
        {
            if (attempt == Tries)
                throw new GlitchException($"Register {register} does not keep what is written to it.");
            Write(register, value | bit);
        }
    }

    private void Transfer(int address, ReadOnlySpan<byte> write, Span<byte> read)
    {
        for (var attempt = 0; attempt < Tries; attempt++)
        {
            if (bus.TryTransfer(address, write, read))
                return;
        }

        throw new PackGoneException($"No acknowledge from address {address:X2}.");
    }
}
