namespace GaugeActors.Devices.Monitors;

/// <summary>What the host may do to a monitor's flash: only what its own data sheet was seen to confirm.</summary>
internal enum FlashAccess
{
    /// <summary>It has none. Its memory is all RAM.</summary>
    NoFlash,

    /// <summary>No command is confirmed.</summary>
    ReadOnly,

    /// <summary>Programming a byte is confirmed; erasing and copying a page are not.</summary>
    ProgramOnly,

    /// <summary>Every command is confirmed.</summary>
    Whole,
}

/// <summary>Where a monitor keeps the offset that it measured when a host asked it to.</summary>
internal enum OffsetRegister
{
    /// <summary>Nowhere: it calibrates and compensates by itself.</summary>
    Automatic,

    /// <summary>The bq2018's signed byte.</summary>
    CountsAnHour,

    /// <summary>The bq2019's 20-bit time, with its flags.</summary>
    TimeBetweenCounts,
}

/// <summary>The registers and quirks of one of TI's battery monitors. A 16-bit pair is named by its low byte.</summary>
/// <remarks>The defaults are the bq2019's. docs/reference/hardware/monitors.md says which values are unconfirmed.</remarks>
internal sealed record MonitorChip
{
    /// <summary>The top of the bq26220's 11-bit converter.</summary>
    public const double MaxVoltage = 2047 * 0.00244;

    public static MonitorChip Bq2018 { get; } = new()
    {
        Name = "bq2018",
        MicrovoltHoursPerCount = 12.5,
        RangeMillivolts = 200,
        Temperature = 0x74,
        KelvinPerStep = null,
        Clear = 0x74,
        ClearKeeps = 0,
        Mode = 0x75,
        ModeProvesLine = true,
        FirstCounter = 0x76,
        IdRom = null,
        ResetFlag = null,
        Flash = FlashAccess.NoFlash,
        Offset = OffsetRegister.CountsAnHour,
    };

    public static MonitorChip Bq2019 { get; } = new() { Name = "bq2019", Flash = FlashAccess.Whole, Offset = OffsetRegister.TimeBetweenCounts };

    public static MonitorChip Bq2023 { get; } = new()
    {
        Name = "bq2023",
        Protocol = Protocol.Sdq,
        Ram = 0xE0,
        Temperature = 0x102,
        KelvinPerStep = 0.25,
        Clear = 0x104,
        Mode = 0x105,
        FirstCounter = 0x106,
        IdRom = null,
        ResetFlag = (0x104, 0x40),
        RolloverIsUndefinedAtReset = true,
    };

    public static MonitorChip Bq26200 { get; } = new() { Name = "bq26200" };

    public static MonitorChip Bq26220 { get; } = new()
    {
        Name = "bq26220",
        ClearKeeps = 0,
        ResetFlag = (0x64, 0x01),
        Voltage = 0x71,
        DeviceCode = 0x22,
        Flash = FlashAccess.ProgramOnly,
    };

    public required string Name { get; init; }

    public Protocol Protocol { get; init; } = Protocol.Hdq;

    public double MicrovoltHoursPerCount { get; init; } = 3.05;

    public double RangeMillivolts { get; init; } = 100;

    /// <summary>Where the page of saved variables is.</summary>
    public int Ram { get; init; }

    public int Temperature { get; init; } = 0x60;

    /// <summary>Null if the temperature is only a band of 10 °C, in the top three bits of one byte.</summary>
    public double? KelvinPerStep { get; init; } = 1;

    public int Clear { get; init; } = 0x63;

    /// <summary>Bits of the clear register that hold state (the STAT pin and the reset flag), which a clear must keep.</summary>
    public int ClearKeeps { get; init; } = 0x60;

    public int Mode { get; init; } = 0x64;

    /// <summary>The chip has no id to read, so the line is checked by its mode register, which is never all zeros or all ones.</summary>
    public bool ModeProvesLine { get; init; }

    /// <summary>The five counters lie in the same order on every chip.</summary>
    public int FirstCounter { get; init; } = 0x65;

    public int ChargeTime => FirstCounter;

    public int DischargeTime => FirstCounter + 2;

    public int SelfDischarge => FirstCounter + 4;

    public int Charge => FirstCounter + 6;

    public int Discharge => FirstCounter + 8;

    public int? Voltage { get; init; }

    /// <summary>Where the ID ROM is, if it is among the registers.</summary>
    public int? IdRom { get; init; } = 0x78;

    /// <summary>The last byte of the ID ROM, where the data sheet gives it.</summary>
    public byte? DeviceCode { get; init; }

    /// <summary>Where the power-on-reset flag is, if there is one.</summary>
    public (int Register, int Mask)? ResetFlag { get; init; } = (0x63, 0x40);

    /// <summary>The timers' rollover flags mean nothing from power-up until the timers are first cleared.</summary>
    public bool RolloverIsUndefinedAtReset { get; init; }

    public FlashAccess Flash { get; init; } = FlashAccess.ReadOnly;

    public OffsetRegister Offset { get; init; }

    /// <summary>A timer counts 4096 an hour; after 16 hours it sets its flag and slows to 16 an hour.</summary>
    public static double TimerHours(int counts, bool rolledOver) => rolledOver ? 16 + counts / 16.0 : counts / 4096.0;

    /// <summary>The top five bits are a sign-and-magnitude offset in steps of 8 mV; the trim is signed µV a count.</summary>
    public static double Volts(int word, byte gainTrim)
    {
        var offsetMillivolts = (word >> 11 & 0x0F) * ((word & 0x8000) == 0 ? 8 : -8);
        return ((word & 0x7FF) * (2.44 + (sbyte)gainTrim / 1000.0) - offsetMillivolts) / 1000;
    }

    /// <summary>A band is given as its middle. A step of 1 K may really be 0.25 K: no chip survives 700 K, so the size tells which.</summary>
    public double Celsius(int raw) => KelvinPerStep is { } step ? Math.Round(raw * (raw > 700 ? 0.25 : step) - Kelvin.AtZeroCelsius, 2) : (raw >> 5) * 10 - 5;

    public double AhPerCount(double senseMilliohms) => MicrovoltHoursPerCount / senseMilliohms / 1000;
}
