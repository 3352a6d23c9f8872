using GaugeActors.Gauging;
using GaugeActors.Simulation;

namespace GaugeActors.Tests.Runtime;

public class SupervisionTests
{
    [Fact]
    public async Task A_few_glitches_are_retried_without_a_restart()
    {
        await using var bench = await new Bench().StartAsync();
        bench.Bus.Glitch(40);
        bench.Draw(1, Minutes(5));
        Assert.Equal(0, bench.Station.Bays[0].Restarts);
        Assert.DoesNotContain(bench.Updates, update => update.Pack.Stale);
    }

    [Fact]
    public async Task Lasting_noise_restarts_the_bay_with_back_off_while_the_last_value_shows_as_stale()
    {
        await using var bench = await new Bench(0.9).StartAsync();
        bench.Cell.Draw(1);
        bench.Run(Minutes(2));
        var soc = bench.Pack.SocPercent;

        bench.Bus.Glitch(1_000_000);
        bench.Run(Minutes(10));
        Assert.Equal((true, soc), (bench.Pack.Stale, bench.Pack.SocPercent));
        Assert.True(bench.Station.Bays[0] is { State: BayState.Faulted, Fault.Length: > 0, Restarts: >= 20 and <= 26 });

        bench.Bus.Glitch(-1_000_000);
        bench.Draw(1, Minutes(1));
        Assert.False(bench.Pack.Stale);
        bench.AssertTotalsMatchTheChip();
    }

    [Fact]
    public async Task A_broken_port_stalls_only_its_own_bus_and_recovers_unaided()
    {
        await using var bench = new Bench(0.9);
        bench.Rig.AddBay("B1", bench.Rig.AddHdqLine("other"), "bq2019").Insert(new ModelCell(bench.Clock));
        await bench.StartAsync();
        bench.Bus.IsBroken = true;
        bench.Draw(1, Minutes(20));
        Assert.Equal([true, false], bench.Station.Packs.Select(pack => pack.Stale));
        Assert.Contains("unplugged", bench.Station.Bays[0].Fault);

        bench.Bus.IsBroken = false;
        bench.Run(Minutes(1));
        Assert.True(bench.Station.Packs[0] is { Stale: false, DischargedAh: > 0.333 and < 0.334 });
    }

    [Fact]
    public async Task An_empty_bay_is_no_fault_and_notices_a_pack_at_the_next_probe()
    {
        await using var bench = await new Bench().StartAsync();
        bench.Run(Hours(1));
        Assert.True(bench.Station.Bays[1] is { State: BayState.Empty, Restarts: 0 });

        bench.SpareBay.Insert(new ModelCell(bench.Clock));
        bench.Run(Seconds(2));
        Assert.Equal(2, bench.Station.Packs.Count);
    }

    [Theory]
    [InlineData("bus-line")]
    [InlineData("bus-line/bay-A1")]
    [InlineData("packs")]
    [InlineData("packs/*")]
    public async Task A_killed_actor_comes_back_and_nothing_is_lost(string path)
    {
        await using var bench = await new Bench(0.9).StartAsync();
        bench.Cell.Draw(1);
        bench.Run(Seconds(330));
        bench.Station.Kill(path);
        bench.Draw(1, Minutes(5));

        Assert.False(bench.Pack.Stale);
        bench.AssertTotalsMatchTheChip();
    }

    [Theory]
    [InlineData("bq2019")]
    [InlineData("bq26220")]
    public async Task A_chip_reset_adds_no_charge_widens_the_margin_and_is_noticed_each_time(string chip)
    {
        await using var bench = await new Bench(chip: chip).StartAsync();
        bench.ChargeToFull();
        bench.Draw(1, Minutes(36));
        var before = bench.Pack;

        for (var reset = 0; reset < 2; reset++)
        {
            bench.Chip.Reset();
            bench.Run(Minutes(1));
        }

        Assert.Equal(2, bench.Findings(FindingKind.ChipReset).Count());
        Assert.Equal(before.SocPercent!.Value, bench.Pack.SocPercent!.Value, 0.01);
        Assert.True(bench.Pack.DepthMarginAh > before.DepthMarginAh);
        bench.AssertTotalsMatchTheChip();
    }

    [Fact]
    public async Task A_wrap_while_the_host_is_down_is_counted()
    {
        await using var bench = new Bench();
        bench.Monitor.Counts = (0, 0xFFF0);
        await bench.StartAsync();
        await bench.Station.CrashAsync();
        bench.Monitor.Counts = (0, 0x0010);
        bench.Clock.Advance(Minutes(10));
        await bench.StartAsync();
        Assert.Equal(32 * Bench.CountAh, bench.Pack.DischargedAh, 9);
    }
}
