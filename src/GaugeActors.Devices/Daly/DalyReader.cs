using GaugeActors.Devices.Bms;
using GaugeActors.Devices.Serial;

namespace GaugeActors.Devices.Daly;

/// <summary>Reads a Daly board that speaks the A5 protocol.</summary>
internal sealed class DalyReader(int board) : IBmsReader
{
    private const byte Totals = 0x90, Switches = 0x93, Counts = 0x94, CellVoltages = 0x95, Temperatures = 0x96, Faults = 0x98;
    private const int TenthsAtZeroAmps = 30_000, DegreesAtZeroCelsius = 40, MostThermistors = 21;

    // The first seven bytes of command 98. In the first four, each even bit is a warning and the next is its trip.
    private static readonly ProtectionBit[] Protections =
    [
        new(0x22_00_00_00_000000, Alarm.OverVoltage),
        new(0x88_00_00_00_000000, Alarm.UnderVoltage),
        ProtectionBit.TooHotToCharge(0x02_00_00_000000),
        ProtectionBit.TooCold(0x88_00_00_000000),
        new(0x20_00_00_000000, Alarm.OverTemperature),
        new(0x0A_00_000000, Alarm.OverCurrent),
        new(0x02_000000, Alarm.CellImbalance),
        new(0x08_FFFFFF, Alarm.PackFault),
    ];

    private readonly DalyFrames _frames = new(board);
    private readonly OptionalRead _switches = new(), _temperatures = new(), _faults = new();

    public double CurrentStepA => 0.1;

    public BmsValues? Read(IBusPort port, BmsDetail detail)
    {
        var line = (ISerialLine)port;
        if (_frames.Ask(line, Totals) is not { } totals)
            return null;

        var reading = new Reading { VoltageV = FrameBytes.Word(totals, 0) / 10.0, CurrentA = (FrameBytes.Word(totals, 4) - TenthsAtZeroAmps) / 10.0 };
        var pack = new BmsValues(reading) { SocPercent = FrameBytes.Word(totals, 6) / 10.0 };
        return (detail == BmsDetail.Current ? pack : WithStatus(line, WithCells(line, pack))).Believed();
    }

    private static GlitchException NoAnswer(byte command) => new($"Command {command:X2} got no answer.");

    private BmsValues WithCells(ISerialLine line, BmsValues pack)
    {
        var counts = _frames.Ask(line, Counts) ?? throw NoAnswer(Counts);
        var (series, thermistors) = (counts[0], counts[1]);
        if (series is 0 or > BmsMeasurements.MostCells || thermistors > MostThermistors)
            throw new GlitchException($"The pack says that it has {series} cells and {thermistors} thermistors.");

        var cells = _frames.AskForList(line, CellVoltages, 2 * series, bytesPerFrame: 6) ?? throw NoAnswer(CellVoltages);
        var sensors = thermistors == 0 ? null : _temperatures.Expect("temperatures", () => _frames.AskForList(line, Temperatures, thermistors, bytesPerFrame: 7));
        var reading = pack.Reading with { CellVoltagesV = [.. FrameBytes.Words(cells, 0, series).Select(millivolts => millivolts / 1000.0)] };
        return pack with
        {
            Reading = reading.WithTemperatures([.. (sensors ?? []).Select(degrees => (double)(degrees - DegreesAtZeroCelsius))]),
            Series = series,
            Cycles = FrameBytes.Word(counts, 5),
        };
    }

    private BmsValues WithStatus(ISerialLine line, BmsValues pack)
    {
        if (_switches.Expect("switches", () => _frames.Ask(line, Switches)) is { } switches)
        {
            var reading = pack.Reading with { IsChargeSwitchOn = switches[1] != 0, IsDischargeSwitchOn = switches[2] != 0 };
            pack = pack with { Reading = reading, RemainingAh = FrameBytes.Number(switches, 4, 4) / 1000.0 };
        }

        return _faults.Expect("alarms", () => _frames.Ask(line, Faults)) is { } faults
            ? pack with { Reading = ProtectionBit.Apply(Protections, FrameBytes.Number(faults, 0, 7), pack.Reading) }
            : pack;
    }
}
