using System.Globalization;
using GaugeActors.Cli;

namespace GaugeActors.Tests.Support;

/// <summary>What came of running <c>gaugeactors</c> in this process.</summary>
internal sealed record Command(int Status, string Out, string Error)
{
    public static async Task<Command> RunAsync(params string[] args)
    {
        using StringWriter output = new(), error = new();
        var status = await Commands.RunAsync(args, new Terminal(output, error));
        return new Command(status, output.ToString(), error.ToString());
    }

    /// <summary>Replays a log, and returns the result's columns.</summary>
    public static async Task<Dictionary<string, double[]>> ReplayAsync(string log, params string[] args)
    {
        using var folder = new TempFolder();
        var replay = await RunAsync(["replay", log, "--out", folder["out.csv"], .. args]);
        Assert.Equal((0, ""), (replay.Status, replay.Error));
        return ReadColumns(folder["out.csv"]);
    }

    public static Dictionary<string, double[]> ReadColumns(string path)
    {
        var rows = File.ReadLines(path).Where(line => !line.StartsWith('#')).Select(line => line.Split(',')).ToList();
        return rows[0].Index().ToDictionary(
            column => column.Item,
            column => rows.Skip(1).Select(row => double.TryParse(row[column.Index], CultureInfo.InvariantCulture, out var x) ? x : double.NaN).ToArray());
    }
}
