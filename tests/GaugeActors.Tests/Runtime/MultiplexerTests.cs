using GaugeActors.Buses;
using GaugeActors.Configuration;
using GaugeActors.Devices;
using GaugeActors.Simulation;

namespace GaugeActors.Tests.Runtime;

/// <summary>Sixteen Smart Batteries at one address, each at its own temperature, behind two multiplexers.</summary>
public sealed class MultiplexerTests
{
    private readonly SimulatedRig _rig = new(new VirtualClock());
    private readonly SimulatedI2cBus _bus;

    public MultiplexerTests()
    {
        _bus = _rig.AddI2cBus("i2c");
        for (var index = 1; index <= 16; index++)
        {
            var cell = new ModelCell(_rig.Clock);
            cell.SetTemperature(index);
            ((SimulatedSbs)_rig.AddBay($"B{index}", _bus, "sbs").Insert(cell)).SupportsPec = index % 2 == 0;
        }
    }

    [Fact]
    public async Task No_reading_crosses_bays_through_resets_noise_and_channels_left_on()
    {
        (_bus.Multiplexer(0x70).Channels, _bus.Multiplexer(0x71).Channels, _bus.GlitchRate) = (0x81, 0xFF, 0.02);
        var (random, resets) = (new Random(1), 0);
        _bus.BeforeTransfer = _ =>
        {
            if (random.Next(1000) == 0)
                _bus.Multiplexer(0x70 + resets++ % 2).Reset();
        };
        await using var station = await VirtualStation.StartAsync(_rig);
        var seen = new List<PackStatus>();
        station.Updated += update => seen.Add(update.Pack);
        station.Run(Minutes(20));

        Assert.InRange(resets, 50, int.MaxValue);
        Assert.Equal(16, station.Packs.Count(pack => !pack.Stale));
        Assert.All(seen, pack =>
        {
            var number = Math.Round(pack.TemperatureC!.Value);
            Assert.Equal(($"B{number}", $"sbs-Simulated-20240315-{(int)number:X4}"), (pack.Bay, pack.Id));
        });
    }

    [Fact]
    public async Task A_missing_multiplexer_faults_its_own_bays_only_until_it_is_back()
    {
        await using var station = await VirtualStation.StartAsync(_rig);
        station.Run(Seconds(5));
        _bus.Multiplexer(0x71).IsUnplugged = true;
        station.Run(Minutes(2));
        Assert.Equal(8, station.Bays.Count(bay => bay.State == BayState.Occupied));
        Assert.Equal(8, station.Bays.Count(bay => bay.State == BayState.Faulted && bay.Fault!.Contains("multiplexer at 71 does not answer")));

        _bus.Multiplexer(0x71).IsUnplugged = false;
        station.Run(Minutes(5));
        Assert.Equal(16, station.Packs.Count(pack => !pack.Stale));
    }

    [Fact]
    public async Task A_bay_wired_straight_to_the_bus_is_read_with_every_channel_off()
    {
        _rig.AddBay("straight", _bus, "ina228").Insert(new ModelCell(_rig.Clock));
        await using var station = await VirtualStation.StartAsync(_rig);
        var channelsOn = new List<int>();
        _bus.BeforeTransfer = register => channelsOn.AddRange(register == 0x05 ? [_bus.Multiplexer(0x70).Channels | _bus.Multiplexer(0x71).Channels] : []);
        station.Run(Seconds(10));
        Assert.Equal(17, station.Packs.Count);
        Assert.Equal([0], channelsOn.Distinct());
    }

    [Fact]
    public async Task A_bay_that_shares_its_address_with_one_wired_straight_is_refused()
    {
        _rig.Bays.Last().Options.Mux = null;
        await using var station = await VirtualStation.StartAsync(_rig);
        station.Run(Seconds(10));
        Assert.Equal(("B16", "sbs-Simulated-20240315-0010"), (station.Packs.Single().Bay, station.Packs.Single().Id));
        Assert.Equal(15, station.Bays.Count(bay => bay.Fault?.Contains("wired straight") == true));
    }

    [Fact]
    public void A_transaction_costs_two_to_five_one_byte_transfers_and_a_reset_in_it_is_a_glitch()
    {
        var port = Ports.Open(OptionsLoader.Load(null, _rig.Configure), _bus.Name);
        long Cost(int channel, int address)
        {
            var before = _bus.Transfers;
            port.Connect(new Route(channel, address));
            port.Release();
            return _bus.Transfers - before;
        }

        Assert.Equal([5, 2, 3, 5], [Cost(0, 0x70), Cost(0, 0x70), Cost(1, 0x70), Cost(1, 0x71)]);
        port.Connect(new Route(1, 0x71));
        _bus.Multiplexer(0x71).Reset();
        Assert.Throws<GlitchException>(port.Release);
    }
}
