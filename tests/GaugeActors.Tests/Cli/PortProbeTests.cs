using GaugeActors.Cli;
using GaugeActors.Cli.BringUp;
using GaugeActors.Configuration;
using GaugeActors.Devices;
using GaugeActors.Devices.Bms;
using GaugeActors.Gauging;
using GaugeActors.Tests.Devices.Bms;

namespace GaugeActors.Tests.Cli;

public sealed class PortProbeTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly List<ScriptedLine> _lines = [];

    public void Dispose() => _folder.Dispose();

    [SkippableFact]
    public async Task A_sleeping_board_behind_an_echoing_adapter_is_found_on_a_real_port()
    {
        var (pack, request, isAwake) = (new FramedPack("jbd") { CellsMv = [3900, 3910, 3920] }, new List<byte>(), false);
        using var port = Terminals.Open((next, baud) =>
        {
            request.Add(next);
            if (baud != 9600 || pack.Answer([.. request.TakeLast(7)]) is not [_, ..] answer)
                return [next];
            (var wasAwake, isAwake) = (isAwake, true);
            return wasAwake ? [next, .. answer] : [next];
        });

        var probe = await Command.RunAsync("probe", "--port", port.Path);

        Assert.True(probe.Status == 0, probe.Error);
        Assert.Contains("# Found jbd at 9600 baud.", probe.Out);
        var station = Load(probe.Out);
        Assert.Equal((BusKind.Serial, port.Path, 9600), (station.Buses["line"].Kind, station.Buses["line"].Port, station.Buses["line"].Baud));
        Assert.True(station.Cells[station.Bays["B1"].Cell] is { Series: 3, CapacityAh: 50, Chemistry: Chemistry.Nmc });
    }

    [Theory]
    [InlineData("jbd", 9600, null)]
    [InlineData("jk", 115_200, null)]
    [InlineData("daly", 9600, 16)]
    [InlineData("pylontech", 115_200, 2)]
    [InlineData("pylontech", 9600, 17)]
    [InlineData("pace", 9600, 7)]
    public void Each_protocol_is_found_at_its_speed_and_address(string chip, int baud, int? address)
    {
        var pack = new FramedPack(chip) { Address = address ?? 1 };
        var probe = Probe((request, speed) => speed == baud ? pack.Answer(request) : []);

        var station = Load(probe.Out);
        var bay = Assert.Single(station.Bays.Values);
        Assert.Equal((0, chip, address, baud), (probe.Status, bay.Chip, bay.Address, station.Buses[bay.Bus].Baud));
        Assert.True(station.Cells[bay.Cell] is { Series: 5, CapacityAh: 50, Chemistry: Chemistry.Lfp });
        Assert.Contains("are a guess", probe.Out);
        Assert.DoesNotContain("opensesame", probe.Out);
    }

    [Fact]
    public void A_pack_with_a_shipped_register_map_is_found()
    {
        int[] registers = [0, 5280, 50, 100, 5000, 10_000, 10_000, .. new int[8], .. Enumerable.Repeat(3300, 16), .. Enumerable.Repeat(250, 6), .. new int[256]];
        byte[] Answer(byte[] request, int baud)
        {
            if (request is not [5, 3, 0, var first, 0, var count, _, _])
                return [];
            byte[] frame = [5, 3, (byte)(2 * count), .. registers.Skip(first).Take(count).SelectMany(word => new[] { (byte)(word >> 8), (byte)word })];
            var crc = frame.Aggregate(0xFFFF, (sum, next) => Enumerable.Range(0, 8).Aggregate(sum ^ next, (bits, _) => bits >> 1 ^ (bits & 1) * 0xA001));
            return [.. frame, (byte)crc, (byte)(crc >> 8)];
        }

        var station = Load(Probe(Answer).Out);
        var bay = Assert.Single(station.Bays.Values);
        Assert.Equal(("pace-modbus", 5, 16, 100), (bay.Chip, bay.Address, station.Cells[bay.Cell].Series, station.Cells[bay.Cell].CapacityAh));
    }

    [Fact]
    public void Every_pack_on_a_line_gets_a_bay_and_alike_packs_share_a_cell()
    {
        FramedPack[] packs = [new("pace") { Address = 3 }, new("pace") { Address = 4, FullAh = 100 }, new("pace") { Address = 15 }];
        var station = Load(Probe((request, _) => packs.SelectMany(pack => pack.Answer(request))).Out);
        Assert.Equal([(3, 50), (4, 100), (15, 50)], station.Bays.Values.Select(bay => (bay.Address, station.Cells[bay.Cell].CapacityAh)).Order());
        Assert.Equal(2, station.Cells.Count);
    }

    [Fact]
    public void A_silent_line_is_given_up_within_half_a_minute()
    {
        var probe = Probe((_, _) => []);
        Assert.Equal((1, ""), (probe.Status, probe.Out));
        Assert.Contains("No pack was found", probe.Error);
        Assert.InRange(_lines.Sum(line => line.Timeouts) * 0.22, 10, 30);
    }

    [Fact]
    public void A_board_that_can_not_be_believed_is_named_with_the_reason()
    {
        var probe = Probe((request, _) => new FramedPack("jbd") { CellsMv = [0, 0, 0] }.Answer(request));
        Assert.Equal((1, ""), (probe.Status, probe.Out));
        Assert.Contains("jbd at 9600 baud: The pack says that it is at 0.00 V.", probe.Error);
    }

    [Fact]
    public void Text_from_a_pack_stays_text()
    {
        const string Port = "/dev/a \"b\" \\ #${c}";
        var values = new BmsValues(new Reading { VoltageV = 13.2 }) { Model = "x\"\"\" ${y} }\ngauge-actors.timers.update = 7s\r{\u2028{\u0085{" };
        var station = Load(string.Join('\n', FoundStation.Lines(Port, [new FoundPack(ChipKind.Find("jbd")!, 9600, null, values)])));
        Assert.Equal((Port, TimeSpan.FromMinutes(1)), (station.Buses["line"].Port, station.Timers.Update));
    }

    [Fact]
    public async Task A_missing_port_is_named()
    {
        var probe = await Command.RunAsync("probe", "--port", _folder["absent"]);
        Assert.Equal(1, probe.Status);
        Assert.Contains(_folder["absent"], probe.Error.Split("error:")[1]);
    }

    [Theory]
    [InlineData("probe")]
    [InlineData("probe --port a --config b")]
    public async Task It_takes_either_a_port_or_a_configuration(string line)
    {
        var probe = await Command.RunAsync(line.Split(' '));
        Assert.Equal((2, "error: Give either --config or --port."), (probe.Status, probe.Error.Trim()));
    }

    private Command Probe(Func<byte[], int, IEnumerable<byte>> answer)
    {
        ScriptedLine Open(int baud)
        {
            _lines.Add(new ScriptedLine(request => answer(request, baud)));
            return _lines[^1];
        }

        using StringWriter output = new(), error = new();
        var status = ProbeCommand.Scan("/dev/ttyUSB0", new PortScan(Open, CancellationToken.None), new Terminal(output, error));
        return new Command(status, output.ToString(), error.ToString());
    }

    private GaugeActorsOptions Load(string hocon)
    {
        File.WriteAllText(_folder["found.conf"], hocon);
        return ConfigFile.Options(_folder["found.conf"]);
    }
}
