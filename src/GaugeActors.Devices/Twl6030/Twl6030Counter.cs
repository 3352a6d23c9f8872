using System.Buffers.Binary;

namespace GaugeActors.Devices.Twl6030;

/// <summary>FG_REG_00 to FG_REG_11 at one moment.</summary>
/// <param name="Mode">CC_ACTIVE_MODE, which sets the period.</param>
/// <param name="IsCalibrating">CC_CAL_EN, which clears itself.</param>
/// <param name="Samples">CC_SAMPLE_CNTR.</param>
/// <param name="Accumulator">CC_ACCUM.</param>
/// <param name="Offset">CC_OFFSET.</param>
/// <param name="LastSample">CC_INTEG.</param>
internal readonly record struct Twl6030Count(int Mode, bool IsCalibrating, int Samples, int Accumulator, int Offset, int LastSample)
{
    public double PeriodSeconds => 1.0 / Twl6030Counter.SampleRates[Mode];

    /// <summary>As at power-on, when the counter is off.</summary>
    public bool IsBlank => Samples == 0 && Accumulator == 0;
}

/// <summary>The TWL6030's coulomb counter (TI's note SWCA095A). CC_AUTOCLEAR is never used: it would lose counts, and the offset.</summary>
internal readonly struct Twl6030Counter(Twl6030Registers registers)
{
    /// <summary>The note leaves this out; it is from TI's Linux driver.</summary>
    public const double RangeMillivolts = 62;

    /// <summary>A count is the whole range for one tick of this clock, whatever the period.</summary>
    public const int ClockHertz = 32_768;

    private const int Pause = 0x01, Calibrate = 0x02, ModeBits = 0xC0, ModeShift = 6;
    private const int GaugeOn = 0x20, DitherOff = 0x40, DitherOn = 0x80;
    private const int OffsetBits = 10, SampleBits = 14;

    /// <summary>Samples a second in each mode.</summary>
    public static ReadOnlySpan<int> SampleRates => [4, 16, 64, 256];

    public static Twl6030Register Control => new(Twl6030Registers.GaugeAddress, 0xC0);

    private static Twl6030Register All => Control with { Bytes = 12 };

    /// <summary>Reads all the registers as of one moment, and leaves the counter unpaused.</summary>
    public Twl6030Count Read()
    {
        // A period that ends under a pause is lost, so reads that agree without one are preferred: they can't be torn.
        if (registers.TryRead(All) is { } running && (running[0] & Pause) == 0 && Parse(running) is { IsBlank: false } count)
            return count;

        var control = registers.Read(Control)[0] & (ModeBits | Calibrate);
        registers.Write(Control, control | Pause);
        try
        {
            // The pause bit also tells a blank counter from a line that is stuck low.
            var paused = registers.Read(All);
            return (paused[0] & Pause) != 0 ? Parse(paused) : throw new GlitchException("The counter did not pause, or was reset while it was read.");
        }
        finally
        {
            Store(control);
        }
    }

    /// <summary>Reads with no pause; null if the counter moved too fast for that.</summary>
    public Twl6030Count? Peek() => registers.TryRead(All) is { } bytes ? Parse(bytes) : null;

    public void Enable() => registers.Write(Twl6030Registers.Toggle, GaugeOn);

    public void SetDither(bool on) => registers.Write(Twl6030Registers.Toggle, on ? DitherOn : DitherOff);

    /// <summary>The period may change only under a pause. The offset is that of one period, so must be measured again.</summary>
    public void SetMode(int mode)
    {
        var control = registers.Read(Control)[0] & ModeBits;
        if (control == mode << ModeShift)
            return;

        registers.Write(Control, control | Pause);
        registers.Write(Control, mode << ModeShift | Pause);
        Store(mode << ModeShift);
    }

    /// <summary>The chip shorts its inputs for eight periods, and then carries on by itself.</summary>
    public void StartCalibration() => Store(registers.Read(Control)[0] & ModeBits | Calibrate);

    private void Store(int control)
    {
        for (var attempt = 0; attempt < Twl6030Registers.Tries; attempt++)
        {
            registers.Write(Control, control);
            if ((registers.Read(Control)[0] & (ModeBits | Pause)) == (control & ModeBits))
                return;
        }

        throw new GlitchException($"Register {Control} does not keep what is written to it.");
    }

    private static Twl6030Count Parse(ReadOnlySpan<byte> bytes) => new(
        Mode: bytes[0] >> ModeShift,
        IsCalibrating: (bytes[0] & Calibrate) != 0,
        Samples: bytes[1] | bytes[2] << 8 | bytes[3] << 16,
        Accumulator: BinaryPrimitives.ReadInt32LittleEndian(bytes[4..]),
        Offset: Signed(bytes[8..], OffsetBits),
        LastSample: Signed(bytes[10..], SampleBits));

    private static int Signed(ReadOnlySpan<byte> bytes, int bits) => BinaryPrimitives.ReadUInt16LittleEndian(bytes) << (32 - bits) >> (32 - bits);
}
