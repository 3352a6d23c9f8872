using GaugeActors.Devices;
using GaugeActors.Simulation;

namespace GaugeActors.Tests.Devices.Bms;

/// <summary>Each protocol through its driver and the actors, with the faults that are reported against other drivers.</summary>
public class BmsFaultTests
{
    private static readonly Dictionary<string, Action<BoardOnLine>> Faults = new()
    {
        ["an echo"] = rig => rig.Line.Echoes = true,
        ["stray bytes"] = rig => rig.Board.SendsStrayBytes = true,
        ["pieces"] = rig => rig.Line.PieceBytes = 3,
        ["added bytes"] = rig => rig.Board.AddedBytes = 6,
        ["a reversed current"] = rig => rig.Board.IsReversed = rig.Bay.Options.Reversed = true,
        ["sleep"] = rig => rig.Board.SleepsAfter = Seconds(0.5),
        ["a warm board"] = rig => rig.Board.BoardRiseC = 12,
    };

    public static TheoryData<string, string> ChipsAndFaults
    {
        get
        {
            var data = new TheoryData<string, string>();
            foreach (var chip in BoardOnLine.Names)
            {
                foreach (var fault in Faults.Keys)
                    data.Add(chip, fault);
            }

            return data;
        }
    }

    [Theory]
    [MemberData(nameof(ChipsAndFaults))]
    public async Task A_pack_is_read_rightly_in_spite_of(string chip, string fault)
    {
        var rig = new BoardOnLine(chip, series: 7);
        Faults[fault](rig);
        await AssertReadEachWayAsync(rig);
    }

    [Theory]
    [InlineData("daly", new[] { 0x57, 0x91, 0x92, 0x93, 0x97, 0x98 })]
    [InlineData("jbd", new[] { 0x05 })]
    [InlineData("pylontech", new[] { 0x44, 0x92, 0x93 })]
    [InlineData("pace", new[] { 0x44, 0xC2 })]
    public async Task A_pack_is_read_though_its_firmware_ignores_some_commands(string chip, int[] commands)
    {
        var rig = new BoardOnLine(chip);
        rig.Board.IgnoredCommands.UnionWith(commands);
        await AssertReadEachWayAsync(rig);
    }

    [Theory]
    [InlineData("jbd", 24)]
    [InlineData("daly", 24)]
    [InlineData("jk", 24)]
    [InlineData("pylontech", 15)]
    [InlineData("pace", 15)]
    [InlineData("pace-modbus", 16)]
    public async Task A_pack_past_65_Ah_and_32_A_is_read_with_all_its_cells(string chip, int series)
    {
        var rig = new BoardOnLine(chip, series, capacityAh: 280);
        await AssertReadEachWayAsync(rig, amps: 90);
    }

    [Theory]
    [MemberData(nameof(BoardOnLine.Chips), MemberType = typeof(BoardOnLine))]
    public async Task A_late_answer_is_not_taken_for_the_next_requests(string chip)
    {
        var rig = new BoardOnLine(chip);
        rig.Cell.Draw(1);
        await using var station = await VirtualStation.StartAsync(rig.Rig);
        station.Run(Minutes(2));
        var shown = new List<PackStatus>();
        station.Updated += update => shown.Add(update.Pack);

        // A prime, so that each of a reading's requests has its turn.
        rig.Line.BeforeTransfer = _ => rig.Line.DelayAnswers(rig.Line.Transfers % 11 == 0 ? 1 : 0);
        station.Run(Minutes(10));
        AssertShows(rig, Assert.Single(station.Packs));
        Assert.Single(shown.Select(pack => pack.Id).Distinct());
        Assert.All(shown, pack => Assert.Equal(-1, pack.CurrentA!.Value, 0.01));
        Assert.All(shown, pack => Assert.Equal(rig.Cell.VoltageV, pack.VoltageV!.Value, 0.1));
        Assert.All(shown, pack => Assert.Empty(pack.Alarms));
    }

    [Theory]
    [InlineData("jbd", null)]
    [InlineData("daly", null)]
    [InlineData("jk", 25.0)]
    public async Task A_pack_with_no_thermistor_shows_its_boards_temperature_or_none(string chip, double? celsius)
    {
        var rig = new BoardOnLine(chip);
        rig.Board.Thermistors = 0;
        var pack = Assert.Single((await RunAsync(rig)).Packs);
        Assert.Equal((false, celsius), (pack.Stale, pack.TemperatureC));
        Assert.Equal(rig.Cell.VoltageV, pack.VoltageV!.Value, 0.06);
    }

    [Theory]
    [InlineData("daly")]
    [InlineData("pylontech")]
    [InlineData("pace")]
    [InlineData("pace-modbus")]
    public async Task A_board_at_another_address_is_an_empty_bay_until_the_bay_is_given_that_address(string chip)
    {
        var rig = new BoardOnLine(chip);
        rig.Board.Address = 5;
        var (packs, bay) = await RunAsync(rig);
        Assert.Empty(packs);
        Assert.Equal((BayState.Empty, 0), (bay.State, bay.Restarts));

        rig.Bay.Options.Address = 5;
        AssertShows(rig, Assert.Single((await RunAsync(rig)).Packs));
    }

    [Theory]
    [InlineData("jbd", Alarm.ShortCircuit)]
    [InlineData("daly", Alarm.PackFault)]
    [InlineData("jk", Alarm.OverCurrent)]
    [InlineData("pylontech", Alarm.OverCurrent)]
    [InlineData("pace", Alarm.ShortCircuit)]
    [InlineData("pace-modbus", Alarm.ShortCircuit)]
    public async Task A_boards_own_alarms_are_shown_and_stop_a_charge(string chip, Alarm shortCircuit)
    {
        var rig = new BoardOnLine(chip);
        await using var station = await VirtualStation.StartAsync(rig.Rig);
        station.Run(Minutes(1));
        Assert.Empty(station.Packs[0].Alarms);

        rig.Board.Raise(SimulatedAlarms.TooHot);
        station.Run(Minutes(1));
        Assert.Equal([Alarm.OverTemperature], station.Packs[0].Alarms);
        Assert.False(station.Packs[0].Charging.Allowed);

        rig.Board.Clear(SimulatedAlarms.TooHot);
        rig.Board.Raise(SimulatedAlarms.ShortCircuit);
        station.Run(Minutes(1));
        Assert.Contains(shortCircuit, station.Packs[0].Alarms);
    }

    private static async Task<(IReadOnlyList<PackStatus> Packs, BayStatus Bay)> RunAsync(BoardOnLine rig)
    {
        await using var station = await VirtualStation.StartAsync(rig.Rig);
        station.Run(Minutes(2));
        return (station.Packs, station.Bays[0]);
    }

    private static async Task AssertReadEachWayAsync(BoardOnLine rig, double amps = 3)
    {
        rig.Cell.SetTemperature(31);
        rig.Cell.SetCell(2, chargeShift: -0.04);
        rig.Cell.StartCharge(amps);
        await using var station = await VirtualStation.StartAsync(rig.Rig);
        station.Run(Minutes(3));
        AssertShows(rig, Assert.Single(station.Packs));

        rig.Cell.Draw(amps);
        station.Run(Minutes(5));
        AssertShows(rig, Assert.Single(station.Packs));
        Assert.Equal(0, station.Bays[0].Restarts);
    }

    // The reading may be an update old, and a Daly gives the pack's voltage to 0.1 V.
    private static void AssertShows(BoardOnLine rig, PackStatus pack)
    {
        const double CellWithinV = 0.008;
        rig.Cell.CatchUp();
        Assert.False(pack.Stale);
        Assert.Equal(rig.Cell.VoltageV, pack.VoltageV!.Value, 0.05 + CellWithinV * rig.Cell.Series);
        Assert.Equal(rig.Cell.CurrentA, pack.CurrentA!.Value, 0.05);
        Assert.Equal(rig.Cell.TemperatureC, pack.TemperatureC!.Value, 0.11);
        Assert.Equal(100 * rig.Board.Share, pack.ReportedSocPercent!.Value, 1.2);
        Assert.Equal(rig.Cell.CellVoltagesV, pack.CellVoltagesV!, (actual, shown) => Math.Abs(actual - shown) < CellWithinV);
    }
}
