using GaugeActors.Benchmarks;
using GaugeActors.Gauging;

namespace GaugeActors.Tests.Cli;

public sealed class FitTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_slow_discharge_and_a_drive_give_a_profile_that_replay_uses()
    {
        var fit = await FitAsync(SimulatedLogs.Slow(), SimulatedLogs.Drive(1), SimulatedLogs.Drive(2, charge: 0.5));
        Assert.Equal(0, fit.Status);
        Assert.Matches(@"Error +[0-3]\.\d mV", fit.Out);
        Assert.Contains("Covered   25 to 25 °C; full to 1.9", fit.Out);
        Assert.Contains("changing load at about 10 °C", fit.Out);
        Assert.Contains("2.csv was left out", fit.Error);
        Assert.DoesNotContain("disagree", fit.Error);

        var drive = SimulatedLogs.Drive(9);
        var result = await Command.ReplayAsync(_folder.Write("drive.csv", SimulatedLogs.ToCsv(drive.Skip(600))), "--cell", _folder["mine.json"]);
        Assert.Equal(-drive.Sum(row => row.CurrentA) * 4 / 3600, result["depth_ah"][^1], 0.02);
        Assert.Equal(drive[^200].VoltageV, result["model_voltage_v"][^200], 0.01);
    }

    [Fact]
    public async Task On_a_simulated_drive_the_model_meets_the_floors_set_for_real_cells()
    {
        var (rows, ah) = (SimulatedLogs.Drive(5, celsius: 15).TakeWhile(row => row.VoltageV > 3).ToArray(), 0.0);
        var score = await Score.OfAsync(new LabLog("15C_drive", rows, Array.ConvertAll(rows, row => ah += row.CurrentA * 4 / 3600)), new Setup(SimulatedLogs.Profile.Cell));
        Assert.True(score is { Known: < 0.3, Rough: < 0.9, Usable: < 1.8, Covered: > 90, Margin: < 2.5 }, $"{score}");
    }

    [Fact]
    public async Task Logs_that_disagree_on_capacity_are_named()
    {
        var fit = await FitAsync([.. SimulatedLogs.Slow().Select(row => row with { TimeS = 1.07 * row.TimeS })], SimulatedLogs.Drive(1));
        Assert.Equal(0, fit.Status);
        Assert.Matches(@"disagree\s+on\s+capacity.*0\.csv\s+holds\s+[678]\s%\s+more", fit.Error.ReplaceLineEndings(" "));
    }

    [Fact]
    public void The_advice_names_the_test_that_is_missing()
    {
        Assert.Contains("changing load", SimulatedLogs.Fit(SimulatedLogs.Slow()).Advice);
        Assert.Contains("slow discharge", SimulatedLogs.Fit(SimulatedLogs.Drive(1)).Advice);
        Assert.Contains("right down to 3 V", SimulatedLogs.Fit([.. SimulatedLogs.Drive(1).Take(1100)]).Advice);
    }

    [Theory]
    [InlineData("never full", "No log starts full")]
    [InlineData("shallow", "expected at least 40 %")]
    [InlineData("backwards", "expected positive current to charge")]
    [InlineData("too much", "far more than the capacity")]
    public async Task Logs_that_cannot_give_a_profile_are_refused(string fault, string message)
    {
        var drive = SimulatedLogs.Drive(1);
        var fit = await FitAsync(["--sign", "charge-positive"], fault switch
        {
            "never full" => SimulatedLogs.Drive(1, charge: 0.6),
            "shallow" => [.. drive.Take(200)],
            "backwards" => drive.ConvertAll(row => row with { CurrentA = -row.CurrentA }),
            _ => drive.ConvertAll(row => row with { CurrentA = 10 * row.CurrentA }),
        });
        Assert.Equal(2, fit.Status);
        Assert.Contains(message, fit.Error);
        Assert.False(File.Exists(_folder["mine.json"]));
    }

    private Task<Command> FitAsync(params List<LogRow>[] logs) => FitAsync([], logs);

    private Task<Command> FitAsync(string[] flags, params List<LogRow>[] logs) => Command.RunAsync(
        ["fit", .. logs.Select((log, index) => _folder.Write($"{index}.csv", SimulatedLogs.ToCsv(log))), "--capacity", "2", "--out", _folder["mine.json"], .. flags]);
}
