using GaugeActors.Benchmarks;
using GaugeActors.Gauging;

namespace GaugeActors.Tests.Gauging;

public class SpecimenTests
{
    [Theory]
    [InlineData(1.07)]
    [InlineData(0.93)]
    public async Task A_slow_log_of_another_specimen_widens_the_doubt_and_does_not_distort_the_profile(double size)
    {
        var fit = SimulatedLogs.Fit([.. Log(SimulatedLogs.Slow()).Scaled(size).Rows], SimulatedLogs.Drive(1), SimulatedLogs.Drive(2));

        Assert.Equal([true, false, false], fit.Logs.Select(log => log.DisagreesOnCapacity));
        Assert.Equal(size, fit.Logs[0].RelativeCapacity!.Value, 0.01);
        Assert.Equal(SimulatedLogs.Profile.QmaxShare, fit.Profile.QmaxShare, 0.01);
        Assert.InRange(fit.Profile.Doubt.CapacityShare / SimulatedLogs.Profile.Doubt.CapacityShare, 1.5, 3);
        var score = await ScoreAsync(fit.Profile, packSize: 1);
        Assert.True(score is { Rough: < 0.6, Covered: > 90, Margin: < 3 }, $"{score}");
    }

    [Fact]
    public void A_drive_of_a_smaller_specimen_is_told_from_the_others()
    {
        var fit = SimulatedLogs.Fit(SimulatedLogs.Slow(), SimulatedLogs.Drive(1), SimulatedLogs.Drive(2), [.. Log(SimulatedLogs.Drive(3)).Scaled(0.93).Rows]);

        Assert.Equal([false, false, false, true], fit.Logs.Select(log => log.DisagreesOnCapacity));
        Assert.InRange(fit.Profile.Doubt.CapacityShare, 0.02, 0.04);
    }

    [Theory]
    [InlineData(0.97)]
    [InlineData(1.03)]
    public async Task The_margin_covers_another_specimen_though_the_logs_all_agreed(double size)
    {
        var score = await ScoreAsync(SimulatedLogs.Profile, size);
        Assert.True(score is { Covered: > 90, Margin: < 3 }, $"{score}");
    }

    private static Task<Score> ScoreAsync(CellProfile profile, double packSize) =>
        Score.OfAsync(Log(SimulatedLogs.Drive(5)).Scaled(packSize), new Setup(profile.Cell) { IsDirect = true });

    private static LabLog Log(List<LogRow> rows)
    {
        var ah = 0.0;
        return new LabLog("25C_drive", [.. rows], [.. rows.Select((row, index) => ah += row.CurrentA * (row.TimeS - rows[Math.Max(0, index - 1)].TimeS) / 3600)]);
    }
}
