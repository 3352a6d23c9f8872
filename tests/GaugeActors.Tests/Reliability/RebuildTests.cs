using GaugeActors.Gauging;
using GaugeActors.Simulation;

namespace GaugeActors.Tests.Reliability;

/// <summary>An ordinary update leaves the gauge's inner state out. These hold the loss from rebuilding it to what docs/reference/formats.md states.</summary>
public class RebuildTests
{
    private const double MostPoints = 0.05;

    [Theory]
    [InlineData("ina228", GaugingMethod.Model)]
    [InlineData("bq26220", GaugingMethod.Model)]
    [InlineData("bq26220", GaugingMethod.Count)]
    [InlineData("twl6030", GaugingMethod.Model)]
    [InlineData("sbs", GaugingMethod.Model)]
    public async Task A_pack_whose_actor_is_killed_again_and_again_ends_as_one_that_ran_on(string chip, GaugingMethod method)
    {
        var (steady, killed) = (await RunAsync(chip, method, kills: false), await RunAsync(chip, method, kills: true));
        Assert.All(steady.Zip(killed), pair =>
        {
            var (a, b) = pair;
            Assert.Equal(a.Pack.ModelSocPercent ?? a.Pack.SocPercent!.Value, b.Pack.ModelSocPercent ?? b.Pack.SocPercent!.Value, MostPoints);
            Assert.Equal(a.Pack.MarginPercent!.Value, b.Pack.MarginPercent!.Value, MostPoints);
            Assert.Equal(a.Pack.CapacityAh!.Value, b.Pack.CapacityAh!.Value, MostPoints / 100 * 2);
            Assert.Equal(a.Report.DischargedWh, b.Report.DischargedWh, 0.001);
            Assert.Equal(a.Report.ColdSeconds, b.Report.ColdSeconds, 1.0);
        });
        Assert.True(steady[^1].Report is { ColdSeconds: > 600, CycleCount: > 0 });
    }

    [Fact]
    public async Task After_a_crash_an_absent_pack_shows_the_figures_that_were_shown_without_any_gauge()
    {
        await using var bench = await new Bench(0.9, "ina228", SimulatedLogs.Profile.Cell).StartAsync();
        bench.Cell.Draw(1);
        bench.Run(Minutes(45));
        var (live, report) = (bench.Pack, bench.Station.Ask<HealthReport>(new GetHealthReport(bench.Pack.Id)));
        await bench.Station.CrashAsync();

        bench.Bus.IsBroken = true;
        await bench.StartAsync();
        Assert.Equal(live with { Bay = null, Stale = true, IsProvisional = false, Charging = ChargingDecision.Absent }, bench.Station.Pack(live.Id));
        Assert.Equal(report.DischargedWh, bench.Station.Ask<HealthReport>(new GetHealthReport(live.Id)).DischargedWh, 1e-6);
    }

    [Fact]
    public async Task A_pack_that_was_moved_while_the_host_was_down_is_rebuilt_with_the_offset_of_its_old_bay()
    {
        await using var bench = new Bench(0.9);
        bench.SpareBay.Options.OffsetA = 0.02;
        (await bench.StartAsync()).Draw(0.2, Minutes(100));
        var before = bench.Pack.DepthAh!.Value;
        await bench.Station.CrashAsync();
        bench.SpareBay.Insert(bench.Bay.Pull()!);
        Assert.Equal(before, (await bench.StartAsync()).Pack.DepthAh!.Value, 0.001);
    }

    [Fact]
    public async Task A_rebuild_gives_the_model_beside_a_smart_battery_only_the_charge_that_was_credited()
    {
        await using var bench = await new Bench(0.9, "sbs", SimulatedLogs.Profile.Cell).StartAsync();
        bench.Run(Minutes(2));
        bench.Bus.IsBroken = true;
        bench.Run(Minutes(30));
        bench.Bus.IsBroken = false;
        bench.Bus.BeforeTransfer = _ => bench.Cell.Draw(0.5);
        bench.Run(Minutes(2));
        var before = bench.Pack;
        await bench.Station.CrashAsync();
        Assert.Equal(before.ModelSocPercent!.Value, (await bench.StartAsync()).Pack.ModelSocPercent!.Value, 0.5);
    }

    [Fact]
    public async Task An_ordinary_update_is_short_and_nearly_all_are_ordinary()
    {
        using var folder = new TempFolder();
        await using var bench = await new Bench(0.9, "ina228", SimulatedLogs.Profile.Cell) { Folder = folder.Path }.StartAsync();
        bench.Cell.Follow(new Routine(1, 1, TimeSpan.Zero));
        bench.Run(Hours(12));
        long Query(string what, string manifest) => (long)Sql.Run(folder["journal.db"], $"SELECT {what} FROM journal WHERE manifest = '{manifest}'")!;
        Assert.InRange(Query("sum(length(message)) / count(*)", "u"), 80, 150);
        Assert.InRange(Query("count(*)", "g"), 1, Query("count(*)", "u") / 30);
    }

    // Both runs take an extra reading at the same moments, as a pack that is found again is read at once.
    private static async Task<List<(PackStatus Pack, HealthReport Report)>> RunAsync(string chip, GaugingMethod method, bool kills)
    {
        await using var bench = new Bench(0.9, chip, SimulatedLogs.Profile.Cell with { Method = method });
        bench.Configure = options => (options.Timers.SelfDischarge, options.Timers.Maintenance, options.Timers.VoltageCheck) = (Hours(100), Hours(100), Hours(100));
        bench.Cell.Fade(0.9, 1.3);
        await bench.StartAsync();
        bench.Run(Minutes(10));
        var (random, seen) = (new Random(1), new List<(PackStatus, HealthReport)>());
        for (var step = 0; step < 16; step++)
        {
            bench.Cell.SetTemperature(step % 5 == 2 ? -3 : 25);
            if (step % 3 == 0)
            {
                bench.Cell.Rest();
                bench.Run(Minutes(random.Next(3, 25)));
            }

            if (step % 8 < 4)
                bench.Cell.Draw(0.5 + 0.5 * random.NextDouble());
            else
                bench.Cell.StartCharge(0.7);
            bench.Run(Minutes(random.Next(15, 30)));
            var id = bench.Pack.Id;
            if (kills)
                bench.Station.Kill($"packs/pack-{Uri.EscapeDataString(id)}");
            bench.Run(Seconds(2));
            if (!kills)
                bench.Station.UpdateNow(id);
            bench.Run(Seconds(178));
            seen.Add((bench.Pack, bench.Station.Ask<HealthReport>(new GetHealthReport(id))));
        }

        return seen;
    }
}
