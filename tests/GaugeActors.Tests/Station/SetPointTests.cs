using GaugeActors.Devices;
using GaugeActors.Simulation;

namespace GaugeActors.Tests.Station;

/// <summary>Smart Batteries of one 2 Ah cell, each with a Smart Battery Charger behind its multiplexer channel.</summary>
public sealed class SetPointTests
{
    private readonly SimulatedRig _rig = new(new VirtualClock());
    private readonly SimulatedBay[] _bays;
    private double _mostW;

    public SetPointTests()
    {
        var bus = _rig.AddI2cBus("i2c");
        _bays = [.. Enumerable.Range(0, 3).Select(index => _rig.AddBay($"{index}", bus, "sbs"))];
        foreach (var (bay, charge) in _bays.Zip([0.3, 0.6, 0.9], (bay, charge) => (bay, charge)))
        {
            bay.Insert(new ModelCell(_rig.Clock, charge: charge));
            bay.AddCharger().Changed += () => _mostW = Math.Max(_mostW, Watts);
        }
    }

    private SimulatedCharger Charger => _bays[0].Charger!;

    private ModelCell Cell => (ModelCell)_bays[0].Chip!.Cell;

    private double Watts => _bays.Sum(bay => bay.Charger?.CurrentA * bay.Charger?.VoltageV / 0.9 ?? 0);

    [Theory]
    [InlineData(25, 2.0, 1.4, "the cell's charge current")]
    [InlineData(25, 0.5, 0.5, "the pack's own request")]
    [InlineData(5, 2.0, 0.875, "the cold, at 5 °C")]
    [InlineData(44, 2.0, 0.84, "the heat, at 44 °C")]
    public async Task The_charger_is_set_to_the_least_of_the_limits(double celsius, double requestedA, double expectedA, string limitedBy)
    {
        Cell.SetTemperature(celsius);
        ((SimulatedSbs)_bays[0].Chip!).RequestedCurrentA = requestedA;
        await using var station = await StartAsync();
        var charging = station.Packs[0].Charging;
        Assert.Equal((limitedBy, charging.LimitA, 4.2), (charging.LimitedBy, Charger.CurrentA, Charger.VoltageV));
        Assert.Equal(expectedA, charging.LimitA, 0.01);
    }

    [Fact]
    public async Task A_cell_that_runs_ahead_lowers_the_voltage_and_then_the_current_and_then_stops_the_charge()
    {
        await using var bench = new Bench(0.8, "sbs", SimulatedRig.DefaultCell with { Series = 4 }, series: 4);
        await bench.StartAsync();
        var decisions = new[] { 4.1, 4.215, 4.26, 4.22, 4.19 }.Select(volts =>
        {
            bench.Cell.ForceCellVoltage(4.0);
            bench.Cell.ForceCellVoltage(volts, 2);
            bench.Run(Seconds(20));
            return (bench.Pack.Charging.LimitA, bench.Pack.Charging.LimitV);
        });
        Assert.Equal([(1.4, 16.5), (0.77, 16.155), (0, 0), (0, 0), (1.4, 16.23)], decisions.ToList());
    }

    [Fact]
    public async Task The_budget_goes_first_to_the_pack_that_is_nearest_to_ready_and_is_never_passed()
    {
        await using var station = await StartAsync(options => options.Charging.BudgetW = 9);
        Assert.Equal((1.4, "the power budget", ChargerState.PowerBudget), (_bays[1].Charger!.CurrentA, station.Packs[0].Charging.LimitedBy, station.Packs[2].Charging.State));
        Assert.Equal(9, Watts, 0.01);

        // 0.4 Ah at 1.4 A takes 17 minutes. With equal shares of the budget it would take 37.
        station.Run(Minutes(19));
        Assert.True(station.Packs[1].IsReady);
        Assert.Equal(1.4, Charger.CurrentA);
        station.Run(Hours(4));
        Assert.All(station.Packs, pack => Assert.True(pack is { IsFull: true, Alarms: [], Flags: [] }));
        Assert.InRange(_mostW, 8.9, 9 + 1e-6);
    }

    [Fact]
    public async Task The_budget_can_be_set_lowered_and_lifted_while_running()
    {
        await using var station = await StartAsync();
        var unlimitedW = Watts;
        foreach (var budgetW in new double?[] { 10, 3, 0, 12, null })
        {
            Assert.Equal(budgetW, station.Ask<PowerBudgetStatus>(new SetPowerBudget(budgetW)).BudgetW);
            Assert.Equal(budgetW ?? unlimitedW, Watts, 0.02);
            Assert.Equal(Watts, station.Ask<PowerBudgetStatus>(new GetPowerBudget()).InUseW, 0.02);
        }

        Assert.Equal(RefusalKind.Invalid, Assert.Throws<GaugeRefusedException>(() => station.Ask<PowerBudgetStatus>(new SetPowerBudget(double.NaN))).Kind);
    }

    [Fact]
    public async Task A_charger_that_cannot_be_told_keeps_its_share_until_its_watchdog_has_stopped_it()
    {
        await using var station = await StartAsync(options => options.Charging.BudgetW = 6);
        _bays[1].Charger!.IsSilent = true;
        station.Run(Minutes(2));
        Assert.Equal((ChargerState.ChargerFault, false), (station.Packs[1].Charging.State, Charger.IsOn));
        station.Run(Minutes(3));
        Assert.Equal((false, true), (_bays[1].Charger!.IsOn, Charger.IsOn));

        _bays[1].Charger!.IsSilent = false;
        station.Run(Minutes(2));
        Assert.True(_bays[1].Charger!.IsOn);
        Assert.InRange(_mostW, 5.9, 6 + 1e-6);
    }

    [Fact]
    public async Task A_lower_budget_allows_for_a_charger_that_cannot_be_told()
    {
        await using var station = await StartAsync(options => options.Charging.BudgetW = 10);
        _bays[1].Charger!.IsSilent = true;
        station.Ask<PowerBudgetStatus>(new SetPowerBudget(6));
        station.Run(Seconds(30));
        Assert.Equal((true, false), (_bays[1].Charger!.IsOn, Charger.IsOn));
    }

    [Fact]
    public async Task A_charger_that_ignores_its_set_points_is_cut_by_its_pin_and_raises_a_lasting_alarm()
    {
        _bays[0].Options.Pins.ChargerEnable = new() { Write = Cell.EnableCharger };
        await using var station = await StartAsync();
        Charger.StuckAtA = 2.5;
        station.Run(Minutes(5));
        Assert.Equal([Alarm.OverCurrent], station.Packs[0].LastingAlarms);
        Assert.Equal(0, Cell.CurrentA);
    }

    [Theory]
    [InlineData("stop", 0)]
    [InlineData("crash", 175)]
    [InlineData("broken bus", 175)]
    public async Task The_charger_fails_closed(string cause, double withinSeconds)
    {
        await using var station = await StartAsync();
        station.Run(Minutes(10));
        Assert.True(Charger.IsOn);
        if (cause == "broken bus")
        {
            _rig.Buses[0].IsBroken = true;
            station.Run(Seconds(withinSeconds));
        }
        else
        {
            await (cause == "stop" ? station.DisposeAsync().AsTask() : station.CrashAsync());
            ((VirtualClock)_rig.Clock).Advance(Seconds(withinSeconds));
        }

        Assert.False(Charger.IsOn);
    }

    [Fact]
    public async Task Repeating_the_set_points_does_not_interrupt_the_charge()
    {
        await using var station = await StartAsync();
        var (writes, wasEverOff) = (Charger.Writes, false);
        Charger.Changed += () => wasEverOff |= !Charger.IsOn;
        station.Run(Minutes(5));
        Assert.True(Charger.Writes > writes + 10 && !wasEverOff);
    }

    [Fact]
    public async Task A_target_stops_the_charge_short_of_full_with_the_pack_ready()
    {
        await using var station = await StartAsync(options => options.Charging.TargetPercent = 85);
        station.Run(Hours(3));
        Assert.True(station.Packs[0] is { IsReady: true, SocPercent: >= 85 and <= 87, Charging.State: ChargerState.AtTarget } && !Charger.IsOn);
    }

    [Fact]
    public async Task A_hosts_own_charger_gets_its_set_points_at_each_voltage_check()
    {
        await using var bench = new Bench();
        var charger = bench.Bay.AddOwnCharger();
        (await bench.StartAsync()).Run(Minutes(10));
        Assert.Equal((1.4, 4.2), (charger.CurrentA, charger.VoltageV));
        Assert.InRange(charger.Writes, 40, 60);
    }

    [Fact]
    public async Task A_call_that_hangs_does_not_hold_up_the_stop_which_is_sent_again_when_the_call_ends()
    {
        await using var bench = new Bench();
        var charger = new HangingCharger();
        bench.Bay.Options.Charger = new ChargerOptions { Driver = charger };
        (await bench.StartAsync()).Run(Minutes(2));
        Assert.Equal((ChargerState.ChargerFault, 0), (bench.Pack.Charging.State, charger.Currents[^1]));

        var calls = charger.Currents.Count;

        // Off the test's own context, what waits for the call runs before this returns.
        await Task.Run(charger.Hung.SetResult);
        bench.Run(Minutes(2));
        Assert.Equal((0, 1.4), (charger.Currents[calls], charger.Currents[^1]));
    }

    private async Task<VirtualStation> StartAsync(Action<GaugeActorsOptions>? configure = null)
    {
        var station = await VirtualStation.StartAsync(_rig, configure);
        station.Run(Seconds(5));
        return station;
    }

    private sealed class HangingCharger : ICharger
    {
        public TaskCompletionSource Hung { get; } = new();

        public List<double> Currents { get; } = [];

        public Task SetAsync(double currentA, double voltageV, CancellationToken cancel)
        {
            Currents.Add(currentA);
            return currentA > 0 ? Hung.Task : Task.CompletedTask;
        }
    }
}
