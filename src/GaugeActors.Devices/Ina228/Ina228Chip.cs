namespace GaugeActors.Devices.Ina228;

/// <summary>A big-endian register.</summary>
/// <param name="Address">Its pointer value.</param>
/// <param name="Bytes">Its length.</param>
/// <param name="Drift">How far its value may move while it is read three times; 0 if it holds still.</param>
internal readonly record struct Ina228Register(byte Address, int Bytes, int Drift = 0)
{
    /// <summary>A 24-bit result lies in the top 20 bits. The four below read as zero.</summary>
    public int PaddingBits => Bytes == 3 ? 4 : 0;
}

/// <summary>The registers and scales of TI's INA228 (data sheet SLYS021A).</summary>
internal static class Ina228Chip
{
    public const int FirstAddress = 0x40, LastAddress = 0x4F;
    public const int TexasInstruments = 0x5449;

    /// <summary>The top 12 bits of the device id; the rest is the revision.</summary>
    public const int Die = 0x228;

    public const double RangeMillivolts = 163.84;
    public const double MaxVoltage = 85;
    public const double VoltsPerStep = 195.3125e-6;
    public const double CelsiusPerStep = 7.8125e-3;

    /// <summary>The bit of CONFIG that does what a power cut does.</summary>
    public const int SoftReset = 0x8000;

    /// <summary>The wide range, with no delay and no temperature compensation.</summary>
    public const int PowerOnConfig = 0x0000;

    /// <summary>Makes a step of current one step of the converter, so it loses neither range nor resolution.</summary>
    public const int PowerOnShuntCal = 0x1000;

    /// <summary>Converts shunt, bus and temperature without pause, for 1052 µs each.</summary>
    public const int PowerOnAdcConfig = 0xFB68;

    /// <summary>The same, with results averaged over 64 rounds (0.2 s), which hides a charger's ripple.</summary>
    public const int AveragingAdcConfig = 0xFB6B;

    public static Ina228Register Config => new(0x00, 2);

    public static Ina228Register AdcConfig => new(0x01, 2);

    public static Ina228Register ShuntCal => new(0x02, 2);

    /// <summary>May drift by 3 mV.</summary>
    public static Ina228Register BusVoltage => new(0x05, 3, Drift: 16);

    /// <summary>May drift by 0.25 K.</summary>
    public static Ina228Register DieTemperature => new(0x06, 2, Drift: 32);

    /// <summary>May drift by 0.05 % of the range.</summary>
    public static Ina228Register Current => new(0x07, 3, Drift: 256);

    /// <summary>Counts steps of current times seconds. May drift by 30 ms of the largest current.</summary>
    public static Ina228Register Charge => new(0x0A, 5, Drift: 1 << 14);

    public static Ina228Register Manufacturer => new(0x3E, 2);

    public static Ina228Register Device => new(0x3F, 2);

    /// <summary>From the data sheet's SHUNT_CAL = 13107.2e6 × step × ohms.</summary>
    public static double AmpsPerStep(double senseMilliohms) => PowerOnShuntCal / (13_107.2e6 * senseMilliohms / 1000);
}
