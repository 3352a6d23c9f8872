using GaugeActors.Benchmarks;

namespace GaugeActors.Tests.RealCells;

public class ModelOnRealCellsTests
{
    [SkippableFact]
    public async Task Panasonic_drives_left_out_of_the_fit_meet_their_floors()
    {
        var (warm, cold) = (new[] { "25C_cycle2", "25C_us06", "10C_nn" }, new[] { "0C_udds", "n10C_cycle1", "n20C_us06" });
        var scores = await ScoreAsync(DataSet.Panasonic, [.. warm, .. cold]);
        Assert.True(Mean(scores[..3]) is { Known: <= 0.3, Rough: <= 0.6, Usable: <= 1.8, Covered: >= 90, Margin: <= 3 }, $"{Mean(scores[..3])}");
        Assert.True(Mean(scores[3..]) is { Known: <= 0.4, Rough: <= 1.2, Covered: >= 90, Margin: <= 5 }, $"{Mean(scores[3..])}");
    }

    [SkippableFact]
    public async Task An_LFP_drive_left_out_of_the_fit_meets_its_floors()
    {
        var score = Mean(await ScoreAsync(DataSet.A123, ["5C_dynamic"]));
        Assert.True(score is { Known: <= 1, Rough: <= 4, Covered: >= 90, Margin: <= 12 }, $"{score}");
    }

    [SkippableFact]
    public async Task The_new_cells_profile_finds_what_the_aged_cell_delivers()
    {
        var result = await Command.ReplayAsync(Repository.Shared("cells/panasonic_18650pf/25C_seq_1c_cycling_aged.csv"), "--cell", "panasonic-18650pf");
        Assert.Equal(2.36, result["full_ah"][^1], 0.04 * 2.36);
    }

    private static async Task<Score[]> ScoreAsync(DataSet set, string[] names)
    {
        var logs = set.Read(Repository.Shared("cells"));
        var setup = new Setup(set.Fit(logs.Where(log => !names.Contains(log.Name))).Cell);
        return await Task.WhenAll(names.Select(name => Score.OfAsync(logs.Single(log => log.Name == name), setup)));
    }

    private static Score Mean(Score[] scores) => new(
        scores.Average(s => s.Known), scores.Average(s => s.Rough), scores.Average(s => s.Usable), scores.Average(s => s.Covered), scores.Average(s => s.Margin));
}
