using GaugeActors.Cli.Charts;
using GaugeActors.Gauging;
using static System.FormattableString;

namespace GaugeActors.Benchmarks;

/// <summary>Scores every drive with a profile that was fitted without it.</summary>
internal static class AccuracyTable
{
    private const int PanasonicFolds = 3;
    private const string Plotted = "25C_cycle1";

    private static readonly (string Name, Func<CellProfile, Setup> Make)[] Setups =
    [
        ("model, INA228", profile => new Setup(profile.Cell)),
        ("model, bq26220 each 20 s", profile => new Setup(profile.Cell, "bq26220", 20)),
        ("count, INA228", profile => new Setup(profile.Cell with { Method = GaugingMethod.Count })),
        ("count, bq26220 each 20 s", profile => new Setup(profile.Cell with { Method = GaugingMethod.Count }, "bq26220", 20)),
    ];

    // With no profile, the figure shown is the board's own count.
    private static readonly (string Name, Func<CellProfile, Setup> Make)[] Boards =
    [
        ("model, JBD each 20 s", profile => new Setup(profile.Cell, "jbd", 20)),
        ("model, Daly each 20 s", profile => new Setup(profile.Cell, "daly", 20)),
        ("the JBD's own count", profile => new Setup(profile.Cell with { Profiles = [] }, "jbd", 20)),
        ("the Daly's own count", profile => new Setup(profile.Cell with { Profiles = [] }, "daly", 20)),
    ];

    /// <summary>The rows for packs with a BMS.</summary>
    public static async Task WriteBoardsAsync(string cells, TextWriter output)
    {
        var (panasonic, a123) = (DataSet.Panasonic.Read(cells), DataSet.A123.Read(cells));
        var warm = LeaveOut(DataSet.Panasonic, panasonic, Folds(panasonic)).FindAll(trial => trial.Log.Celsius >= 10);
        await WriteGroupAsync(output, "Panasonic, 25 and 10 °C", warm, EndsEmpty, Boards);
        await WriteGroupAsync(output, "A123 LFP, −5 to 45 °C", LeaveOut(DataSet.A123, a123, a123.Where(log => log.IsDrive).Chunk(1)), log => log.Celsius >= 5, Boards);
    }

    public static async Task WriteAsync(string cells, string? plot, TextWriter output)
    {
        var (panasonic, lg, a123) = (DataSet.Panasonic.Read(cells), DataSet.Lg.Read(cells), DataSet.A123.Read(cells));
        var rotated = LeaveOut(DataSet.Panasonic, panasonic, Folds(panasonic));
        var sparse = DataSet.Panasonic.Fit(panasonic.Where(log => log.Name.Contains("c20") || log.Name.EndsWith("cycle2", StringComparison.Ordinal)));

        await output.WriteLineAsync("| Logs | Method and chip | known | rough | usable | covered | margin |\n|---|---|--:|--:|--:|--:|--:|");
        await WriteGroupAsync(output, "Panasonic, 25 and 10 °C", [.. rotated.Where(trial => trial.Log.Celsius >= 10)], EndsEmpty);
        await WriteGroupAsync(output, "Panasonic, 0 to −20 °C", [.. rotated.Where(trial => trial.Log.Celsius < 10)], _ => false);
        await WriteGroupAsync(output, "LG, 10 to 40 °C", LeaveOut(DataSet.Lg, lg, lg.Where(log => log is { IsDrive: true, Celsius: >= 10 }).Chunk(1)), _ => false);
        await WriteGroupAsync(output, "A123 LFP, −5 to 45 °C", LeaveOut(DataSet.A123, a123, a123.Where(log => log.IsDrive).Chunk(1)), log => log.Celsius >= 5);
        await WriteGroupAsync(
            output,
            "Panasonic, 25 and 10 °C, from few logs",
            [.. panasonic.Where(log => log.IsDrive && EndsEmpty(log) && !log.Name.EndsWith("cycle2", StringComparison.Ordinal)).Select(log => (log, sparse))],
            EndsEmpty,
            Setups[..1]);

        if (plot is not null)
            await PlotAsync(rotated.Single(trial => trial.Log.Name == Plotted), plot);
    }

    public static bool EndsEmpty(LabLog log) => log.Celsius >= 10 && !log.Name.Contains("trise");

    // Each temperature's drives are dealt round the folds.
    public static IEnumerable<IEnumerable<LabLog>> Folds(List<LabLog> logs) => logs.Where(log => log.IsDrive).GroupBy(log => log.Celsius)
        .SelectMany((drives, temperature) => drives.Select((log, index) => (Log: log, Fold: (temperature + index) % PanasonicFolds)))
        .GroupBy(dealt => dealt.Fold, dealt => dealt.Log);

    public static List<(LabLog Log, CellProfile Profile)> LeaveOut(DataSet set, List<LabLog> logs, IEnumerable<IEnumerable<LabLog>> folds) =>
        [.. folds.AsParallel().AsOrdered().SelectMany(fold => set.Fit(logs.Except(fold)) is var profile ? fold.Select(log => (log, profile)) : [])];

    private static async Task WriteGroupAsync(
        TextWriter output, string title, List<(LabLog Log, CellProfile Profile)> trials, Func<LabLog, bool> endsEmpty, (string Name, Func<CellProfile, Setup> Make)[]? setups = null)
    {
        foreach (var (index, (name, make)) in (setups ?? Setups).Index())
        {
            var scores = new Score[trials.Count];
            await Parallel.ForAsync(0, trials.Count, async (trial, _) => scores[trial] = await Score.OfAsync(trials[trial].Log, make(trials[trial].Profile)));
            var usable = scores.Where((_, trial) => endsEmpty(trials[trial].Log)).Average(score => (double?)score.Usable);
            await output.WriteLineAsync(Invariant(
                $"| {(index == 0 ? $"{title} ({trials.Count})" : "")} | {name} | {scores.Average(s => s.Known):F2} | {scores.Average(s => s.Rough):F2} | {usable:F2} | {scores.Average(s => s.Covered):F0} | {scores.Average(s => s.Margin):F2} |"));
        }
    }

    private static async Task PlotAsync((LabLog Log, CellProfile Profile) trial, string path)
    {
        const double MostShown = 6;
        var run = (await Score.OfAsync(trial.Log, new Setup(trial.Profile.Cell))).RoughRun;
        var axis = Axis.Over(0, run[^1].Minutes);
        Trace error = new(0, run[^1].Minutes), margin = new(0, run[^1].Minutes);
        foreach (var row in run.Where(row => row.Margin < MostShown))
        {
            error.Add(row.Minutes, row.Error);
            margin.Add(row.Minutes, -row.Margin, row.Margin);
        }

        var chart = new LineChart(
            "Error in depth, points of capacity", "Minutes since the pack was met under load", axis, [new("95 % margin", margin, IsBand: true), new("Error", error)]);
        await File.WriteAllTextAsync(path, chart.ToSvg(800) + "\n");
    }
}
