using GaugeActors.Gauging;
using GaugeActors.Simulation;

namespace GaugeActors.Tests.Runtime;

/// <summary>The flowchart's tasks, through the actors.</summary>
public class GaugingTests
{
    [Theory]
    [InlineData("bq2019")]
    [InlineData("bq26220")]
    public async Task Charge_a_pack_and_draw_one_amp_for_an_hour(string chip)
    {
        await using var bench = new Bench(chip: chip) { Configure = options => options.LoadsA["talk"] = 0.25 };
        await bench.StartAsync();
        bench.ChargeToFull();
        Assert.True(bench.Pack is { IsFull: true, SocPercent: > 99.9, Bay: "A1", Stale: false });

        bench.Cell.Draw(1);
        bench.Run(Hours(1));
        Assert.Equal(-1, bench.Pack.CurrentA!.Value, 0.01);
        Assert.Equal(49.5, bench.Pack.SocPercent!.Value, 0.2);
        Assert.Equal(4, bench.Pack.RunSeconds!["talk"] / 3600, 0.05);
        Assert.Equal(bench.Cell.VoltageV, bench.Pack.VoltageV!.Value, 0.003);
        bench.AssertTotalsMatchTheChip();
    }

    [Fact]
    public async Task The_voltage_check_catches_empty_between_updates_and_a_faded_capacity_is_learned()
    {
        await using var bench = new Bench { Configure = options => options.Timers.Update = Minutes(10) };
        bench.Cell.Fade(0.93);
        await bench.StartAsync();
        bench.Cell.StartCharge(1);
        bench.Run(Hours(3));
        bench.Station.Tell(new ReportFull(bench.Pack.Id));
        bench.Draw(0.5, Hours(5));

        Assert.True(bench.Pack is { IsEmpty: true, SocPercent: 0, CycleCount: 1 });
        Assert.Equal(1.83, bench.Pack.FullAh!.Value, 0.02);
    }

    [Fact]
    public async Task A_hot_pack_on_a_shelf_self_discharges_by_the_chips_counter_and_writes_little()
    {
        await using var bench = await new Bench().StartAsync();
        bench.ChargeToFull();
        bench.Cell.SetTemperature(45);
        bench.Run(Hours(8));
        var (before, written) = (bench.Pack.RemainingAh!.Value, bench.Rig.Store.Written);

        bench.Run(Hours(240));
        Assert.Equal(10 * 4 * 0.05, 100 * (1 - bench.Pack.RemainingAh!.Value / before), 0.05);
        Assert.InRange((bench.Rig.Store.Written - written) / 10, 1, 30);
    }

    [Fact]
    public async Task Gain_and_offset_corrections_bring_a_poor_converter_back_to_the_truth()
    {
        await using var bench = new Bench();
        (bench.Chip.GainError, bench.Chip.OffsetMicrovolts) = (1.04, -100);
        (bench.Bay.Options.Gain, bench.Bay.Options.OffsetA) = (1 / 1.04, -0.005 / 1.04);
        await bench.StartAsync();
        var (estimated, truth) = (bench.Pack.DepthAh!.Value, bench.Cell.DepthAh);

        bench.Draw(0.5, Hours(1));
        bench.Run(Hours(4));
        Assert.Equal(bench.Cell.DepthAh - truth, bench.Pack.DepthAh!.Value - estimated, 0.001);
    }

    [Fact]
    public async Task A_single_count_is_stored_and_shown_within_one_update()
    {
        await using var bench = await new Bench().StartAsync();
        bench.Monitor.Counts = (10, 11);
        bench.Run(Minutes(1));
        Assert.Equal(-Bench.CountAh, bench.Pack.ChargedAh - bench.Pack.DischargedAh, 9);
    }

    [Fact]
    public async Task A_pack_moved_to_another_bay_keeps_its_history_and_what_it_counted_on_the_way()
    {
        await using var bench = await new Bench(0.9).StartAsync();
        bench.Draw(1, Minutes(10));
        var id = bench.Pack.Id;

        bench.Bay.Pull();
        bench.Run(Seconds(10));
        Assert.Empty(bench.Station.Packs);
        Assert.True(bench.Station.Pack(id) is { Bay: null, Stale: true, DischargedAh: > 0.16 });

        bench.Draw(1, Minutes(30));
        bench.SpareBay.Insert(bench.Chip);
        bench.Run(Seconds(3));
        Assert.True(bench.Pack is { Bay: "A2", Stale: false });
        bench.AssertTotalsMatchTheChip();
    }

    [Fact]
    public async Task Nothing_of_a_pack_swapped_in_mid_poll_enters_the_others_history()
    {
        await using var bench = await new Bench().StartAsync();
        var other = (SimulatedMonitor)SimulatedChip.Create("bq26220", new ModelCell(bench.Clock), serial: 99, 20);
        other.Counts = (200, 300);
        bench.Bus.BeforeTransfer = register =>
        {
            if (register == 0x6C)
                bench.Bay.Insert(other);
        };
        bench.Run(Minutes(2));

        Assert.Equal(other.Id, bench.Pack.Id);
        Assert.True(bench.Station.Pack(bench.Monitor.Id) is { Bay: null, ChargedAh: 0, DischargedAh: 0 });
    }

    [Fact]
    public async Task Queries_cost_no_bus_time_and_an_unknown_pack_is_no_error()
    {
        await using var bench = await new Bench().StartAsync();
        bench.Run(Seconds(10));
        var transfers = bench.Bus.Transfers;

        Assert.Equal([BayState.Occupied, BayState.Empty], bench.Station.Bays.Select(bay => bay.State));
        Assert.Equal(bench.Pack, bench.Station.Pack(bench.Monitor.Id));
        Assert.Null(bench.Station.Pack("no such/pack"));
        Assert.Equal(transfers, bench.Bus.Transfers);
    }

    [Theory]
    [InlineData(6)]
    [InlineData(-6)]
    public async Task A_step_of_the_wall_clock_changes_no_charge_or_current(double hours)
    {
        await using var bench = await new Bench(0.9).StartAsync();
        bench.Cell.Draw(1);
        bench.Run(Minutes(5));
        bench.Clock.StepWallClock(Hours(hours));
        bench.Run(Minutes(1));

        Assert.Equal(-1, bench.Pack.CurrentA!.Value, 0.02);
        Assert.Empty(bench.Findings(FindingKind.UnknownGap));
        bench.AssertTotalsMatchTheChip();
    }
}
