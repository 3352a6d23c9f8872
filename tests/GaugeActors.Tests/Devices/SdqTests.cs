using GaugeActors.Buses;
using GaugeActors.Devices;
using GaugeActors.Devices.Sdq;
using GaugeActors.Simulation;

namespace GaugeActors.Tests.Devices;

public class SdqTests
{
    private readonly MonitorRack _rack = new("bq2023");

    private SimulatedSdqLine Line => (SimulatedSdqLine)_rack.Line;

    [Theory]
    [InlineData("021CB801000000", 0xA2)]
    [InlineData("313233343536373839", 0xA1)]
    [InlineData("F00201", 0x42)]
    [InlineData("F00601", 0x79)]
    public void The_driver_and_the_simulator_each_give_the_published_CRC(string hex, byte crc) =>
        Assert.Equal((crc, crc), (SdqBytes.Crc(Convert.FromHexString(hex)), SimulatedSdqExchange.Crc(Convert.FromHexString(hex))));

    [Fact]
    public void The_simulator_answers_a_read_with_its_CRC_and_the_registers_and_refuses_to_write_flash()
    {
        _rack.AddPack().Counts = (0x1234, 0x5678);
        Line.Connect(default);
        var reply = Line.Transfer([0xCC, 0xF0, 0x06, 0x01], 12)!;
        Assert.Equal("79" + "000000000000" + "34127856", Convert.ToHexString(reply, 0, 11));
        Assert.Equal(0, SdqBytes.Crc(reply.AsSpan(1)));
        Assert.Throws<SimulationException>(() => Line.Transfer([0xCC, 0x0F, 0x20, 0x00, 0x41], 2));
    }

    [Fact]
    public async Task Several_chips_on_one_line_are_refused_with_their_ROMs_unless_the_bay_names_one()
    {
        var chips = Enumerable.Range(0, 9).Select(_ => _rack.AddPack(channel: 0)).ToList();
        chips[6].Counts = (7, 11);
        var refusal = await Assert.ThrowsAsync<ChipRefusedException>(_rack.Driver().IdentifyAsync);
        Assert.StartsWith($"9 chips share this line: {string.Join(", ", chips.Select(chip => chip.Id).Order())}.", refusal.Message);

        var driver = _rack.Driver(settings: new() { Rom = chips[6].Id.ToLowerInvariant() });
        Assert.Equal(chips[6].Id, await driver.IdentifyAsync());
        await driver.SetUpAsync();
        Assert.True(await driver.ReadAsync() is { Counters: { Charge: 7, Discharge: 11, ResetFlag: true }, TemperatureC: 25.1 });

        _rack.Rig.Bays.ElementAt(6).Pull();
        await Assert.ThrowsAsync<PackGoneException>(driver.ReadAsync);
        Assert.Null(await driver.IdentifyAsync());
    }

    [Fact]
    public async Task Noise_gives_no_wrong_count_and_no_phantom_pack()
    {
        var chip = _rack.AddPack();
        chip.Counts = (0x00FF, 0x8000);
        Line.GlitchRate = 0.02;
        var driver = await _rack.SetUpAsync();
        for (var round = 0; round < 500; round++)
        {
            Assert.Equal(chip.Id, await driver.IdentifyAsync());
            Assert.True((await driver.ReadAsync()).Counters is { Charge: 0x00FF, Discharge: 0x8000 });
        }

        Assert.True(Line.Glitches > 50);
    }

    [Fact]
    public async Task The_rollover_flags_are_not_believed_after_power_up()
    {
        _rack.AddPack();
        var driver = _rack.Driver();
        await driver.IdentifyAsync();
        Assert.Equal(0, (await driver.SetUpAsync()).SecondsSinceMaintenance);
    }

    [SkippableFact]
    public async Task On_a_pseudo_terminal_a_pack_is_found_read_and_missed()
    {
        var chip = _rack.AddPack();
        chip.Counts = (0x1234, 0x5678);
        Line.Connect(default);
        using var terminal = Terminals.Open((character, baud) => [Hear(character, baud)]);
        using var port = Ports.Open(new BusOptions { Kind = BusKind.SdqUart, Port = terminal.Path }, _ => null!);
        var driver = await _rack.SetUpAsync(port);
        Assert.Equal(chip.Id, await driver.IdentifyAsync());
        Assert.True((await driver.ReadAsync()).Counters is { Charge: 0x1234, Discharge: 0x5678 });

        _rack.Rig.Bays.Single().Pull();
        Assert.Null(await driver.IdentifyAsync());
    }

    // A pulse that is neither a reset nor a slot holds the line low, which the host reports.
    private byte Hear(byte character, int baud)
    {
        var microseconds = (1 + int.TrailingZeroCount(character | 0x100)) * 1e6 / baud;
        if (microseconds is >= 480 and <= 960)
            return Line.Reset() ? (byte)(character & 0xE0) : character;
        if (microseconds is not (< 15 or (>= 60 and <= 120)))
            return 0x00;

        bool[] slot = [microseconds < 15];
        Line.Exchange(slot);
        return slot[0] ? character : (byte)(character & 0xFC);
    }
}
