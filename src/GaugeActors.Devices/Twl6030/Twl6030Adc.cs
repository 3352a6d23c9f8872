using System.Buffers.Binary;
using static GaugeActors.Devices.Twl6030.Twl6030Registers;

namespace GaugeActors.Devices.Twl6030;

/// <summary>The TWL6030's general-purpose converter. Registers, scales and trims are as Linux's twl6030-gpadc.c has them.</summary>
/// <param name="settings">The board's thermistor.</param>
/// <param name="trims">The contents of <see cref="Trims"/>.</param>
internal sealed class Twl6030Adc(Twl6030Settings settings, byte[] trims)
{
    public const double MaxVoltage = 5;

    private const int TopCode = 1023;
    private const double VoltsPerCode = 4.887e-3;
    private const double RatedK = Kelvin.AtZeroCelsius + 25;

    private const int ConverterOn = 0x02, BatteryDividerOn = 0x02, ThermistorOn = 0x01;
    private const int Start = 0x08, Done = 0x02, Busy = 0x01;

    // Each poll holds the bus for at least 0.1 ms, and a conversion of all channels takes a few.
    private const int MostPolls = 200;

    private static readonly Channel Thermistor = new(Number: 1, FirstTrim: 4, LowCode: 82, HighCode: 900);
    private static readonly Channel Battery = new(Number: 7, FirstTrim: 6, LowCode: 614, HighCode: 941);

    public static Twl6030Register Trims => new(TrimAddress, 0xCD, Bytes: 8);

    private static Twl6030Register Misc1 => new(PowerAddress, 0xE4);

    private static Twl6030Register Inputs => new(GaugeAddress, 0x2E);

    private static Twl6030Register Conversion => new(GaugeAddress, 0x33);

    /// <summary>The inputs are turned on each time, because a reset turns them off.</summary>
    public (double? VoltageV, double? TemperatureC) Measure(Twl6030Registers registers)
    {
        registers.SetBit(Misc1, BatteryDividerOn);
        if (settings.ThermistorOhms is not null)
            registers.SetBit(Inputs, ThermistorOn);
        registers.Write(Toggle, ConverterOn);
        registers.Write(Conversion, Start);
        for (var polls = 0; (registers.ReadOnce(Conversion)[0] & (Done | Busy)) != Done; polls++)
        {
            if (polls == MostPolls)
                throw new GlitchException("The voltage conversion did not finish.");
        }

        var volts = Code(registers, Battery) * VoltsPerCode;
        return (volts, settings.ThermistorOhms is { } rated && Code(registers, Thermistor) is { } code ? Celsius(code, rated) : null);
    }

    // At either end of its range an input is open or shorted, and says nothing of the pack.
    private double? Code(Twl6030Registers registers, Channel channel)
    {
        var raw = BinaryPrimitives.ReadUInt16LittleEndian(registers.Read(channel.Result));
        if (raw is 0 or >= TopCode)
            return null;

        // The factory stored how far from ideal it read at two points.
        var (low, high) = (channel.LowCode + Trim(channel.FirstTrim), channel.HighCode + Trim(channel.FirstTrim + 1));
        return double.Lerp(channel.LowCode, channel.HighCode, (double)(raw - low) / (high - low));
    }

    // Two's complement, with the sign moved to bit 0.
    private int Trim(int index) => (trims[index] >> 1 & 0x3F) - (trims[index] & 1) * 0x40;

    private double? Celsius(double code, double ratedOhms)
    {
        var siemens = (TopCode - code) / code / settings.PullUpOhms - (1 / settings.ParallelOhms ?? 0);
        return code > 0 && siemens > 0 ? 1 / (1 / RatedK - Math.Log(siemens * ratedOhms) / settings.ThermistorBeta) - Kelvin.AtZeroCelsius : null;
    }

    private sealed record Channel(int Number, int FirstTrim, int LowCode, int HighCode)
    {
        public Twl6030Register Result => new(GaugeAddress, (byte)(0x57 + 2 * Number), Bytes: 2);
    }
}
