using System.Runtime.InteropServices;

namespace GaugeActors.Benchmarks.Performance;

/// <summary>Prints the table of docs/reference/performance.md.</summary>
internal static class PerformanceTable
{
    private static readonly string[] Slow = ["wear", "commits", "uplink", "year", "settled"];

    private static readonly OrderedDictionary<string, Func<Scratch, IAsyncEnumerable<Row>>> Parts = new()
    {
        ["updates"] = Throughput.AgainstJournalsAsync,
        ["scale"] = Throughput.AgainstFewerPacksAsync,
        ["wires"] = SaturatedBuses.MeasureAsync,
        ["dead"] = DeadNeighbours.MeasureAsync,
        ["serial"] = SerialLines.MeasureAsync,
        ["swap"] = SwapLatency.MeasureAsync,
        ["hub"] = HubScale.MeasureAsync,
        ["uplink"] = UplinkCost.MeasureAsync,
        ["recovery"] = RecoveryTime.MeasureAsync,
        ["large"] = WholeProcess.LargeAsync,
        ["small"] = WholeProcess.SmallAsync,
        ["step"] = _ => ModelStep.Measure().ToAsyncEnumerable(),
        ["bytes"] = StoredBytes.PerUpdateAsync,
        ["cells"] = StoredBytes.PerUpdateOfManyCellsAsync,
        ["wear"] = StoredBytes.WrittenInADayAsync,
        ["commits"] = StoredBytes.OnTimedWiresAsync,
        ["year"] = StoredBytes.AfterAYearAsync,
        ["settled"] = WholeProcess.SettledAsync,
    };

    public static IReadOnlyList<string> Names => Parts.Keys;

    public static IEnumerable<string> UsualNames => Names.Except(Slow);

    public static async Task WriteAsync(IEnumerable<string> names, TextWriter output)
    {
        await output.WriteLineAsync($"{Environment.ProcessorCount} cores, {RuntimeInformation.RuntimeIdentifier}, {RuntimeInformation.FrameworkDescription}\n\n{Row.Header}");
        foreach (var name in names)
        {
            using var scratch = new Scratch();
            await foreach (var row in Parts[name](scratch))
                await output.WriteLineAsync(row.ToString());
        }
    }
}
