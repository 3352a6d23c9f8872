using GaugeActors.Gauging;
using GaugeActors.Tests.Logs;

namespace GaugeActors.Tests.Cli;

/// <summary>The smallest cells and the largest, and the shortest logs.</summary>
public sealed class ReplaySizeTests : IDisposable
{
    private readonly SampleLog _log = new();

    public void Dispose() => _log.Dispose();

    [Theory]
    [InlineData("ina228")]
    [InlineData("bq2019")]
    [InlineData("sbs")]
    [InlineData("jbd")]
    public async Task Each_kind_of_chip_counts_any_cell_or_says_that_it_cannot(string chip)
    {
        foreach (var capacityAh in (double[])[0.000_05, 100_000])
        {
            var replay = await ReplayAsync(capacityAh, 600, "--chip", chip, "--out", $"{_log.Path}.csv");
            Assert.True(replay.Status == 0, replay.Error);
            Assert.DoesNotContain("gauge-actors", replay.Error);
            var share = Command.ReadColumns($"{_log.Path}.csv")["net_ah"][^1] / capacityAh;
            Assert.True(Math.Abs(share + 1 / 12.0) < 0.01 || (chip != "ina228" && replay.Error.Contains("does not suit this log")), $"{capacityAh} Ah: {share}");
        }
    }

    [Theory]
    [InlineData("run")]
    [InlineData("hub")]
    public async Task An_empty_folder_name_is_refused_by_its_flag(string command) =>
        Assert.Equal("error: --data: expected a folder, found \"\".\n", (await Command.RunAsync(command, "--data", "")).Error);

    [Fact]
    public async Task A_cell_too_large_for_the_chip_is_bad_input()
    {
        var replay = await ReplayAsync(100, 600, "--chip", "bq27421");
        Assert.Equal(2, replay.Status);
        Assert.Contains("--chip ina228 suits any cell. A bq27421 gauges at most 8000 mAh", replay.Error);
    }

    [Theory]
    [InlineData(0.000_05, 3600, "1.0 h", "25.000 µAh out", "design of 50 µAh")]
    [InlineData(0.004, 1800, "30 min", "0.001000 Ah out", "design of 0.004 Ah")]
    [InlineData(280, 60, "60 s", "2.33 Ah out", "design of 280 Ah")]
    public async Task Each_figure_has_a_fitting_unit_and_enough_digits(double capacityAh, double seconds, string length, string counted, string design)
    {
        var replay = await ReplayAsync(capacityAh, seconds, "--method", "model", "--temperature", "20");
        Assert.All((string[])[$"over {length},", counted, design, "20 °C as stated"], text => Assert.Contains(text, replay.Out));
        Assert.DoesNotMatch(@"[0-9]E[-+]|0\.000 ", replay.Out.Replace("0.000 µAh in", ""));
    }

    [SkippableTheory]
    [InlineData("step_down_charge.csv --capacity 1.1 --empty-voltage 2 --full-voltage 3.6", 0.556)]
    [InlineData("quoted_rows.csv --capacity 2", -1)]
    [InlineData("units_in_cells.csv --capacity 2", -1)]
    [InlineData("coin_cell.csv --capacity 0.004", -0.002)]
    public async Task An_awkward_file_gives_its_net_charge(string args, double netAh) =>
        Assert.Equal(1, (await Command.ReplayAsync(Repository.Shared($"awkward/{args.Split(' ')[0]}"), args.Split(' ')[1..]))["net_ah"][^1] / netAh, 0.002);

    private Task<Command> ReplayAsync(double capacityAh, double seconds, params string[] flags)
    {
        File.WriteAllText(_log.Path, SampleLog.Plain(Enumerable.Range(0, 6).Select(row => new LogRow(row * seconds / 5, -capacityAh / 2, 4 - 0.02 * row, 25))));
        return Command.RunAsync(["replay", _log.Path, "--capacity", FormattableString.Invariant($"{capacityAh}"), .. flags]);
    }
}
