using GaugeActors.Configuration;
using GaugeActors.Devices;
using GaugeActors.Gauging;
using GaugeActors.Simulation;
using Xunit.Abstractions;

namespace GaugeActors.Tests.Runtime;

public class LowPowerTests(ITestOutputHelper output)
{
    private const double LoadA = 0.0005;

    private bool _hasAdapter;

    [Theory]
    [InlineData("bq27421", QmaxMethod.Traditional)]
    [InlineData("bq27421", QmaxMethod.Fast)]
    [InlineData("bq27520", QmaxMethod.Traditional)]
    [InlineData("bq27520", QmaxMethod.Fast)]
    public async Task A_month_learns_a_faded_qmax_keeps_it_over_restarts_and_draws_under_2_microamps(string chip, QmaxMethod method)
    {
        await using var node = Node(chip);
        (node.Bay.Options.ImpedanceTrack.Qmax, node.Gauge.LearnsFast) = (method, method == QmaxMethod.Fast);
        node.Configure = options => options.Timers.Update = options.Timers.Presence = options.Timers.VoltageCheck = Minutes(5);
        node.Cell.Fade(0.85);
        await node.StartAsync();

        var (microampHours, hours) = (0.0, 0.0);
        while (node.Clock.Elapsed < Hours(30 * 24))
        {
            var (drawn, began) = (node.Gauge.SupplyMicroampHours, node.Clock.Elapsed);
            node.Cell.Draw(LoadA);
            while (node.Cell.Charge > 0.2)
            {
                node.Run(Hours(24));
                node.Cell.CatchUp();
                Assert.Equal(100 * node.Cell.Charge, node.Pack.SocPercent!.Value, 3.0);
            }

            (microampHours, hours) = (microampHours + node.Gauge.SupplyMicroampHours - drawn, hours + (node.Clock.Elapsed - began).TotalHours);
            Charge(node, waitsForRest: method == QmaxMethod.Traditional);
            node.Run(Hours(2));
            await node.Station.CrashAsync();
            await node.StartAsync();
        }

        output.WriteLine($"{chip} {method}: {microampHours / hours:F2} µA, Qmax {1000 * node.Gauge.QmaxAh:F1} mAh");
        Assert.InRange(microampHours / hours, 0.6, 2);
        Assert.Equal(0.085, node.Gauge.QmaxAh, 0.002);
        Assert.Equal(0.085, node.Pack.CapacityAh!.Value, 0.002);
        Assert.DoesNotContain(node.Updates, update => update.Pack.Stale);
        Assert.Empty(node.Findings(FindingKind.ChipReset).Concat(node.Findings(FindingKind.UnknownGap)));
        Assert.Equal(chip == "bq27520", node.Gauge.IsSealed);
    }

    [Theory]
    [InlineData("bq27421", LowPowerMode.Shutdown)]
    [InlineData("bq27520", LowPowerMode.Shutdown)]
    [InlineData("bq27441", LowPowerMode.Hibernate)]
    [InlineData("bq27500", LowPowerMode.Hibernate)]
    public async Task A_sleeping_gauge_is_left_alone_and_its_pack_is_present_with_its_true_age(string chip, LowPowerMode setting)
    {
        var mode = setting == LowPowerMode.Shutdown ? GaugeMode.Shutdown : GaugeMode.Hibernate;
        await using var node = Node(chip, setting);
        node.Configure = options => options.Timers.Update = Seconds(1);
        await node.StartAsync(seconds: 60);
        var (transfers, measuredAt) = (node.Bus.Transfers, node.Pack.MeasuredAt);
        node.Run(Minutes(55));
        Assert.Equal((mode, transfers, measuredAt, true), (node.Gauge.Mode, node.Bus.Transfers, node.Pack.MeasuredAt, node.Pack.IsAsleep));

        node.Run(Minutes(10));
        Assert.Equal(mode, node.Gauge.Mode);
        Assert.Equal(60, (node.Pack.MeasuredAt - measuredAt)!.Value.TotalMinutes, 0.5);
        Assert.DoesNotContain(node.Updates, update => update.Pack.Stale);
    }

    [Theory]
    [InlineData("bq27421")]
    [InlineData("bq27520")]
    public async Task The_adapter_holds_the_charger_until_the_open_circuit_reading_and_a_restart_spoils_no_learning(string chip)
    {
        await using var node = Node(chip, charge: 0.2);
        node.Cell.Fade(0.92);
        await node.StartAsync(seconds: 310);
        _hasAdapter = true;
        node.Run(Seconds(2));
        Assert.Equal((true, GaugeMode.Shutdown), (node.Pack.AwaitsOpenCircuit, node.Gauge.Mode));
        node.Run(Seconds(30));
        Assert.Equal((false, false), (node.Pack.AwaitsOpenCircuit, node.Pack.IsAsleep));

        node.Cell.StartCharge(0.05);
        node.Run(Hours(1));
        await node.Station.CrashAsync();
        node.Updates.Clear();
        await node.StartAsync();
        node.Run(Hours(3));
        Assert.DoesNotContain(node.Updates, update => update.Pack.AwaitsOpenCircuit);
        Assert.Equal(0.092, node.Gauge.QmaxAh, 0.001);
    }

    [Fact]
    public async Task A_gauge_that_does_not_wake_has_left()
    {
        await using var node = await Node("bq27421").StartAsync(seconds: 300);
        node.Bay.Pull();
        node.Run(Hours(1));
        Assert.Equal(BayState.Empty, node.Station.Bays[0].State);
    }

    [Theory]
    [InlineData("off", LowPowerMode.Off)]
    [InlineData("shutdown", LowPowerMode.Shutdown)]
    public void The_scheme_is_set_in_hocon(string text, LowPowerMode mode)
    {
        var config = Akka.Configuration.ConfigurationFactory.ParseString($$"""
            gauge-actors {
              cells.coin { capacity-ah = 0.1, empty-voltage = 3.0, full-voltage = 4.2, taper-current-a = 0.01 }
              bays.node {
                bus = board, chip = bq27421, cell = coin
                impedance-track { low-power = {{text}}, wake-every = 2h, qmax = fast, writes = ram, first-key = 0x8000 }
              }
            }
            """);
        var rig = new SimulatedRig(new VirtualClock());
        rig.AddI2cBus("board");
        var settings = OptionsLoader.Load(config, rig.Configure).Bays["node"].ImpedanceTrack;
        Assert.Equal((mode, Hours(2), QmaxMethod.Fast, 0x8000), (settings.LowPower, settings.WakeEvery, settings.Qmax, settings.FirstKey));
    }

    private GaugeBench Node(string chip, LowPowerMode mode = LowPowerMode.Shutdown, double charge = 0.95)
    {
        var node = new GaugeBench(charge, chip, SimulatedRig.DefaultCell with { CapacityAh = 0.1, TaperCurrentA = 0.005 }, capacityAh: 0.1);
        node.Bay.Options.ImpedanceTrack.LowPower = mode;
        node.Bay.Options.Pins.Wake = mode == LowPowerMode.Shutdown ? new() { Write = node.Gauge.SetWakePin } : null;
        node.Bay.Options.Pins.AdapterPresent = new() { Read = () => _hasAdapter };
        return node;
    }

    private void Charge(GaugeBench node, bool waitsForRest)
    {
        _hasAdapter = true;
        node.Run(Minutes(6));
        Assert.False(node.Pack.IsAsleep || node.Pack.AwaitsOpenCircuit);
        node.Cell.StartCharge(0.05);
        for (var steps = 0; steps < 36 && (steps == 0 || node.Cell.CurrentA > 0); steps++)
            node.Run(Minutes(5));

        // The adapter goes well before the second open-circuit reading is due.
        _hasAdapter = false;
        node.Cell.Draw(LoadA);
        node.Run(Minutes(15));
        Assert.Equal(!waitsForRest, node.Pack.IsAsleep);
    }
}
