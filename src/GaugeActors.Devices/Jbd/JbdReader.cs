using GaugeActors.Devices.Bms;
using GaugeActors.Devices.Serial;

namespace GaugeActors.Devices.Jbd;

/// <summary>Reads a JBD (Jiabaida, Xiaoxiang, Overkill) board.</summary>
internal sealed class JbdReader : IBmsReader
{
    private const byte BasicInformation = 0x03, CellVoltages = 0x04, ModelName = 0x05;
    private const int TemperaturesAt = 23, TenthsAtZeroCelsius = 2731, FirstYear = 2000;

    // Bit 12, switched off by software, shows in the switches.
    private static readonly ProtectionBit[] Protections =
    [
        new(0x0005, Alarm.OverVoltage),
        new(0x000A, Alarm.UnderVoltage),
        ProtectionBit.TooHotToCharge(0x0010),
        ProtectionBit.TooCold(0x00A0),
        new(0x0040, Alarm.OverTemperature),
        new(0x0300, Alarm.OverCurrent),
        new(0x0400, Alarm.ShortCircuit),
        new(0x0800, Alarm.PackFault),
    ];

    public double CurrentStepA => 0.01;

    public BmsValues? Read(IBusPort port, BmsDetail detail)
    {
        var line = (ISerialLine)port;
        if (JbdFrames.Ask(line, BasicInformation) is not { } basic)
            return null;

        var pack = Decode(basic).Believed();
        if (detail == BmsDetail.Current)
            return pack;

        return (pack with
        {
            Reading = pack.Reading with { CellVoltagesV = Cells(JbdFrames.Ask(line, CellVoltages), pack.Series!.Value) },
            Model = detail == BmsDetail.First && FrameBytes.Text(JbdFrames.Ask(line, ModelName)) is [_, ..] model ? model : null,
        }).Believed();
    }

    private static BmsValues Decode(ReadOnlySpan<byte> data)
    {
        if (data.Length < TemperaturesAt || data.Length < TemperaturesAt + 2 * data[22])
            throw new GlitchException($"The answer to command 03 is too short, at {data.Length} bytes.");

        var reading = new Reading
        {
            VoltageV = data.Word(0) / 100.0,
            CurrentA = data.SignedWord(2) / 100.0,
            IsChargeSwitchOn = (data[20] & 1) != 0,
            IsDischargeSwitchOn = (data[20] & 2) != 0,
        }.WithTemperatures([.. data.Words(TemperaturesAt, data[22]).Select(tenths => (tenths - TenthsAtZeroCelsius) / 10.0)]);
        return new BmsValues(ProtectionBit.Apply(Protections, data.Word(16), reading))
        {
            RemainingAh = data.Word(4) / 100.0,
            FullAh = data.Word(6) / 100.0,
            DesignAh = data.Word(6) / 100.0,
            Cycles = data.Word(8),
            Made = PackedDate.Read(data.Word(10) + ((FirstYear - PackedDate.FirstYear) << 9)),
            SocPercent = data[19],
            Series = data[21],
        };
    }

    private static double[] Cells(ReadOnlySpan<byte> data, int series) => data.Length >= 2 * series
        ? [.. data.Words(0, series).Select(millivolts => millivolts / 1000.0)]
        : throw new GlitchException($"Command 04 gave {data.Length / 2} of the pack's {series} cells.");
}
