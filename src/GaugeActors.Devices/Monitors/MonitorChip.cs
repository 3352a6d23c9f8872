namespace GaugeActors.Devices.Monitors;

/// <summary>The registers and quirks of one of TI's battery monitors. A 16-bit pair is named by its low byte.</summary>
internal sealed record MonitorChip
{
    /// <summary>The top of the bq26220's 11-bit converter.</summary>
    public const double MaxVoltage = 2047 * 0.00244;

    public static MonitorChip Bq2019 { get; } = new() { Name = "bq2019", ResetFlag = (0x63, 0x40), ClearKeeps = 0x60 };

    public static MonitorChip Bq26220 { get; } = new() { Name = "bq26220", ResetFlag = (0x64, 0x01), HasVoltage = true, DeviceCode = 0x22 };

    public required string Name { get; init; }

    public double MicrovoltHoursPerCount { get; init; } = 3.05;

    public double RangeMillivolts { get; init; } = 100;

    public int Temperature { get; init; } = 0x60;

    public int FlashCommand { get; init; } = 0x62;

    public int Clear { get; init; } = 0x63;

    public int Mode { get; init; } = 0x64;

    public int ChargeTime { get; init; } = 0x65;

    public int DischargeTime { get; init; } = 0x67;

    public int SelfDischarge { get; init; } = 0x69;

    public int Charge { get; init; } = 0x6B;

    public int Discharge { get; init; } = 0x6D;

    public int Voltage { get; init; } = 0x71;

    public int Identity { get; init; } = 0x78;

    /// <summary>Where the power-on-reset flag is.</summary>
    public required (int Register, int Mask) ResetFlag { get; init; }

    /// <summary>Bits of the clear register that hold state (the STAT pin and the reset flag), which a clear must keep.</summary>
    public int ClearKeeps { get; init; }

    public bool HasVoltage { get; init; }

    /// <summary>The last byte of the ID ROM, where the data sheet gives it.</summary>
    public byte? DeviceCode { get; init; }

    /// <summary>A timer counts 4096 an hour; after 16 hours it sets its flag and slows to 16 an hour.</summary>
    public static double TimerHours(int counts, bool rolledOver) => rolledOver ? 16 + counts / 16.0 : counts / 4096.0;

    /// <summary>The top five bits are a sign-and-magnitude offset in steps of 8 mV; the trim is signed µV a count.</summary>
    public static double Volts(int word, byte gainTrim)
    {
        var offsetMillivolts = (word >> 11 & 0x0F) * ((word & 0x8000) == 0 ? 8 : -8);
        return ((word & 0x7FF) * (2.44 + (sbyte)gainTrim / 1000.0) - offsetMillivolts) / 1000;
    }

    /// <summary>The step is 1 K, but may be 0.25 K on a bq26220. No chip survives 700 K, so the size tells which.</summary>
    public static double Celsius(int word) => Math.Round((word > 700 ? word / 4.0 : word) - 273.15, 2);

    public double AhPerCount(double senseMilliohms) => MicrovoltHoursPerCount / senseMilliohms / 1000;
}
