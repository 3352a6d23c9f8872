using GaugeActors.Gauging;

namespace GaugeActors.Tests.Cli;

public sealed class ReplayVisitTests : IDisposable
{
    private static readonly string[] Away = ["--capacity", "2", "--gaps", "away"];

    // Three visits a day apart: 20 minutes at 1.5 A each, which begin at unlike voltages.
    private static readonly LogRow[] Visits =
    [
        .. new[] { 3.9, 3.5, 3.7 }.SelectMany((volts, day) => Enumerable.Range(0, 21).Select(minute => new LogRow(day * 86_400 + minute * 60, 1.5, volts + minute * 0.01, 25))),
    ];

    private readonly TempFolder _folder = new();

    [Theory]
    [InlineData("ina228")]
    [InlineData("bq2018")]
    [InlineData("bq26220")]
    [InlineData("bq27500")]
    [InlineData("jbd")]
    public async Task Each_row_of_each_visit_is_gauged_and_nothing_is_counted_in_between(string chip)
    {
        var seen = await ReplayAsync(Visits, "--chip", chip, "--cell", "generic-nmc");
        Assert.Equal(Visits.Select(row => row.TimeS), seen["time_s"]);
        Assert.Equal(1.5, seen["net_ah"][^1], 0.01);
        Assert.Equal(seen["net_ah"][20], seen["net_ah"][21], 0.002);
        Assert.InRange(seen["soc_percent"][21], 0, seen["soc_percent"][20] - 30);
    }

    [Fact]
    public async Task Polls_start_again_with_each_visit_and_the_margin_grows_from_one_to_the_next()
    {
        var seen = await ReplayAsync(Visits[..42], "--poll", "500", "--load", "4", "--report", _folder["report.html"]);
        Assert.Equal([0, 500, 1000, 1200, 86_400, 86_900, 87_400, 87_600], seen["time_s"]);
        Assert.Equal(2 * 0.96, seen["full_ah"][^1], 0.001);
        Assert.True(seen["seconds_to_full"][^1] < seen["seconds_to_full"][^2]);
        Assert.Contains("Nothing counted while it was away", await File.ReadAllTextAsync(_folder["report.html"]));

        var later = await ReplayAsync([.. Visits[..21], .. Visits[21..42].Select(row => row with { TimeS = row.TimeS + 50 * 86_400 })]);
        Assert.Equal(0.2, later["full_margin_ah"][^1] - later["full_margin_ah"][0], 0.011);
    }

    [Fact]
    public async Task The_current_flows_across_a_sparse_taper()
    {
        var seen = await ReplayAsync([.. Visits[21..42], new LogRow(Visits[41].TimeS + 1700, 0.36, 4.2, 25)]);
        Assert.Equal(0.5 + 0.17, seen["net_ah"][^1], 0.001);
        Assert.Equal(0.17, seen["depth_ah"][^2] - seen["depth_ah"][^1], 0.001);
    }

    [Fact]
    public async Task A_second_replay_into_one_folder_is_a_return_of_the_same_pack()
    {
        string[] flags = ["--cell", "generic-nmc", "--data", _folder["data"]];
        await ReplayAsync(Visits[..21], flags);
        var (second, together) = (await ReplayAsync(Visits[21..42], flags), await ReplayAsync(Visits[..42], flags[..2]));
        Assert.Equal(together["capacity_ah"][^1], second["capacity_ah"][^1], 0.001);
        Assert.Equal(together["soc_percent"][^1], second["soc_percent"][^1], 0.1);
        Assert.NotEqual((await ReplayAsync(Visits[21..42], flags[..2]))["capacity_ah"][^1], second["capacity_ah"][^1]);
    }

    public void Dispose() => _folder.Dispose();

    private async Task<Dictionary<string, double[]>> ReplayAsync(LogRow[] rows, params string[] flags)
    {
        var replay = await Command.RunAsync(["replay", _folder.Write("log.csv", SimulatedLogs.ToCsv(rows)), "--out", _folder["out.csv"], .. Away, .. flags]);
        Assert.True(replay.Status == 0 && !replay.Error.Contains("log.csv"), replay.Error);
        return Command.ReadColumns(_folder["out.csv"]);
    }
}
