using GaugeActors.Devices;
using GaugeActors.Devices.I2c;
using GaugeActors.Devices.Sbs;
using GaugeActors.Simulation;

namespace GaugeActors.Tests.Devices;

public sealed class SmartBatteryChargerTests : IDisposable
{
    private readonly Wire _wire = new();
    private readonly VirtualClock _clock = new();
    private readonly SimulatedRig _rig;
    private readonly SimulatedI2cBus _bus;
    private readonly SimulatedBay _bay;
    private readonly ModelCell _cell;

    public SmartBatteryChargerTests()
    {
        _rig = new SimulatedRig(_clock);
        _bus = _rig.AddI2cBus("i2c");
        _bay = _rig.AddBay("A1", _bus, "sbs");
        _cell = new ModelCell(_clock, series: 3);
        _bay.Insert(_cell);
    }

    [Theory]
    [InlineData(2, 12.6, "140000 153831 14D007")]
    [InlineData(1.001, 4.2009, "140000 156810 14E903")]
    [InlineData(65.535, double.PositiveInfinity, "140000 15FEFF 14FEFF")]
    [InlineData(0, 0, "140000 150000")]
    [InlineData(0.0009, 12.6, "140000 150000")]
    [InlineData(-1, 12.6, "140000 150000")]
    [InlineData(2, double.NaN, "140000 150000")]
    public async Task Set_points_are_rounded_down_and_never_wrap(double amps, double volts, string writes) =>
        Assert.Equal(writes, await WritesAsync(Driver(_wire), amps, volts));

    [Fact]
    public async Task The_current_falls_before_the_voltage_changes_and_rises_after()
    {
        var driver = Driver(_wire);
        await WritesAsync(driver, 2, 12);
        Assert.Equal("14E803 153831", await WritesAsync(driver, 1, 12.6));
        Assert.Equal("15E02E 14D007", await WritesAsync(driver, 2, 12));
        Assert.Equal("15E02E 14D007", await WritesAsync(driver, 2, 12));
    }

    [Fact]
    public async Task After_a_lost_write_it_starts_from_no_current_and_a_stop_tries_both_commands()
    {
        var driver = Driver(_wire);
        await WritesAsync(driver, 1, 12);
        _wire.Refuses = 0x14;
        await Assert.ThrowsAsync<GlitchException>(() => WritesAsync(driver, 0, 0));
        Assert.Equal(["150000"], _wire.Writes);
        _wire.Refuses = null;
        Assert.Equal("140000 15E02E 14D007", await WritesAsync(driver, 2, 12));
    }

    [Fact]
    public async Task A_cancelled_call_sends_a_stop_but_no_charge()
    {
        var (driver, cancelled) = (Driver(_wire), new CancellationToken(canceled: true));
        await Assert.ThrowsAsync<OperationCanceledException>(() => driver.SetAsync(1, 12, cancelled));
        await driver.SetAsync(0, 0, cancelled);
        Assert.Equal(["140000", "150000"], _wire.Writes);
    }

    // The worked write in the MLX90614's data sheet.
    [Fact]
    public void A_write_carries_the_published_packet_error_code()
    {
        new SmbusDevice(_wire, 0x5A, usesPec: true).TryWriteWord(0x22, 0xC807);
        Assert.Equal((0x5A, "2207C848"), (_wire.Address, _wire.Writes.Single()));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task The_simulated_charger_follows_its_set_points_until_175_s_after_the_last(bool pec)
    {
        var charger = _bay.AddCharger(pec);
        await SetAsync(0.5, 12.6, pec);
        Assert.Equal(0.5, CurrentAfter(100));
        await SetAsync(1, 12.6, pec);
        Assert.Equal((1, 12.6, 1), (charger.CurrentA, charger.VoltageV, CurrentAfter(174)));
        Assert.Equal((0, false), (CurrentAfter(2), charger.IsOn));
        Assert.Empty(_rig.Violations);
    }

    [Fact]
    public async Task The_simulated_charger_holds_its_voltage_and_lets_go_of_a_pulled_pack()
    {
        _bay.AddCharger();
        await SetAsync(2, 11.3);
        Assert.InRange(CurrentAfter(60), 0.1, 1.5);
        Assert.Equal(11.3, _cell.VoltageV, 0.01);
        _bay.Pull();
        Assert.Equal(0, CurrentAfter(1));
    }

    [Fact]
    public async Task A_silent_charger_runs_on_and_a_stuck_one_ignores_a_stop()
    {
        var charger = _bay.AddCharger();
        await SetAsync(1, 12.6);
        charger.IsSilent = true;
        await Assert.ThrowsAsync<GlitchException>(() => SetAsync(0, 0));
        Assert.Equal(1, CurrentAfter(10));

        (charger.IsSilent, charger.StuckAtA) = (false, 1.5);
        await SetAsync(0, 0);
        Assert.Equal(1.5, CurrentAfter(300));
    }

    [Fact]
    public async Task Each_simulated_charger_is_behind_its_bays_channel()
    {
        var (first, second) = (_bay.AddCharger(), _rig.AddBay("A2", _bus, "sbs").AddCharger());
        _bus.Multiplexer().Channels = 0b10;
        await SetAsync(1, 12.6);
        Assert.Equal((false, true), (first.IsOn, second.IsOn));
    }

    public void Dispose() => _wire.Dispose();

    private static SmartBatteryCharger Driver(II2cBus bus, bool pec = false) => new(new DirectLink(bus), pec);

    private Task SetAsync(double amps, double volts, bool pec = false) => Driver(_bus, pec).SetAsync(amps, volts, CancellationToken.None);

    private double CurrentAfter(double seconds)
    {
        _clock.Advance(Seconds(seconds));
        _cell.CatchUp();
        return _cell.CurrentA;
    }

    private async Task<string> WritesAsync(SmartBatteryCharger driver, double amps, double volts)
    {
        _wire.Writes.Clear();
        await driver.SetAsync(amps, volts, CancellationToken.None);
        Assert.Equal(0x09, _wire.Address);
        return string.Join(' ', _wire.Writes);
    }

    private sealed class Wire : II2cBus
    {
        public List<string> Writes { get; } = [];

        public int Address { get; private set; }

        public byte? Refuses { get; set; }

        public bool TryTransfer(int address, ReadOnlySpan<byte> write, Span<byte> read)
        {
            if (write[0] == Refuses)
                return false;

            Address = address;
            Writes.Add(Convert.ToHexString(write));
            return true;
        }

        public void Connect(Route route)
        {
        }

        public void Release()
        {
        }

        public void Dispose()
        {
        }
    }
}
