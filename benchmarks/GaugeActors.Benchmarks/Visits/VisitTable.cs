using GaugeActors.Cli;
using GaugeActors.Configuration;
using GaugeActors.Gauging;
using static System.FormattableString;

namespace GaugeActors.Benchmarks.Visits;

/// <summary>What is learned from parts of charges alone: each cell's visits, gauged with a profile that was fitted to its sibling.</summary>
internal static class VisitTable
{
    public const int UsualSeeds = 3;

    private const int NewCycles = 3, Repeats = 15;
    private const string WholeLife = "whole life";

    private static readonly (string One, string Other, Cell Cell)[] Siblings =
    [
        ("nasa_b0005", "nasa_b0006", new Cell { CapacityAh = 2, EmptyVoltage = 2.7, FullVoltage = 4.2, TaperCurrentA = 0.1, LoadA = 2 }),
        ("calce_cs2_36", "calce_cs2_37", new Cell { CapacityAh = 1.1, EmptyVoltage = 2.7, FullVoltage = 4.2, TaperCurrentA = 0.055, LoadA = 1.1 }),
    ];

    private static readonly ChargeTuning[] Candidates =
    [
        .. from wear in new[] { 0.008, 0.015, 0.025 }
           from noiseV in new[] { 0.003, 0.005, 0.008 }
           from tiltV in new[] { 0.003, 0.007, 0.015 }
           select new ChargeTuning(wear, noiseV, tiltV),
    ];

    /// <summary>With the constants in use, through the real replay.</summary>
    public static async Task WriteAsync(string folder, int seeds, TextWriter output) =>
        await WriteAsync(await TrialsAsync(folder), seeds, _ => null, output);

    /// <summary>Each kind of cell with the constants that are best on the other kind.</summary>
    public static async Task WriteLeftOutAsync(string folder, int seeds, TextWriter output)
    {
        var (trials, losses) = (await TrialsAsync(folder), new List<(Cell Kind, ChargeTuning Tuning, double Loss)>());
        foreach (var (trial, tuning) in trials.Where(trial => trial.Part == WholeLife).SelectMany(trial => Candidates.Select(tuning => (trial, tuning))))
        {
            var score = await ScoreAsync(trial, seeds, tuning);
            losses.Add((trial.Scored.Cell, tuning, score.Capacity + score.Hurried + score.Charge + score.Margin / 4));
        }

        ChargeTuning Best(Cell? without) => Candidates.MinBy(tuning => losses.Where(loss => loss.Tuning == tuning && loss.Kind != without).Sum(loss => loss.Loss))!;
        await WriteAsync(trials, seeds, trial => Best(without: trial.Scored.Cell), output);
        await output.WriteLineAsync();
        foreach (var (one, _, cell) in Siblings)
            await output.WriteLineAsync($"Without the kind of {one}: {Best(cell)}");
        await output.WriteLineAsync($"On all: {Best(null)}\nIn use: {ChargeTuning.Default}");
    }

    /// <summary>Profiles fitted to a sibling's visits alone, between the generic profile and the laboratory's. The gauge is called directly.</summary>
    public static async Task WriteOwnFitAsync(string folder, int seeds, TextWriter output)
    {
        // A station's charges are cut at other places than those that are scored, and differently for each fit.
        const int FirstSeed = 100;
        (string Part, Func<List<Visit>, IEnumerable<Visit>> Seen)[] stations =
        [
            ("visits", visits => visits),
            ("visits, the second from empty", visits => visits.Select((visit, index) => index == 1 ? visit with { Arrives = visit.Cycle.ChargeStart - 1 } : visit)),
            ("visits, none while new", visits => visits.Skip(visits.Count / 2)),
        ];
        var pairs = Pairs(folder);
        var trials = pairs.ConvertAll(pair => new Trial(pair.Fitted, "generic profile", pair.Scored.Cell with { Method = GaugingMethod.Model }, pair.Scored));
        foreach (var ((part, seen), (fitted, scored), seed) in from station in stations from pair in pairs from seed in Enumerable.Range(FirstSeed, seeds) select (station, pair, seed))
            trials.Add(new Trial(fitted, part, await FitAsync(fitted, fitted.StationLog(seen(fitted.Visits(1, seed, 1)))), scored));
        foreach (var (fitted, scored) in pairs)
            trials.Add(new Trial(fitted, Invariant($"first {NewCycles} cycles"), await FitAsync(fitted, NewCycles), scored));
        await WriteAsync(trials, seeds, _ => ChargeTuning.Default, output);
    }

    private static async Task WriteAsync(List<Trial> trials, int seeds, Func<Trial, ChargeTuning?> tuning, TextWriter output)
    {
        await output.WriteLineAsync("| Profile from | Scored on | capacity | hurried | charge | wait | covered | margin |\n|---|---|--:|--:|--:|--:|--:|--:|");
        foreach (var alike in trials.GroupBy(trial => trial.Part))
        {
            var all = new List<VisitScore>();
            foreach (var fits in alike.GroupBy(trial => trial.Scored))
            {
                all.Add(VisitScore.Mean(await Task.WhenAll(fits.Select(trial => ScoreAsync(trial, seeds, tuning(trial))))));
                await output.WriteLineAsync(Row($"{fits.First().Fitted.Log.Name}, {alike.Key}", fits.Key.Log.Name, all[^1]));
            }

            await output.WriteLineAsync(Row($"**The sibling's {alike.Key}**", "**Mean**", VisitScore.Mean(all)));
        }
    }

    private static List<(Life Fitted, Life Scored)> Pairs(string folder)
    {
        Life Read(string name, Cell cell) => new(LabLog.Read(Path.Combine(folder, $"{name}.csv")), cell);
        return Siblings.Select(kind => (One: Read(kind.One, kind.Cell), Other: Read(kind.Other, kind.Cell)))
            .SelectMany(kind => new (Life Fitted, Life Scored)[] { (kind.One, kind.Other), (kind.Other, kind.One) })
            .ToList();
    }

    private static async Task<List<Trial>> TrialsAsync(string folder)
    {
        var pairs = Pairs(folder);

        var trials = new List<Trial>();
        foreach (var (cycles, (fitted, scored)) in new int?[] { null, NewCycles }.SelectMany(cycles => pairs.Select(pair => (cycles, pair))))
            trials.Add(new Trial(fitted, cycles is null ? WholeLife : Invariant($"first {cycles} cycles"), await FitAsync(fitted, cycles), scored));

        // These logs are thinned, so a pack wears many times faster from one visit to the next than it would at a station.
        return [.. trials, .. trials.Where(trial => trial.Part == WholeLife).Select(trial => trial with { Part = Invariant($"life, {Repeats} visits a cycle"), Repeats = Repeats })];
    }

    private static async Task<VisitScore> ScoreAsync(Trial trial, int seeds, ChargeTuning? tuning) =>
        VisitScore.Mean(await Task.WhenAll(Enumerable.Range(0, trial.Repeats > 1 ? 1 : seeds).Select(seed => Task.Run(() =>
            VisitScore.OfAsync(trial.Scored, trial.Cell, seed, trial.Repeats, tuning ?? (trial.Repeats > 1 ? ChargeTuning.Default : null))))));

    private static string Row(string fitted, string scored, VisitScore score) =>
        Invariant($"| {fitted} | {scored} | {score.Capacity:F2} | {score.Hurried:F2} | {score.Charge:F2} | {score.Wait:F2} | {score.Covered:F0} | {score.Margin:F2} |");

    // Through the command itself, which is given what a user would have: the log without the cycler's count.
    private static Task<Cell> FitAsync(Life life, int? cycles) => FitAsync(life, (cycles is { } count ? life.Log.Rows[..life.Cycles[count].ChargeStart] : life.Log.Rows)
        .Select(row => Invariant($"{row.TimeS},{row.CurrentA},{row.VoltageV},{row.TemperatureC}")).Prepend("time_s,current_a,voltage_v,temperature_c"));

    private static async Task<Cell> FitAsync(Life life, IEnumerable<string> lines)
    {
        var (folder, cell) = (Directory.CreateTempSubdirectory("gaugeactors-"), life.Cell);
        try
        {
            var (log, profile) = (Path.Combine(folder.FullName, "life.csv"), Path.Combine(folder.FullName, $"{life.Log.Name}.json"));
            await File.WriteAllLinesAsync(log, lines);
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

    private sealed record Trial(Life Fitted, string Part, Cell Cell, Life Scored, int Repeats = 1);
}
