using GaugeActors.Gauging;
using GaugeActors.Simulation;

namespace GaugeActors.Tests.Devices;

/// <summary>The simulated TWL6030, Smart Battery and multiplexer, against fixed bytes. No driver is involved.</summary>
public sealed class SimulatedI2cChipTests
{
    private readonly VirtualClock _clock = new();
    private readonly SimulatedRig _rig;
    private readonly SimulatedI2cBus _bus;

    public SimulatedI2cChipTests()
    {
        _rig = new SimulatedRig(_clock);
        _bus = _rig.AddI2cBus("i2c");
        _bus.Connect(default);
    }

    [Fact]
    public void A_twl6030_calibrates_for_eight_periods_and_then_counts_with_its_offset()
    {
        var chip = Insert("twl6030", -1320 * 6.2 / 8192, 3.841);
        chip.OffsetMicrovolts = -3 * 62_000.0 / 8192;
        Transfer(0x49, "90A0");
        Transfer(0x49, "C002");
        _clock.Advance(Seconds(1.9));
        Assert.Equal("02", Transfer(0x49, "C0", 1));
        _clock.Advance(Seconds(60.1));
        Assert.Equal("00" + "F00000" + "B027FBFF" + "FD03" + "D53A", Transfer(0x49, "C0", 12));

        Transfer(0x49, "C001");
        _clock.Advance(Seconds(1));
        Assert.Equal("01F00000B027FBFF", Transfer(0x49, "C0", 8));
        Transfer(0x49, "C004");
        Assert.Equal(new string('0', 20), Transfer(0x49, "C0", 10));
    }

    [Fact]
    public void A_smart_battery_sends_known_bytes_and_codes()
    {
        Insert("sbs", -0.5, 12);
        Assert.Equal(("E02EE2", "0CFE59"), (Transfer(0x0B, "09", 3), Transfer(0x0B, "0A", 3)));
        Assert.Equal(("044C494F4E31", "FFFF"), (Transfer(0x0B, "22", 6), Transfer(0x0B, "13", 2)));
    }

    [Theory]
    [InlineData("twl6030", 0x49, "C040", 0)]
    [InlineData("twl6030", 0x49, "C400", 0)]
    [InlineData("twl6030", 0x49, "9030", 0)]
    [InlineData("twl6030", 0x49, "C0", 13)]
    [InlineData("twl6030", 0x48, "C0", 1)]
    [InlineData("sbs", 0x0B, "03008027", 0)]
    [InlineData("sbs", 0x0B, "09", 4)]
    [InlineData("sbs", 0x0B, "50", 2)]
    public void What_a_chip_would_not_forgive_is_a_violation(string name, int address, string write, int read)
    {
        if (Insert(name, 0, 4) is SimulatedTwl6030 counter)
            counter.IsEnabled = true;
        Assert.Throws<SimulationException>(() => Transfer(address, write, read));
        Assert.Single(_rig.Violations);
    }

    [Fact]
    public void A_multiplexer_connects_the_channels_that_are_on_and_two_chips_at_once_are_a_violation()
    {
        Insert("sbs", 0, 12);
        Insert("sbs", 0, 4.096);
        Assert.Null(Transfer(0x0B, "09", 2));
        Transfer(0x70, "02");
        Assert.Equal(("02", "0010"), (Transfer(0x70, "", 1), Transfer(0x0B, "09", 2)));
        Transfer(0x70, "03");
        Assert.Contains("both answer", Assert.Throws<SimulationException>(() => Transfer(0x0B, "09", 2)).Message);
    }

    [Fact]
    public void A_bus_seats_sixty_four_chips_of_one_address()
    {
        var places = Enumerable.Range(0, 64).Select(index => _rig.AddBay($"B{index}", _bus, "sbs").Options).ToList();
        Assert.Equal(64, places.DistinctBy(bay => (bay.Mux!.Address, bay.Mux.Channel)).Count());
        Assert.Throws<InvalidOperationException>(() => _rig.AddBay("B64", _bus, "sbs"));
    }

    private SimulatedChip Insert(string chip, double amps, double volts)
    {
        var bay = _rig.AddBay($"B{_rig.Bays.Count()}", _bus, chip);
        bay.Options.SenseMilliohms = 10;
        return bay.Insert(new LoggedCell(_clock, [new LogRow(0, amps, volts, 25), new LogRow(3600, amps, volts, 25)]));
    }

    private string? Transfer(int address, string write, int read = 0)
    {
        var reply = new byte[read];
        return _bus.TryTransfer(address, Convert.FromHexString(write), reply) ? Convert.ToHexString(reply) : null;
    }
}
