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
        Assert.Equal(size, fit.Logs[0].RelativeCapacity!.Value, 0.02);
        Assert.Equal(SimulatedLogs.Profile.QmaxShare, fit.Profile.QmaxShare, 0.02);
        Assert.InRange(fit.Profile.Doubt.CapacityShare / SimulatedLogs.Profile.Doubt.CapacityShare, 1.5, 3);
        var met = await MeetUnderLoadAsync(fit.Profile, packSize: 1);
        Assert.True(met is { Error: < 0.6, Covered: > 90, Margin: < 3 }, $"{met}");
    }

    [Fact]
    public void A_drive_of_a_smaller_specimen_is_the_odd_one_out_and_widens_the_doubt()
    {
        var fit = SimulatedLogs.Fit(SimulatedLogs.Slow(), SimulatedLogs.Drive(1), SimulatedLogs.Drive(2), [.. Log(SimulatedLogs.Drive(3)).Scaled(0.93).Rows]);

        Assert.InRange(fit.Logs[3].RelativeCapacity!.Value, 0.92, 0.98);
        Assert.All(fit.Logs.Take(3), log => Assert.Equal(1, log.RelativeCapacity!.Value, 0.015));
        Assert.InRange(fit.Profile.Doubt.CapacityShare, 0.015, 0.04);
    }

    [Theory]
    [InlineData(0.97)]
    [InlineData(1.03)]
    public async Task The_margin_covers_another_specimen_though_the_logs_all_agreed(double size)
    {
        var met = await MeetUnderLoadAsync(SimulatedLogs.Profile, size);
        Assert.True(met is { Covered: > 90, Margin: < 3 }, $"{met}");
    }

    // The gauge first sees the pack a third of the way through a drive, with an exact sensor. The figures are in points.
    private static async Task<(double Error, double Covered, double Margin)> MeetUnderLoadAsync(CellProfile profile, double packSize)
    {
        const int SettlingRows = 150;
        var (log, points) = (Log(SimulatedLogs.Drive(5)).Scaled(packSize), 100 / profile.Cell.CapacityAh);
        var start = log.Rows.Length / 3;
        var rows = (await new Setup(profile.Cell) { IsDirect = true }.ReplayAsync(log.Rows[start..]))
            .Zip(log.ReferenceAh[start..], (gauged, ah) => (Error: points * Math.Abs(gauged.DepthAh!.Value + ah), Margin: points * gauged.DepthMarginAh!.Value))
            .Skip(SettlingRows).ToList();
        return (rows.Average(row => row.Error), rows.Average(row => row.Error <= row.Margin ? 100 : 0), rows.Average(row => row.Margin));
    }

    private static LabLog Log(List<LogRow> rows)
    {
        var ah = 0.0;
        return new LabLog("25C_drive", [.. rows], [.. rows.Select((row, index) => ah += row.CurrentA * (row.TimeS - rows[Math.Max(0, index - 1)].TimeS) / 3600)]);
    }
}
