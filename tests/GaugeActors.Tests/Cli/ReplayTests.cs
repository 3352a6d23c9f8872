namespace GaugeActors.Tests.Cli;

public sealed class ReplayTests : IDisposable
{
    private const string Log = "time_s,current_a,voltage_v,temperature_c\n100,0,4.1,25\n160,-1.5,4.0,25\n220.5,-1.5,3.9,26\n400,0.5,4.0,26\n";

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Each_row_is_one_update_on_the_logs_own_time_axis()
    {
        var result = await Command.ReplayAsync(_folder.Write("log.csv", Log), "--capacity", "2");
        Assert.Equal([100, 160, 220.5, 400], result["time_s"]);
        Assert.Equal([0, -0.025, -0.050, -0.025], result["net_ah"].Select(ah => Math.Round(ah, 3)));
        Assert.Equal(3.9, result["voltage_v"][2], 0.002);
        Assert.Equal(100 * result["remaining_ah"][3] / result["full_ah"][3], result["soc_percent"][3], 2);
    }

    [Fact]
    public async Task Poll_sets_an_interval()
    {
        var result = await Command.ReplayAsync(_folder.Write("log.csv", Log), "--capacity", "2", "--poll", "90", "--chip", "BQ2019");
        Assert.Equal([100, 190, 280, 370, 400], result["time_s"]);
        Assert.Equal(-0.0375, result["net_ah"][1], 0.0001);
    }

    [Fact]
    public async Task The_sample_log_teaches_its_capacity_and_a_data_folder_keeps_it()
    {
        string[] args = ["--capacity", "2", "--data", _folder["data"]];
        var first = await Command.ReplayAsync(Repository.File("docs/samples/simulated-cycles.csv"), args);
        Assert.Equal(1.82, first["full_ah"][^1], 0.02);

        var second = await Command.ReplayAsync(_folder.Write("log.csv", Log), args);
        Assert.Equal((first["capacity_ah"][^1], 0), (second["capacity_ah"][0], second["net_ah"][0]));

        var another = await Command.ReplayAsync(_folder["log.csv"], "--capacity", "3", "--data", _folder["data"]);
        Assert.Equal(3, another["capacity_ah"][0]);
    }

    [Theory]
    [InlineData(13, 50.7)]
    [InlineData(96, 374.4)]
    public async Task A_pack_is_measured_within_the_chips_voltage_range_and_beyond_it(int series, double volts)
    {
        var log = _folder.Write("log.csv", FormattableString.Invariant($"time_s,current_a,voltage_v,temperature_c\n0,0,{volts},25\n"));
        var result = await Command.ReplayAsync(log, "--capacity", "2", "--series", $"{series}");
        Assert.Equal(volts, result["voltage_v"][0], 0.0002);
    }

    [Theory]
    [InlineData("3.9,26", "oops,26", "--capacity 2", "line 4: voltage_v is \"oops\"")]
    [InlineData("current_a", "x", "--capacity 2", "no column is a current")]
    [InlineData("", "", "--capacity 2 --series 4", "Check --series")]
    [InlineData("", "", "--capacity 0", "--capacity: expected a number from 0.000001")]
    [InlineData("", "", "--capacity 2 --chip bq2109", "Did you mean \"bq2019\"?")]
    [InlineData("", "", "", "--capacity")]
    public async Task Bad_input_gets_its_cause_and_place_and_spoils_no_result(string from, string to, string args, string message)
    {
        var log = _folder.Write("log.csv", from.Length == 0 ? Log : Log.Replace(from, to));
        var result = await Command.RunAsync(["replay", log, "--out", _folder.Write("out.csv", "old"), .. args.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);
        Assert.Equal(2, result.Status);
        Assert.Contains(message, result.Error);
        Assert.Equal("old", File.ReadAllText(_folder["out.csv"]));
    }
}
