using GaugeActors.Gauging;

namespace GaugeActors.Tests.Runtime;

public class ModelJournalTests
{
    [Theory]
    [InlineData("ina228")]
    [InlineData("bq26220")]
    public async Task What_the_model_learned_comes_back_from_the_journal_and_a_crash_changes_nothing(string chip)
    {
        var (steady, crashed) = (await RunAsync(chip, crash: false), await RunAsync(chip, crash: true));
        Assert.Equal(90, steady.CapacityHealthPercent!.Value, 2.0);
        Assert.Equal(1.5, 100 / steady.ResistanceHealthPercent!.Value, 0.2);
        Assert.Equal(steady.ResistanceHealthPercent!.Value, crashed.ResistanceHealthPercent!.Value, 0.01);
        Assert.Equal(steady.CapacityAh!.Value, crashed.CapacityAh!.Value, 0.001);
        Assert.Equal(steady.SocPercent!.Value, crashed.SocPercent!.Value, 0.05);
    }

    [Fact]
    public async Task A_resting_pack_still_writes_little()
    {
        await using var bench = await new Bench(cell: SimulatedLogs.Profile.Cell).StartAsync();
        bench.Run(Hours(48));
        Assert.InRange(bench.Rig.Store.Written, 1, 60);
        Assert.Single(bench.Findings(FindingKind.RestReading));
    }

    private static async Task<PackStatus> RunAsync(string chip, bool crash)
    {
        await using var bench = new Bench(0.9, chip, SimulatedLogs.Profile.Cell);
        bench.Cell.Fade(0.9, 1.5);
        await bench.StartAsync();
        bench.Run(Minutes(30));
        bench.Draw(1.2, Minutes(50));
        bench.Run(Minutes(40));
        bench.Cell.Draw(0.5);
        bench.Run(Minutes(5));
        if (crash)
        {
            await bench.Station.CrashAsync();
            await bench.StartAsync();
        }

        bench.Run(Minutes(10));
        return bench.Pack;
    }
}
