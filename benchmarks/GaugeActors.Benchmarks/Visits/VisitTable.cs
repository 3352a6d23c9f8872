using GaugeActors.Cli;
using GaugeActors.Configuration;
using GaugeActors.Gauging;
using static System.FormattableString;

namespace GaugeActors.Benchmarks.Visits;

/// <summary>What is learned from parts of charges alone: each cell's visits, gauged with a profile that was fitted to its sibling.</summary>
internal static class VisitTable
{
    public const int UsualSeeds = 3;

    private const int NewCycles = 3;

    private static readonly (string One, string Other, Cell Cell)[] Siblings =
    [
        ("nasa_b0005", "nasa_b0006", new Cell { CapacityAh = 2, EmptyVoltage = 2.7, FullVoltage = 4.2, TaperCurrentA = 0.1, LoadA = 2 }),
        ("calce_cs2_36", "calce_cs2_37", new Cell { CapacityAh = 1.1, EmptyVoltage = 2.7, FullVoltage = 4.2, TaperCurrentA = 0.055, LoadA = 1.1 }),
    ];

    public static async Task WriteAsync(string folder, int seeds, TextWriter output)
    {
        Life Read(string name, Cell cell) => new(LabLog.Read(Path.Combine(folder, $"{name}.csv")), cell);
        var pairs = Siblings.Select(kind => (One: Read(kind.One, kind.Cell), Other: Read(kind.Other, kind.Cell)))
            .SelectMany(kind => new (Life Fitted, Life Scored)[] { (kind.One, kind.Other), (kind.Other, kind.One) })
            .ToList();

        await output.WriteLineAsync("| Profile from | Scored on | capacity | hurried | charge | wait | covered | margin |\n|---|---|---|---|---|---|---|---|");
        foreach (var (part, cycles) in new (string, int?)[] { ("whole life", null), (Invariant($"first {NewCycles} cycles"), NewCycles) })
        {
            var all = new List<VisitScore>();
            foreach (var (fitted, scored) in pairs)
            {
                var cell = await FitAsync(fitted, cycles);
                all.Add(VisitScore.Mean(await Task.WhenAll(Enumerable.Range(0, seeds).Select(seed => Task.Run(() => VisitScore.OfAsync(scored, cell, seed))))));
                await output.WriteLineAsync(Row($"{fitted.Log.Name}, {part}", scored.Log.Name, all[^1]));
            }

            await output.WriteLineAsync(Row($"**The sibling's {part}**", "**Mean**", VisitScore.Mean(all)));
        }
    }

    private static string Row(string fitted, string scored, VisitScore score) =>
        Invariant($"| {fitted} | {scored} | {score.Capacity:F2} | {score.Hurried:F2} | {score.Charge:F2} | {score.Wait:F2} | {score.Covered:F0} | {score.Margin:F2} |");

    // Through the command itself, which is given what a user would have: the log without the cycler's count.
    private static async Task<Cell> FitAsync(Life life, int? cycles)
    {
        var (folder, cell) = (Directory.CreateTempSubdirectory("gaugeactors-"), life.Cell);
        try
        {
            var (log, profile) = (Path.Combine(folder.FullName, "life.csv"), Path.Combine(folder.FullName, $"{life.Log.Name}.json"));
            var rows = cycles is { } count ? life.Log.Rows[..life.Cycles[count].ChargeStart] : life.Log.Rows;
            await File.WriteAllLinesAsync(log, rows.Select(row => Invariant($"{row.TimeS},{row.CurrentA},{row.VoltageV},{row.TemperatureC}")).Prepend("time_s,current_a,voltage_v,temperature_c"));
            var design = Invariant($"--capacity {cell.CapacityAh} --empty-voltage {cell.EmptyVoltage} --full-voltage {cell.FullVoltage} --taper-current {cell.TaperCurrentA}");
            using var errors = new StringWriter();
            return await Commands.RunAsync(["fit", log, .. design.Split(' '), "--out", profile], new Terminal(TextWriter.Null, errors)) == 0
                ? cell with { Profiles = [ProfileSource.Load(profile, folder: "")] }
                : throw new InvalidOperationException($"{life.Log.Name} could not be fitted: {errors}");
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }
}
