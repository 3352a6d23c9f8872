using System.Text;
using GaugeActors.Gauging;
using GaugeActors.Simulation;

namespace GaugeActors.Tests.Devices.Bms;

/// <summary>The simulated boards are strict, and count as real ones do.</summary>
public class SimulatedBmsTests
{
    [Theory]
    [MemberData(nameof(BoardOnLine.Chips), MemberType = typeof(BoardOnLine))]
    public void A_request_that_is_cut_short_or_has_a_wrong_sum_gets_no_answer(string chip)
    {
        var (rig, request) = (new BoardOnLine(chip), ReadRequest(chip));
        Assert.NotEmpty(rig.Line.Exchange(request));
        Assert.All(Enumerable.Range(0, request.Length), length => Assert.Empty(rig.Line.Exchange(request[..length])));
        request[^2] ^= 1;
        Assert.Empty(rig.Line.Exchange(request));
        Assert.Empty(rig.Rig.Violations);
    }

    [Theory]
    [InlineData("jbd", "DD5AE1020002FF1B77")]
    [InlineData("daly", "A540D9080000000000000000C6")]
    [InlineData("jk", "4E57001400000000020300AB000000000068000001D1")]
    [InlineData("pylontech", "~20024695E00202FD2B\r")]
    [InlineData("pace", "~2501469AE00201FD1C\r")]
    [InlineData("pace-modbus", "010600010003980B")]
    public void A_write_is_a_violation(string chip, string request)
    {
        var rig = new BoardOnLine(chip);
        Assert.Throws<SimulationException>(() => rig.Line.Exchange(Bytes(request)));
        Assert.Single(rig.Rig.Violations);
    }

    [Fact]
    public void A_daly_drops_a_command_that_has_no_pause_before_it()
    {
        var (line, request) = (new BoardOnLine("daly").Line, ReadRequest("daly"));
        Assert.NotEmpty(line.Exchange(request, TimeSpan.Zero));
        Assert.Empty(line.Exchange(request, Seconds(0.019)));
        Assert.NotEmpty(line.Exchange(request, Seconds(0.02)));
    }

    [Fact]
    public void A_wrong_modbus_register_gets_an_exception_answer() =>
        Assert.Equal(Bytes("018302C0F1"), new BoardOnLine("pace-modbus").Line.Exchange(Bytes("0103006B00037417")));

    [Theory]
    [InlineData("jbd")]
    [InlineData("jk")]
    public void A_line_takes_only_one_board_that_has_no_address(string chip)
    {
        var rig = new BoardOnLine(chip);
        Assert.Throws<InvalidOperationException>(() => rig.Rig.AddBay("A2", rig.Line, chip));
    }

    [Fact]
    public void A_late_answer_comes_after_the_next_request_and_before_that_ones_answer()
    {
        var line = new BoardOnLine("jbd").Line;
        var (first, second) = (ReadRequest("jbd"), Bytes("DDA50400FFFC77"));
        byte[] both = [.. line.Exchange(first), .. line.Exchange(second)];
        line.DelayAnswers(1);
        Assert.Empty(line.Exchange(first));
        Assert.Equal(both, line.Exchange(second));
    }

    [Fact]
    public void The_wire_time_counts_the_pause_and_the_bytes_each_way()
    {
        var line = new BoardOnLine("daly").Line;
        line.Exchange(ReadRequest("daly"));
        Assert.Equal(0.02 + 26 * 10 / 9600.0, line.WireTime.TotalSeconds, 1e-6);
    }

    [Fact]
    public void Its_count_misses_a_load_under_its_threshold_until_the_ends_reset_it()
    {
        var rig = new BoardOnLine("daly");
        rig.Board.ThresholdA = 1;
        Assert.Equal(0.6, ShareAfter(() => rig.Cell.Draw(0.5), Hours(8)), 1e-9);
        Assert.Equal(4, rig.Board.CountedDischargeAh, 1e-6);
        Assert.Equal(0.5, ShareAfter(() => rig.Cell.Draw(2), Hours(1)), 1e-6);
        Assert.Equal(0, ShareAfter(() => rig.Cell.Draw(10), Hours(2)));

        rig.Board.GainError = 0.9;
        Assert.Equal(1, ShareAfter(() => rig.Cell.StartCharge(10), Hours(5)));

        double ShareAfter(Action change, TimeSpan time)
        {
            change();
            rig.Clock.Advance(time);
            rig.Cell.CatchUp();
            return rig.Board.Share;
        }
    }

    [Fact]
    public void On_a_log_it_starts_from_the_voltage_and_gives_that_as_its_one_cell()
    {
        var rig = new BoardOnLine("jbd");
        var board = (SimulatedBms)rig.Bay.Insert(new LoggedCell(rig.Clock, [new LogRow(0, 0, 3.724, 25)]));
        Assert.Equal(0.5, board.Share, 0.01);
        Assert.Equal([2, 3724 / 256, 3724 % 256], rig.Line.Exchange(Bytes("DDA50400FFFC77"))[3..^3]);
    }

    private static byte[] ReadRequest(string chip) => Bytes(chip switch
    {
        "jbd" => "DDA50300FFFD77",
        "daly" => "A5409408000000000000000081",
        "jk" => "4E5700130000000006000000000000006800000126",
        "pylontech" => "~20024642E00202FD33\r",
        "pace" => "~25014642E00201FD30\r",
        _ => "010300000001840A",
    });

    private static byte[] Bytes(string frame) => frame[0] == '~' ? Encoding.ASCII.GetBytes(frame) : Convert.FromHexString(frame);
}
