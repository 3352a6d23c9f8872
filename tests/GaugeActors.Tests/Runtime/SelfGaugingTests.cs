using GaugeActors.Devices;
using GaugeActors.Devices.SelfGauging;
using GaugeActors.Gauging;
using GaugeActors.Simulation;

namespace GaugeActors.Tests.Runtime;

public class SelfGaugingTests
{
    public static TheoryData<string> Chips => ["bq27421", "bq27441", "bq27500", "bq27520"];

    [Theory]
    [MemberData(nameof(Chips))]
    public async Task The_chips_figures_are_shown_and_its_current_is_integrated(string chip)
    {
        await using var bench = await new GaugeBench(0.9, chip).StartAsync();
        bench.Cell.Draw(1);
        bench.Run(Minutes(30));
        Assert.Equal((-1, Flow.Discharging), (bench.Pack.CurrentA, bench.Pack.Flow));
        Assert.Equal(0.5, bench.Pack.DischargedAh, 0.02);
        Assert.Equal(65, bench.Pack.SocPercent!.Value, 2.0);
        Assert.Equal(3600 * bench.Pack.RemainingAh!.Value, bench.Pack.SecondsToEmpty!.Value, 60.0);

        bench.Run(Hours(2));
        Assert.Equal((0, true, ChargeLevel.Critical), (bench.Pack.SocPercent, bench.Pack.IsEmpty, bench.Pack.Level));
        bench.ChargeToFull();
        Assert.Equal((100, true, ChargeLevel.Normal), (bench.Pack.SocPercent, bench.Pack.IsFull, bench.Pack.Level));
        Assert.Equal(bench.Gauge.CountedChargeAh, bench.Pack.ChargedAh, 0.03);
        Assert.Equal(bench.Gauge.CountedDischargeAh, bench.Pack.DischargedAh, 0.03);
        Assert.Empty(bench.Findings(FindingKind.ChipReset));
    }

    [Fact]
    public async Task A_resting_pack_writes_almost_nothing_and_its_restart_is_no_gap()
    {
        await using var bench = new GaugeBench(0.7, "bq27421", SimulatedLogs.Profile.Cell);
        bench.Configure = options => options.Timers.Presence = Minutes(1);
        await bench.StartAsync();
        bench.Run(Hours(24));
        await bench.Station.CrashAsync();
        await bench.StartAsync();
        Assert.InRange(bench.Rig.Store.Written, 1, 6);
        Assert.Empty(bench.Findings(FindingKind.UnknownGap));
    }

    [Fact]
    public async Task Charge_drawn_while_the_host_is_down_is_an_unknown_gap()
    {
        await using var bench = await new GaugeBench(0.9, "bq27500").StartAsync();
        bench.Draw(1, Minutes(10));
        var before = bench.Pack;
        await bench.Station.CrashAsync();
        bench.Cell.Draw(1);
        bench.Clock.Advance(Minutes(30));
        bench.Cell.Rest();
        await bench.StartAsync();
        Assert.Single(bench.Findings(FindingKind.UnknownGap));
        Assert.Equal(before.DischargedAh, bench.Pack.DischargedAh);
        Assert.Equal(before.RemainingAh!.Value - 0.5, bench.Pack.RemainingAh!.Value, 0.01);
        Assert.True(bench.Pack.DepthMarginAh > before.DepthMarginAh);
    }

    [Theory]
    [MemberData(nameof(Chips))]
    public async Task A_reset_is_found_widens_the_margin_and_raises_no_alarm(string chip)
    {
        await using var bench = await new GaugeBench(0.7, chip).StartAsync();
        var margin = bench.Pack.DepthMarginAh;
        bench.Run(Seconds(39));
        bench.Gauge.Reset();
        bench.Run(Minutes(3));
        Assert.Single(bench.Findings(FindingKind.ChipReset));
        Assert.True(bench.Pack.DepthMarginAh > margin);
        Assert.Equal(2, bench.Gauge.DesignCapacityAh);
        Assert.All(bench.Updates, update => Assert.InRange(update.Pack.SocPercent!.Value, 68, 72));
    }

    [Theory]
    [InlineData(0, 3.9, false)]
    [InlineData(2, 3.9, false)]
    [InlineData(2, 3.2, true)]
    public void Zeros_are_believed_only_when_the_voltage_bears_them_out(double fullAh, double volts, bool isEmpty)
    {
        var follower = new ChipFollower(new Gauge(SimulatedRig.DefaultCell));
        var good = follower.Update(null, null, null, Minutes(3), new ChipReport { SocPercent = 70, RemainingAh = 1.4, FullAh = 2 }, new Sample { VoltageV = 3.9 });
        var zeros = new ChipReport { SocPercent = 0, RemainingAh = 0, FullAh = fullAh, IsEmpty = true };
        var next = follower.Update(good.Chip, good.Step.State, Minutes(1), Minutes(3), zeros, new Sample { VoltageV = volts, CurrentA = -1.2 }).Step;
        Assert.Equal((isEmpty, !isEmpty), (next.State.IsEmpty, next.Findings.Any(finding => finding.Kind == FindingKind.ChipReset)));
        Assert.Equal(isEmpty ? 0 : 1.38, next.State.Estimate!.RemainingAh, 1e-9);
    }

    [Fact]
    public async Task A_chip_set_up_for_another_capacity_is_flagged_until_it_agrees_again()
    {
        await using var bench = new GaugeBench(0.95, "bq27520", SimulatedLogs.Profile.Cell);
        bench.Gauge.Program(4);
        await bench.StartAsync();
        Assert.False(bench.Pack.GaugesDisagree);
        bench.Draw(1, Minutes(75));
        Assert.True(bench.Pack.GaugesDisagree);
        Assert.Equal(100 * bench.Cell.Charge, bench.Pack.ModelSocPercent!.Value, 4.0);

        bench.ChargeToFull();
        Assert.False(bench.Pack.GaugesDisagree);
        Assert.Single(bench.Findings(FindingKind.Disagreement));
        Assert.Single(bench.Findings(FindingKind.Agreement));
    }

    [Theory]
    [InlineData("bq27421")]
    [InlineData("bq27520")]
    public async Task A_hundred_restarts_leave_a_sealed_gauge_alone(string chip)
    {
        await using var bench = new GaugeBench(0.7, chip);
        bench.Bay.Options.ImpedanceTrack.Seal = true;
        await bench.StartAsync();
        var gauge = bench.Gauge;
        var before = (gauge.Resets, gauge.Unseals, gauge.BlockWrites, IsSealed: true);
        for (var restart = 0; restart < 100; restart++)
        {
            await bench.Station.CrashAsync();
            await bench.StartAsync();
            Assert.False(bench.Pack.Stale);
        }

        Assert.Equal(before, (gauge.Resets, gauge.Unseals, gauge.BlockWrites, gauge.IsSealed));
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(1, 0)]
    [InlineData(1, 300)]
    public async Task A_crash_in_mid_configuration_is_repaired(int blocksWritten, int secondsDown)
    {
        await using var bench = await new GaugeBench(0.7, "bq27421").StartAsync(seconds: 0);
        while ((!bench.Gauge.IsBeingConfigured || bench.Gauge.BlockWrites < blocksWritten) && bench.Clock.Elapsed < Seconds(20))
            bench.Run(Seconds(0.05));
        await bench.Station.CrashAsync();
        Assert.True(bench.Gauge.IsBeingConfigured);

        bench.Clock.Advance(Seconds(secondsDown));
        await bench.StartAsync();
        Assert.Equal((false, 2, 1), (bench.Gauge.IsBeingConfigured, bench.Gauge.DesignCapacityAh, bench.Gauge.BlockWrites));
        Assert.InRange(bench.Pack.SocPercent!.Value, 68, 72);
    }

    [Theory]
    [MemberData(nameof(Chips))]
    public async Task The_fastest_timers_on_a_noisy_bus_neither_lock_the_gauge_nor_show_noise(string chip)
    {
        await using var bench = new GaugeBench(0.7, chip);
        bench.Configure = options => options.Timers.Update = options.Timers.Presence = options.Timers.VoltageCheck = options.Supervision.MinBackoff = Seconds(0.1);
        bench.Bus.GlitchRate = 0.1;
        await bench.StartAsync();
        bench.Run(Minutes(3));
        bench.Bus.Glitch(40);
        bench.Run(Minutes(3));
        Assert.False(bench.Gauge.IsLockedUp);
        Assert.True(bench.Station.Bays[0].Restarts > 0);
        Assert.Contains(bench.Updates.TakeLast(50), update => !update.Pack.Stale);
        Assert.All(bench.Updates.Where(update => !update.Pack.Stale), update => Assert.InRange(update.Pack.SocPercent!.Value, 68, 72));
        Assert.Empty(bench.Findings(FindingKind.ChipReset));
    }
}
