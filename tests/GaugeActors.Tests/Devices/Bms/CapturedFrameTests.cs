using System.Text;
using GaugeActors.Devices;
using GaugeActors.Devices.Ascii;
using GaugeActors.Devices.Bms;

namespace GaugeActors.Tests.Devices.Bms;

/// <summary>Frames that other people captured from real packs. They lie beside the repository, with the values checked here.</summary>
public class CapturedFrameTests
{
    [SkippableFact]
    public void A_jbd_board_gives_its_values_cells_and_model()
    {
        var pack = Replay("jbd:", "jbd", BmsDetail.First);
        Assert.True(pack is { Reading: { VoltageV: 15.6, CurrentA: 0, TemperatureC: 22.4, Alarms: [] }, RemainingAh: 4.98, FullAh: 5, SocPercent: 100, Series: 4, Serial: null });
        Assert.Equal([3.909, 3.901, 3.895, 3.901], pack.Reading.CellVoltagesV!);
        Assert.Equal([22.4, 22.3, 21.7], pack.Reading.TemperaturesC!);
        Assert.Equal(new DateOnly(2022, 3, 28), pack.Made);
        Assert.StartsWith("JBD-", pack.Model);
    }

    [SkippableFact]
    public void A_jbd_board_that_says_no_volts_is_not_believed()
    {
        var answer = Frames("jbd with no thermistor", '<')[0];
        Assert.Contains("0.00 V", Assert.Throws<GlitchException>(() => new ScriptedLine(_ => answer).Read("jbd", BmsDetail.Current)).Message);
    }

    [SkippableFact]
    public void A_jk_board_gives_everything_in_one_answer()
    {
        var pack = Replay("jk:", "jk", BmsDetail.First);
        Assert.True(pack is { Reading: { VoltageV: 53.59, CurrentA: 2.08, CellVoltagesV: [3.821, ..], TemperaturesC: [30, 28], Alarms: [] }, SocPercent: 15, FullAh: 14, Cycles: 4, Series: 14 });
        Assert.True(pack is { Serial: null, Model: null });
    }

    [SkippableFact]
    public void A_daly_board_gives_its_totals() =>
        Assert.True(Replay("daly", "daly", BmsDetail.Current) is { Reading: { VoltageV: 52.8, CurrentA: 9 }, SocPercent: 75 });

    [SkippableFact]
    public void A_pace_board_gives_its_values_alarms_and_serial_number()
    {
        var pack = Replay("pace:", "pace", BmsDetail.Whole);
        Assert.True(pack is { Reading: { VoltageV: 52.429, CurrentA: -2.25, Alarms: [], TemperaturesC.Count: 4 }, RemainingAh: 48.19, FullAh: 103.46, DesignAh: 100, Cycles: 140, Series: 16 });
        Assert.True(pack is { Reading: { IsChargeSwitchOn: true, IsDischargeSwitchOn: true }, Serial: ['1', .., 'D'] });
    }

    [SkippableFact]
    public void Three_pylontech_packs_are_in_one_answer()
    {
        var answer = Frames("pylontech, three", '<')[0];
        Assert.Equal([-2.6, -2.5, -2.7], Packs(answer).Select(pack => pack.Reading.CurrentA));
        Assert.True(new ScriptedLine(_ => answer).Read("pylontech", BmsDetail.Current) is { Reading: { VoltageV: 49.545, CurrentA: -2.6 }, RemainingAh: 33.5, FullAh: 50, Cycles: 31 });
    }

    [SkippableFact]
    public void A_large_pylontech_pack_gives_its_capacities_in_three_bytes()
    {
        var answer = Frames("pylontech, a US3000", '<')[0];
        Assert.Equal([74, 50], Packs(answer).Select(pack => pack.FullAh));
        Assert.Equal(74, new ScriptedLine(_ => answer).Read("pylontech", BmsDetail.Current)!.FullAh);
    }

    [SkippableFact]
    public void A_pylontech_pack_gives_its_limits()
    {
        var (limits, others) = (Frames("pylontech limits", '<')[0], new FramedPack("pylontech") { Ignored = [0x92] });
        var pack = new ScriptedLine(request => others.Answer(request) is [_, ..] answer ? answer : limits).Read("pylontech")!;
        Assert.True(pack.Reading is { RequestedVoltageV: 28.4, RequestedCurrentA: 55.5 });
    }

    private static IEnumerable<BmsValues> Packs(byte[] answer) =>
        AnalogValues.All(Convert.FromHexString(Encoding.ASCII.GetString(answer[13..^5])))!.Select(PylontechReader.Scale);

    private static BmsValues Replay(string heading, string chip, BmsDetail detail)
    {
        var answers = new Queue<byte[]>(Frames(heading, '<'));
        var line = new ScriptedLine(_ => answers.Dequeue());
        var pack = line.Read(chip, detail)!;
        Assert.Equal(Frames(heading, '>'), line.Requests);
        return pack;
    }

    private static List<byte[]> Frames(string heading, char direction) =>
    [
        .. File.ReadLines(Repository.Shared("frames.txt")).SkipWhile(line => !line.StartsWith($"# {heading}", StringComparison.Ordinal)).TakeWhile(line => line.Length > 0)
            .Where(line => line[0] == direction)
            .Select(line => line[2] == '~' ? Encoding.ASCII.GetBytes($"{line[2..]}\r") : Convert.FromHexString(line[2..].Replace(" ", "", StringComparison.Ordinal))),
    ];
}
