using System.Text.Json;
using GaugeActors.Devices;
using GaugeActors.Devices.Bms;
using GaugeActors.Devices.Serial;

namespace GaugeActors.Tests.Devices.Bms;

/// <summary>The faults that users have reported against other drivers of these protocols.</summary>
public class ReportedFaultTests
{
    public static TheoryData<string> Chips => FramedPack.Chips;

    public static TheoryData<string> Addressed => ["daly", "pylontech", "pace"];

    public static TheoryData<string, int> OptionalCommands => new()
    {
        { "daly", 0x93 }, { "daly", 0x96 }, { "daly", 0x98 }, { "pylontech", 0x44 }, { "pylontech", 0x92 }, { "pylontech", 0x93 }, { "pace", 0x44 }, { "pace", 0xC2 },
    };

    [Theory]
    [MemberData(nameof(Chips))]
    public void An_echo_of_the_request_is_passed_over(string chip)
    {
        var line = new ScriptedLine(request => [.. request, .. new FramedPack(chip).Answer(request)], pieceSize: 3);
        AssertReadsAsUsual(chip, line);
        Assert.Equal(0, line.Timeouts);
    }

    [Theory]
    [MemberData(nameof(Chips))]
    public void An_echo_alone_is_an_empty_bay(string chip) => Assert.Null(new ScriptedLine(request => request).Read(chip));

    [Theory]
    [MemberData(nameof(Chips))]
    public void Stray_bytes_before_an_answer_are_passed_over(string chip) =>
        AssertReadsAsUsual(chip, new ScriptedLine(request => [0xFF, 0xFF, 0x13, request[0], 0xFF, request[0], .. new FramedPack(chip).Answer(request)]));

    [Theory]
    [MemberData(nameof(Chips))]
    public void An_answer_may_come_a_byte_at_a_time(string chip) => AssertReadsAsUsual(chip, new ScriptedLine(new FramedPack(chip).Answer, pieceSize: 1));

    [Theory]
    [InlineData("jbd")]
    [InlineData("daly")]
    [InlineData("pylontech")]
    [InlineData("pace")]
    public void A_late_answer_to_any_other_command_is_passed_over(string chip)
    {
        var pack = new FramedPack(chip);
        var usual = new ScriptedLine(pack.Answer);
        usual.Read(chip, BmsDetail.First);
        AssertReadsAsUsual(chip, new ScriptedLine(request => [.. usual.Requests.Where(other => !other.SequenceEqual(request)).SelectMany(pack.Answer), .. pack.Answer(request)]));
    }

    [Theory]
    [MemberData(nameof(Addressed))]
    public void A_board_answers_only_at_its_own_address(string chip)
    {
        var line = new ScriptedLine(new FramedPack(chip) { Address = 11 }.Answer);
        Assert.Null(line.Read(chip));
        Assert.Equal(-12.3, line.Read(chip, address: 11)!.Reading.CurrentA);
    }

    [Theory]
    [MemberData(nameof(Addressed))]
    public void An_answer_from_another_address_is_never_used(string chip)
    {
        var neighbour = new FramedPack(chip) { Address = 11 };
        var asked = new ScriptedLine(neighbour.Answer);
        asked.Read(chip, BmsDetail.Current, address: 11);
        Assert.Null(new ScriptedLine(_ => neighbour.Answer(asked.Requests[0])).Read(chip));
    }

    [Theory]
    [MemberData(nameof(OptionalCommands))]
    public void A_command_that_the_firmware_ignores_seldom_costs_a_timeout(string chip, int command)
    {
        var (reader, line) = (ScriptedLine.Reader(chip), new ScriptedLine(new FramedPack(chip) { Ignored = [command] }.Answer));
        var readings = Enumerable.Range(0, 60).Select(_ => reader.Read(line, BmsDetail.Whole)!.Reading).ToList();
        Assert.All(readings, reading => Assert.Equal((-12.3, command is 0x44 or 0x98), (reading.CurrentA, reading.Alarms is null)));
        Assert.Equal(4, line.Timeouts);
    }

    [Theory]
    [MemberData(nameof(OptionalCommands))]
    public void A_command_that_has_been_answered_may_not_fall_silent(string chip, int command)
    {
        var reader = ScriptedLine.Reader(chip);
        reader.Read(new ScriptedLine(new FramedPack(chip).Answer), BmsDetail.Whole);
        var line = new ScriptedLine(new FramedPack(chip) { Ignored = [command] }.Answer);
        for (var i = 0; i < 10; i++)
            Assert.Throws<GlitchException>(() => reader.Read(line, BmsDetail.Whole));
    }

    [Theory]
    [InlineData("daly", 0x98)]
    [InlineData("pace", 0x44)]
    public void Alarms_that_always_come_damaged_never_pass_for_a_lacking_command(string chip, int command)
    {
        var (reader, pack) = (ScriptedLine.Reader(chip), new FramedPack(chip));
        var line = new ScriptedLine(request => (pack with { Ignored = [command] }).Answer(request) is [_, ..] answer ? answer : pack.Answer(request)[..^1]);
        for (var i = 0; i < 10; i++)
            Assert.Throws<GlitchException>(() => reader.Read(line, BmsDetail.Whole));
    }

    [Fact]
    public void A_command_that_is_refused_as_unknown_is_lacking_at_no_cost()
    {
        var pack = new FramedPack("pylontech") { Ignored = [0x93] };
        var line = new ScriptedLine(request => pack.Answer(request) is [_, ..] answer ? answer : pack.AsciiFrame([], code: 4));
        Assert.Equal((null, 0), (line.Read("pylontech")!.Serial, line.Timeouts));
    }

    [Fact]
    public void A_jbd_board_need_not_give_its_model_but_must_give_its_cells()
    {
        Assert.True(new ScriptedLine(new FramedPack("jbd") { Ignored = [5] }.Answer).Read("jbd", BmsDetail.First) is { Model: null, Series: 5 });
        Assert.Throws<GlitchException>(() => new ScriptedLine(new FramedPack("jbd") { Ignored = [4] }.Answer).Read("jbd"));
    }

    [Theory]
    [MemberData(nameof(Chips))]
    public void Bytes_that_newer_firmware_adds_change_nothing(string chip) =>
        AssertReadsAsUsual(chip, new ScriptedLine(new FramedPack(chip) { Edit = data => [.. data, 0, 0, 0, 0] }.Answer));

    [Theory]
    [MemberData(nameof(Chips))]
    public void A_board_with_no_thermistor_gives_its_own_temperature_or_none(string chip) =>
        Assert.Equal(chip == "jk" ? 77 : null, new ScriptedLine(new FramedPack(chip) { SensorsC = [] }.Answer).Read(chip)!.Reading.TemperatureC);

    [Theory]
    [MemberData(nameof(Chips))]
    public void Large_capacities_and_currents_do_not_overflow(string chip)
    {
        foreach (var deciAmps in new[] { 2500, -2500 })
        {
            var pack = new ScriptedLine(new FramedPack(chip) { FullAh = 280, DeciAmps = deciAmps }.Answer).Read(chip)!;
            Assert.Equal((deciAmps / 10, 280), (pack.Reading.CurrentA, pack.FullAh ?? 2 * pack.RemainingAh));
        }
    }

    [Theory]
    [InlineData(400)]
    [InlineData(-400)]
    public void An_older_jk_board_gives_its_current_from_an_offset(int deciAmps) =>
        Assert.Equal(deciAmps / 10, new ScriptedLine(new FramedPack("jk") { JkVersion = 0, DeciAmps = deciAmps }.Answer).Read("jk")!.Reading.CurrentA);

    [Fact]
    public void A_jk_current_whose_form_is_unknown_is_not_guessed() =>
        Assert.Throws<GlitchException>(() => new ScriptedLine(new FramedPack("jk") { Edit = data => data[..^2] }.Answer).Read("jk"));

    [Fact]
    public void The_jk_password_is_not_kept() =>
        Assert.DoesNotContain((byte)0xB2, GaugeActors.Devices.Jk.JkFrames.Ask(new ScriptedLine(new FramedPack("jk").Answer))!.Keys);

    [Fact]
    public void A_daly_board_is_given_time_between_commands()
    {
        var line = new ScriptedLine(new FramedPack("daly").Answer);
        line.Read("daly");
        Assert.Equal(Enumerable.Repeat(TimeSpan.FromMilliseconds(20), 6), line.Pauses);
    }

    [Fact]
    public void A_frame_with_a_good_sum_and_a_wrong_length_is_never_used()
    {
        var pack = new FramedPack("pace");
        byte[] data = [];
        new ScriptedLine((pack with { Edit = sent => data = sent }).Answer).Read("pace", BmsDetail.Current);
        Assert.Throws<GlitchException>(() => new ScriptedLine(_ => pack.AsciiFrame(data, lengthError: 2)).Read("pace", BmsDetail.Current));
    }

    [Theory]
    [MemberData(nameof(Chips))]
    public void An_endless_or_oversized_answer_is_dropped_at_the_limit(string chip)
    {
        byte[][] starts = [[], [0xDD, 3, 0, 0xFF], [0x4E, 0x57, 0xFF, 0xFF], [.. "~250146004FFE"u8]];
        foreach (var (start, filler) in starts.SelectMany(start => new byte[] { 0, (byte)'0', 0xA5, 0xDD }.Select(filler => (start, filler))))
        {
            var line = new ScriptedLine(_ => start.Concat(Enumerable.Repeat(filler, int.MaxValue - start.Length)), pieceSize: 64);
            Assert.Contains("does not end", Assert.Throws<GlitchException>(() => line.Read(chip)).Message);
            Assert.Equal(FrameReader.MostBytes, line.BytesRead);
        }
    }

    private static void AssertReadsAsUsual(string chip, ScriptedLine line) => Assert.Equal(
        JsonSerializer.Serialize(new ScriptedLine(new FramedPack(chip).Answer).Read(chip, BmsDetail.First)),
        JsonSerializer.Serialize(line.Read(chip, BmsDetail.First)));
}
