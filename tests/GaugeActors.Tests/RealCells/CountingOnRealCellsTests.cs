using Xunit.Abstractions;

namespace GaugeActors.Tests.RealCells;

public class CountingOnRealCellsTests(ITestOutputHelper output)
{
    [SkippableTheory]
    [InlineData("bq26220")]
    [InlineData("ina228")]
    [InlineData("twl6030")]
    public async Task Every_Panasonic_drive_stays_within_a_fifth_of_a_percent_of_the_cycler(string chip)
    {
        string[] others = ["hppc", "c20", "1c"];
        var drives = Directory.GetFiles(Repository.Shared("cells/panasonic_18650pf")).Where(path => !others.Any(Path.GetFileName(path).Contains)).ToList();
        Assert.NotEmpty(drives);
        foreach (var drive in drives.Order())
        {
            var reference = Command.ReadColumns(drive)["ref_ah"];
            var result = await Command.ReplayAsync(drive, "--capacity", "2.9", "--empty-voltage", "2.5", "--chip", chip);
            var worst = result["net_ah"].Zip(reference, (net, truth) => Math.Abs(net - (truth - reference[0]))).Max() / 2.9 * 100;
            output.WriteLine($"{Path.GetFileName(drive)}: {worst:F3} %");
            Assert.Equal(reference.Length, result["net_ah"].Length);
            Assert.InRange(worst, 0, 0.2);
        }
    }

    [SkippableTheory]
    [InlineData("bq2018")]
    [InlineData("bq2019")]
    [InlineData("bq2023")]
    [InlineData("bq26200")]
    public async Task Each_other_monitor_carries_a_Panasonic_drive_to_within_a_fifth_of_a_percent(string chip)
    {
        var drive = Directory.GetFiles(Repository.Shared("cells/panasonic_18650pf"), "*us06*").Order().First();
        var reference = Command.ReadColumns(drive)["ref_ah"];
        var netAh = (await Command.ReplayAsync(drive, "--capacity", "2.9", "--empty-voltage", "2.5", "--chip", chip))["net_ah"];
        var worst = netAh.Zip(reference, (net, truth) => Math.Abs(net - (truth - reference[0]))).Max() / 2.9 * 100;
        output.WriteLine($"{chip} on {Path.GetFileName(drive)}: {worst:F3} %");
        Assert.Equal(reference.Length, netAh.Length);
        Assert.InRange(worst, 0, 0.2);
    }

    [SkippableTheory]
    [InlineData("ageing_1.csv")]
    [InlineData("ageing_2.csv")]
    [InlineData("ageing_4.csv")]
    public async Task On_an_ageing_NASA_cell_the_learned_capacity_predicts_the_next_discharge(string name)
    {
        var path = Repository.Shared($"cells/nasa_b0005/{name}");
        var log = Command.ReadColumns(path);
        var fullAh = (await Command.ReplayAsync(path, "--capacity", "2", "--empty-voltage", "3", "--taper-current", "0.03"))["full_ah"];
        var (amps, volts, charge) = (log["current_a"], log["voltage_v"], log["ref_ah"]);

        var errors = new List<double>();
        for (var start = 1; start < amps.Length; start++)
        {
            var end = start;
            while (end < amps.Length && amps[end] < -1 && volts[end] > 3)
                end++;
            if (end - start > 50 && end < amps.Length && volts[end] <= 3)
            {
                var delivered = charge[start - 1] - double.Lerp(charge[end - 1], charge[end], (volts[end - 1] - 3) / (volts[end - 1] - volts[end]));
                errors.Add(Math.Abs(fullAh[start - 1] - delivered) / 2 * 100);
            }

            start = end;
        }

        output.WriteLine($"{name}: {errors.Count} discharges, mean error {errors.Skip(5).Average():F2} % from the sixth on");
        Assert.InRange(errors.Count, 30, 100);
        Assert.InRange(errors.Skip(5).Average(), 0, 2);
    }
}
