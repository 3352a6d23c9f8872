using GaugeActors.Gauging;
using GaugeActors.Gauging.Profiles;
using static System.FormattableString;
using Trials = System.Collections.Generic.List<(GaugeActors.Benchmarks.LabLog Log, GaugeActors.Gauging.CellProfile Profile)>;

namespace GaugeActors.Benchmarks;

/// <summary>Scores each kind of cell with the <see cref="FilterTuning"/> that is best on the other kinds, on like and unlike specimens.</summary>
internal static class MarginTable
{
    private const double LargerSlowLog = 1.07, NearSpecimen = 0.03, FarSpecimen = 0.07;

    // The search polls less often than the logs' rows, to save time.
    private const double SearchPollSeconds = 5;

    // A wider spread between specimens scores better still, but takes a warm margin past 3 points.
    private static readonly FilterTuning[] Candidates =
    [
        .. from specimen in new[] { 0.01, 0.022 }
           from noise in new[] { 0.1, 0.2 }
           from earlierLoad in new[] { 0.2, 0.5 }
           select new FilterTuning(specimen, noise, earlierLoad),
    ];

    public static async Task WriteAsync(string cells, TextWriter output)
    {
        Kind[] kinds = [Panasonic(cells), Lg(cells), A123(cells)];
        var losses = new Dictionary<(Kind, FilterTuning), double>();
        foreach (var (kind, tuning) in kinds.SelectMany(kind => Candidates.Select(tuning => (kind, tuning))))
            losses[(kind, tuning)] = await LossAsync(kind, tuning);

        // Logarithms give each kind the same say, however large its errors are.
        FilterTuning Best(IEnumerable<Kind> among) => Candidates.MinBy(tuning => among.Sum(kind => Math.Log(losses[(kind, tuning)])))!;

        await output.WriteLineAsync("| Cell | Logs | known | rough | usable | covered | margin |\n|---|---|--:|--:|--:|--:|--:|");
        foreach (var kind in kinds)
            await WriteKindAsync(output, kind, Best(kinds.Except([kind])));
        await output.WriteLineAsync();
        foreach (var kind in kinds)
            await output.WriteLineAsync($"Without {kind.Name}: {Best(kinds.Except([kind]))}");
        await output.WriteLineAsync($"On all: {Best(kinds)}\nIn use: {FilterTuning.Default}");
    }

    private static Kind Panasonic(string cells)
    {
        var logs = DataSet.Panasonic.Read(cells);
        var trials = AccuracyTable.LeaveOut(DataSet.Panasonic, logs, AccuracyTable.Folds(logs));
        return new Kind("Panasonic", DataSet.Panasonic, logs, trials, ["25C_c20_discharge_charge", "25C_cycle2", "10C_cycle2"], AccuracyTable.EndsEmpty);
    }

    private static Kind Lg(string cells)
    {
        var logs = DataSet.Lg.Read(cells);
        var trials = AccuracyTable.LeaveOut(DataSet.Lg, logs, logs.Where(log => log is { IsDrive: true, Celsius: >= 10 }).Chunk(1));
        return new Kind("LG", DataSet.Lg, logs, trials, ["25C_c20_discharge_charge", "25C_us06", "0C_us06"], _ => false);
    }

    private static Kind A123(string cells)
    {
        var logs = DataSet.A123.Read(cells);
        var trials = AccuracyTable.LeaveOut(DataSet.A123, logs, logs.Where(log => log.IsDrive).Chunk(1));
        return new Kind("A123 LFP", DataSet.A123, logs, trials, ["25C_c30_discharge", "25C_dynamic"], log => log.Celsius >= 5) { ColdestC = -5 };
    }

    // The error, plus a quarter of the interval score: that is least for a margin that covers 95 %.
    private static async Task<double> LossAsync(Kind kind, FilterTuning tuning)
    {
        var scores = await ScoreAsync([.. kind.Trials, .. Resized(kind.Trials, NearSpecimen)], tuning, SearchPollSeconds);
        return scores.Average(score => score.Rough + (score.Margin + score.Excess / 0.05) / 4);
    }

    private static async Task WriteKindAsync(TextWriter output, Kind kind, FilterTuning tuning)
    {
        var usual = kind.Trials.FindAll(trial => trial.Log.Celsius >= kind.ColdestC);
        (string Title, Trials Trials)[] rows =
        [
            (Invariant($"{kind.ColdestC} °C and above"), usual),
            ("Colder", [.. kind.Trials.Except(usual)]),
            ("From few logs", FromFewLogs(kind, slowSize: 1)),
            ("From few logs, the slow one 7 % larger", FromFewLogs(kind, LargerSlowLog)),
            ("The pack 3 % larger or smaller", Resized(usual, NearSpecimen)),
            ("The pack 7 % larger or smaller", Resized(usual, FarSpecimen)),
        ];
        foreach (var (index, (title, trials)) in rows.Where(row => row.Trials.Count > 0).Index())
        {
            var scores = await ScoreAsync(trials, tuning, pollSeconds: null);
            var usable = scores.Where((_, trial) => kind.EndsEmpty(trials[trial].Log)).Average(score => (double?)score.Usable);
            await output.WriteLineAsync(Invariant(
                $"| {(index == 0 ? kind.Name : "")} | {title} ({trials.Count}) | {scores.Average(s => s.Known):F2} | {scores.Average(s => s.Rough):F2} | {usable:F2} | {scores.Average(s => s.Covered):F0} | {scores.Average(s => s.Margin):F2} |"));
        }
    }

    private static Trials FromFewLogs(Kind kind, double slowSize)
    {
        var few = kind.Logs.FindAll(log => kind.FewLogs.Contains(log.Name));
        var profile = kind.Set.Fit(few.Select(log => log.IsSlow ? log.Scaled(slowSize) : log));
        return [.. kind.Logs.Except(few).Where(log => log.IsDrive && log.Celsius >= kind.ColdestC).Select(log => (log, profile))];
    }

    // The drives are made smaller and larger in turn.
    private static Trials Resized(Trials trials, double share) =>
        [.. trials.Select((trial, index) => (trial.Log.Scaled(index % 2 == 0 ? 1 - share : 1 + share), trial.Profile))];

    private static async Task<Score[]> ScoreAsync(Trials trials, FilterTuning tuning, double? pollSeconds)
    {
        var scores = new Score[trials.Count];
        await Parallel.ForAsync(0, trials.Count, async (index, _) =>
        {
            var (log, fitted) = trials[index];
            var profile = new CellProfile(fitted.Name, fitted.Design, fitted.QmaxShare, fitted.Model, fitted.Doubt with { Tuning = tuning });
            scores[index] = await Score.OfAsync(log, new Setup(profile.Cell, PollSeconds: pollSeconds) { IsDirect = true });
        });
        return scores;
    }

    /// <summary>A kind of cell, with each of its drives paired with a profile that was fitted without it.</summary>
    private sealed record Kind(string Name, DataSet Set, List<LabLog> Logs, Trials Trials, string[] FewLogs, Func<LabLog, bool> EndsEmpty)
    {
        /// <summary>Colder drives have a row of their own.</summary>
        public int ColdestC { get; init; } = 10;
    }
}
