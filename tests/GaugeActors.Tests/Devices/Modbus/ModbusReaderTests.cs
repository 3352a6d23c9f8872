using GaugeActors.Configuration;
using GaugeActors.Devices;
using GaugeActors.Devices.Bms;
using GaugeActors.Devices.Modbus;
using static GaugeActors.Tests.Devices.Modbus.ScriptedLine;

namespace GaugeActors.Tests.Devices.Modbus;

public class ModbusReaderTests
{
    private static readonly RegisterMap PaceMap = MapFile.Shipped("pace-modbus")!, Meter = Map("current-a { register = 0 }, voltage-v { register = 10 }");

    // The examples of functions 03 and 04 at simplymodbus.ca.
    [Theory]
    [InlineData("current-a { register = 107, type = int16, scale = 0.01 }, voltage-v { register = 108, scale = 0.01 }, cycles.register = 109", "1103006B00037687", "110306AE415652434049AD", -209.27)]
    [InlineData("table = input, current-a.register = 8", "110400080001B298", "110402000AF8F4", 10)]
    public void Published_frames_are_sent_and_understood(string map, string request, string answer, double amps)
    {
        using var line = new ScriptedLine(_ => Convert.FromHexString(answer));
        Assert.Equal(amps, line.Read(Map(map), address: 17)!.Reading.CurrentA);
        Assert.Equal(request, Convert.ToHexString(Assert.Single(line.Requests)));
        Assert.InRange(line.LastPause.TotalMilliseconds, 4, 4.1);
    }

    [Fact]
    public void A_pace_pack_is_read_whole_though_it_lacks_the_boards_serial_number()
    {
        using var line = Device(Pace());
        var pack = line.Read(PaceMap)!;
        Assert.Equal((-12.34, 49.5, 22.5, true, true), (pack.Reading.CurrentA, pack.Reading.VoltageV, pack.Reading.TemperatureC, pack.Reading.IsChargeSwitchOn, pack.Reading.IsDischargeSwitchOn));
        Assert.Equal((61, 99, 61, 100, 105, 42, 15, "PK24A0917"), (pack.SocPercent, pack.HealthPercent, pack.RemainingAh, pack.FullAh, pack.DesignAh, pack.Cycles, pack.Series, pack.Serial));
        Assert.Equal(Enumerable.Repeat(3.3, 15), pack.Reading.CellVoltagesV!);
        Assert.Empty(pack.Reading.Alarms!);
        Assert.All(line.Requests, request => Assert.Equal(3, request[1]));
    }

    [Fact]
    public void The_current_takes_one_request()
    {
        using var line = Device(Pace());
        var reading = line.Read(PaceMap, BmsDetail.Current)!.Reading;
        Assert.Equal(new Reading { CurrentA = -12.34, VoltageV = 49.5 }, reading);
        Assert.Single(line.Requests);
    }

    [Theory]
    [InlineData(0x0100, "", 0.0)]
    [InlineData(0x0200, "OverTemperature", null)]
    [InlineData(0x0045, "OverVoltage ShortCircuit", null)]
    public void A_bit_raises_an_alarm_or_only_stops_the_charge(ushort bits, string alarms, double? requestedA)
    {
        using var line = Device(new(Pace()) { [10] = bits });
        var reading = line.Read(PaceMap)!.Reading;
        Assert.Equal((alarms, requestedA), (string.Join(' ', reading.Alarms!), reading.RequestedCurrentA));
    }

    [Theory]
    [InlineData("type = int32, scale = 0.001", 0xFFFE, 0x7960, -100.0)]
    [InlineData("type = uint32, scale = 0.001, word-order = low-first", 0x86A0, 1, 100.0)]
    [InlineData("type = float32", 0xC148, 0, -12.5)]
    [InlineData("scale = -0.1, offset = 3000", 30_050, 0, -5.0)]
    [InlineData("type = int16, absent = 0x8000", 0x8000, 0, null)]
    public void A_number_follows_its_type(string keys, ushort first, ushort second, double? amps)
    {
        using var line = Device(new() { [0] = first, [1] = second });
        var reading = line.Read(Map($"current-a {{ register = 0, {keys} }}"))!.Reading;
        Assert.Equal(new Reading { CurrentA = amps }, reading);
    }

    [Fact]
    public void An_array_is_read_only_as_far_as_its_count()
    {
        var map = Map("current-a.register = 0, cell-voltages-v { register = 2, count = 8, count-register = 1, scale = 0.001 }");
        var registers = new Dictionary<int, ushort> { [0] = 0, [1] = 2, [2] = 3301, [3] = 3302 };
        using var line = Device(registers);
        Assert.Equal([3.301, 3.302], line.Read(map)!.Reading.CellVoltagesV!);
        registers[1] = 9;
        Assert.Contains("count of 9", Assert.Throws<GlitchException>(() => line.Read(map)).Message);
    }

    [Theory]
    [InlineData("", "0+1 2+4")]
    [InlineData("largest-gap = 1", "0+6")]
    [InlineData("most-registers = 3", "0+1 2+2 4+2")]
    public void Neighbours_share_a_request_and_no_value_is_split(string keys, string requests)
    {
        using var line = Device(Enumerable.Range(0, 6).ToDictionary(register => register, _ => (ushort)0));
        line.Read(Map($"current-a.register = 0, temperatures-c {{ register = 2, count = 2, type = float32 }}\n{keys}"));
        Assert.Equal(requests, string.Join(' ', line.Requests.Select(request => $"{request[3]}+{request[5]}")));
    }

    [Fact]
    public void An_exception_answer_names_the_register()
    {
        using var line = Device(new() { [0] = 1 });
        Assert.Contains("holding register 10: it has no such address", Assert.Throws<ChipRefusedException>(() => line.Read(Meter)).Message);
    }

    [Fact]
    public void A_late_answer_of_the_same_length_is_not_taken_for_the_next_requests()
    {
        var (registers, late, asked) = (new Dictionary<int, ushort> { [0] = 5, [10] = 48 }, Array.Empty<byte>(), 0);
        using var line = new ScriptedLine(request =>
        {
            // The voltage comes only after the next request, which the busy device misses.
            var answer = ++asked == 3 ? late : Serve(registers, request);
            late = answer;
            return asked == 2 ? [] : answer;
        });
        Assert.Throws<GlitchException>(() => line.Read(Meter));
        Assert.Equal(new Reading { CurrentA = 5, VoltageV = 48 }, line.Read(Meter)!.Reading);
    }

    [Fact]
    public void A_silent_device_costs_one_request_each_time()
    {
        using var line = new ScriptedLine(_ => []);
        Assert.Null(line.Read(PaceMap) ?? line.Read(PaceMap));
        Assert.Equal(2, line.Requests.Count);
    }

    [Fact]
    public void An_echo_stray_bytes_another_devices_answer_and_pieces_change_nothing()
    {
        var random = new Random(1);
        for (var run = 0; run < 500; run++)
        {
            var registers = new Dictionary<int, ushort> { [0] = (ushort)random.Next(10_000), [10] = (ushort)random.Next(2000) };
            byte[] Noisy(byte[] request) => [.. random.Next(2) == 0 ? request : [], .. Noise(random, 6), .. ModbusFrames.Rtu(2, [3, 2, 0, 7]), .. Serve(registers, request)];
            using var line = new ScriptedLine(Noisy, run % 2 == 0 ? 9600 : null) { PieceBytes = random.Next(1, 9) };
            Assert.Equal(new Reading { CurrentA = registers[0], VoltageV = registers[10] }, line.Read(Meter, isRtuOverTcp: true)!.Reading);
        }
    }

    [Fact]
    public void An_rtu_answer_with_any_bit_wrong_is_never_used() => Assert.All(Enumerable.Range(0, 7 * 8), bit =>
    {
        using var line = new ScriptedLine(request => Flip(Serve(new() { [0] = 5, [10] = 48 }, request), bit));
        Assert.Null(ReadOrNull(line, Meter));
    });

    [Fact]
    public void A_tcp_answer_with_any_bit_of_its_header_wrong_is_never_used()
    {
        static byte[] Answer(byte[] request) => [request[0], request[1], 0, 0, 0, 5, 1, 3, 2, 0, 9];
        using var sound = new ScriptedLine(Answer, baud: null);
        Assert.Equal(9, sound.Read(Meter)!.Reading.CurrentA);
        Assert.Equal("00000006010300000001", Convert.ToHexString(sound.Requests[0][2..]));
        Assert.All(Enumerable.Range(0, 9 * 8), bit =>
        {
            using var line = new ScriptedLine(request => Flip(Answer(request), bit), baud: null);
            Assert.Null(ReadOrNull(line, Meter));
        });
    }

    [Fact]
    public void Random_bytes_give_no_reading_and_no_other_error()
    {
        var random = new Random(2);
        for (var run = 0; run < 1000; run++)
        {
            using var line = new ScriptedLine(_ => [.. Noise(random, run % 100 < 2 ? 6000 : 60).Select(code => (byte)(run % 3 == 0 ? code % 5 : code))], run % 2 == 0 ? 9600 : null);
            Assert.Null(ReadOrNull(line, PaceMap));
        }
    }

    [Fact]
    public void A_set_point_is_rounded_down_by_less_than_a_step()
    {
        var random = new Random(3);
        for (var run = 0; run < 2000; run++)
        {
            var field = new NumberField { Register = 0, Type = (NumberType)random.Next(5), Scale = Math.Pow(10, -random.Next(3)), Offset = -random.Next(3) };
            var (order, value) = ((WordOrder)random.Next(2), 300 * random.NextDouble());
            Assert.InRange(RegisterNumbers.Decode(field, order, RegisterNumbers.Encode(field, order, value))!.Value, value - field.Scale, value + 1e-6);
        }
    }

    private static RegisterMap Map(string text) => MapFile.Parse(text, "test.conf");

    private static ScriptedLine Device(Dictionary<int, ushort> registers) => new(request => Serve(registers, request));

    private static byte[] Noise(Random random, int most) => [.. Enumerable.Range(0, random.Next(most)).Select(_ => (byte)random.Next(256))];

    private static byte[] Flip(byte[] frame, int bit) => [.. frame.Select((code, at) => at == bit / 8 ? (byte)(code ^ (1 << (bit % 8))) : code)];

    private static BmsValues? ReadOrNull(ScriptedLine line, RegisterMap map)
    {
        try
        {
            return line.Read(map);
        }
        catch (GlitchException)
        {
            return null;
        }
    }
}
