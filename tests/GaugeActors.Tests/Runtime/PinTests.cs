namespace GaugeActors.Tests.Runtime;

public class PinTests
{
    private readonly Bench _bench = new(charge: 0.5);
    private readonly List<bool> _charger = [], _good = [], _low = [];

    public PinTests()
    {
        var pins = _bench.Bay.Options.Pins;
        (pins.ChargerEnable, pins.BatteryGood, pins.BatteryLow) = (new() { Write = _charger.Add }, new() { Write = _good.Add }, new() { Write = _low.Add });
    }

    private ChargerState? State => _bench.Station.Bays[0].Charger;

    [Fact]
    public async Task The_charger_and_the_load_are_off_until_the_insertion_reading_is_stored()
    {
        var pack = _bench.Bay.Pull()!;
        await using var bench = await _bench.StartAsync();
        bench.Run(Seconds(10));
        Assert.Equal((ChargerState.NoPack, false, false), (State, _charger.Single(), _good.Single()));

        var readBeforeEach = new List<bool>();
        bench.Bay.Options.Pins.ChargerEnable!.Write = bench.Bay.Options.Pins.BatteryGood!.Write = on => readBeforeEach.Add(on && bench.Rig.Store.Written > 1);
        bench.Bay.Insert(pack);
        bench.Run(Seconds(3));
        Assert.Equal([true, true], readBeforeEach);
        Assert.Equal(ChargerState.On, State);
    }

    [Fact]
    public async Task A_pack_charged_straight_after_its_unloaded_reading_gets_a_wider_margin_but_not_that_of_one_met_under_load()
    {
        await using var bench = await _bench.StartAsync();
        var relaxed = bench.Pack.MarginPercent!.Value;
        bench.Cell.StartCharge(1);
        bench.Run(Minutes(2));
        Assert.InRange(bench.Pack.MarginPercent!.Value, 1.4 * relaxed, 1.6 * relaxed);
        Assert.Null(bench.Pack.CapacityHealthPercent);
    }

    [Theory]
    [InlineData(50, 44, 40, ChargerState.TooHot)]
    [InlineData(-3, 1, 5, ChargerState.TooCold)]
    public async Task A_pack_outside_its_range_is_not_charged_until_it_is_well_inside(double outside, double barely, double well, ChargerState reason)
    {
        await using var bench = await _bench.StartAsync();
        foreach (var (celsius, expected) in new[] { (barely, ChargerState.On), (outside, reason), (barely, reason), (well, ChargerState.On) })
        {
            bench.Cell.SetTemperature(celsius);
            bench.Run(Minutes(1));
            Assert.Equal((expected, expected == ChargerState.On), (State, _charger[^1]));
        }
    }

    [Fact]
    public async Task An_order_makes_an_old_reading_no_fresher()
    {
        await using var bench = await _bench.StartAsync();
        bench.Cell.StartCharge(1);
        bench.Run(Seconds(110));
        bench.Station.Tell(new QuarantinePack(bench.Pack.Id, "A mistake"));
        bench.Station.Tell(new ReleasePack(bench.Pack.Id));
        bench.Rig.Store.Fault = () => Simulation.Storage.JournalFault.Away;

        // The last reading that was stored is that at 60 s.
        bench.Run(Seconds(99));
        Assert.Equal((true, false), (_charger[^1], bench.Pack.Stale));
        bench.Run(Seconds(2));
        Assert.Equal((false, true), (_charger[^1], bench.Pack.Stale));
    }

    [Fact]
    public async Task A_full_pack_is_not_charged_and_a_low_one_is_signalled()
    {
        await using var bench = await _bench.StartAsync();
        bench.ChargeToFull();
        Assert.Equal((ChargerState.Full, false, false), (State, _charger[^1], _low[^1]));
        bench.Draw(1, Minutes(112));
        Assert.Equal((ChargerState.On, true, true), (State, _charger[^1], _low[^1]));
    }

    [Fact]
    public async Task A_failing_bus_stops_the_charger_but_not_the_load()
    {
        await using var bench = await _bench.StartAsync();
        bench.Bus.IsBroken = true;
        bench.Run(Seconds(3));
        Assert.Equal((ChargerState.Stale, false), (State, _charger[^1]));

        bench.Bus.IsBroken = false;
        bench.Run(Minutes(1));
        Assert.Equal((ChargerState.On, true), (State, _charger[^1]));
        Assert.DoesNotContain(false, _good);
    }

    [Fact]
    public async Task The_lease_runs_out_when_the_pack_says_nothing()
    {
        _bench.Configure = options => options.Timers.UpdateOnRequest = true;
        await using var bench = await _bench.StartAsync();
        bench.Run(Seconds(149));
        Assert.True(_charger[^1]);
        bench.Run(Seconds(2));
        Assert.Equal((ChargerState.Stale, false), (State, _charger[^1]));
    }

    [Fact]
    public async Task Pulling_the_pack_stops_the_charger_at_the_first_silent_probe()
    {
        await using var bench = await _bench.StartAsync();
        bench.Bay.Pull();
        bench.Run(Seconds(2));
        Assert.False(_charger[^1]);
        bench.Run(Seconds(6));
        Assert.Equal((ChargerState.NoPack, false), (State, _good[^1]));
    }

    [Fact]
    public async Task A_new_adapter_charges_only_after_a_new_reading_and_shutdown_stops_it()
    {
        var plugged = false;
        _bench.Bay.Options.Pins.AdapterPresent = new() { Read = () => plugged };
        var bench = await _bench.StartAsync();
        bench.Run(Seconds(10));
        Assert.Equal((ChargerState.NoAdapter, false), (State, _charger.Single()));

        plugged = true;
        bench.Run(Seconds(2));
        Assert.Equal((true, bench.Clock.GetUtcNow()), (_charger[^1], bench.Pack.MeasuredAt));
        await bench.DisposeAsync();
        Assert.Equal([false, true, false], _charger);
    }

    [Fact]
    public async Task GPIO_lines_are_claimed_at_their_off_level_and_follow_active_low()
    {
        var gpio = new RecordingGpio();
        _bench.Bay.Options.Pins.ChargerEnable = new() { Gpio = 17, ActiveLow = true };
        _bench.Bay.Options.Pins.AdapterPresent = new() { Gpio = 4, ActiveLow = true };
        _bench.Configure = options => options.OpenGpio = _ => new(gpio);
        await (await _bench.StartAsync()).DisposeAsync();
        Assert.Equal([(17, true), (17, false), (17, true)], gpio.Writes);
    }

    [Fact]
    public async Task A_pin_that_cannot_be_used_faults_its_bay_with_the_cause()
    {
        _bench.Bay.Options.Pins.ChargerEnable = new() { Gpio = 17 };
        _bench.Configure = options => options.OpenGpio = _ => throw new UnauthorizedAccessException("No permission.");
        await using var bench = await _bench.StartAsync();
        Assert.Equal("GPIO 17 can't be used: No permission.", bench.Station.Bays[0].Fault);
    }
}
