using GaugeActors.Benchmarks;
using GaugeActors.Benchmarks.Visits;
using GaugeActors.Gauging;

namespace GaugeActors.Tests.RealCells;

public class OwnFitOnRealCellsTests
{
    [SkippableFact]
    public async Task A_profile_from_one_cells_partial_charges_follows_its_siblings_capacity_through_its_life()
    {
        var cell = new Cell { CapacityAh = 2, EmptyVoltage = 2.7, FullVoltage = 4.2, TaperCurrentA = 0.1, LoadA = 2 };
        Life Read(string name) => new(LabLog.Read(Repository.Shared($"lives/{name}.csv")), cell);
        var fitted = Read("nasa_b0005");
        using var folder = new TempFolder();
        await File.WriteAllLinesAsync(folder["log.csv"], fitted.StationLog(fitted.Visits(leavesAt: 1, seed: 7, repeats: 1)));

        var fit = await Command.RunAsync("fit", folder["log.csv"], "--capacity", "2", "--empty-voltage", "2.7", "--out", folder["mine.json"]);
        Assert.Equal(0, fit.Status);
        var profile = CellProfile.Parse(await File.ReadAllTextAsync(folder["mine.json"]));
        var score = await VisitScore.OfAsync(Read("nasa_b0006"), cell with { Profiles = [profile] }, seed: 8, repeats: 1, ChargeTuning.Default);
        Assert.True(score is { Capacity: < 7, Charge: < 8, Covered: >= 90, Margin: < 20 }, $"{score}");
    }
}
