using System.Text;
using GaugeActors.Cli.Logs;
using GaugeActors.Cli.Replay;
using GaugeActors.Devices;
using GaugeActors.Gauging;

namespace GaugeActors.Benchmarks;

/// <summary>What a gauge said at one row.</summary>
internal readonly record struct Gauged(double? DepthAh, double? DepthMarginAh, double? SocPercent);

/// <summary>A way to gauge a log.</summary>
internal sealed record Setup(Cell Cell, string Chip = "ina228", double? PollSeconds = null)
{
    public LogHints? Hints { get; init; }

    /// <summary>Whether the gauge is called directly, with no chip or actors, which is many times quicker.</summary>
    public bool IsDirect { get; init; }

    /// <summary>For each row, the last that the gauge had said by then.</summary>
    public async Task<Gauged[]> ReplayAsync(LogRow[] rows) => IsDirect ? CallGauge(rows) : Array.ConvertAll(await ReplayThroughChipAsync(rows), pack => new Gauged(pack.DepthAh, pack.DepthMarginAh, pack.SocPercent));

    private Gauged[] CallGauge(LogRow[] rows)
    {
        var (gauge, results) = (new Gauge(Cell), new Gauged[rows.Length]);
        var (state, polledS, ah) = ((GaugeState?)null, rows[0].TimeS, 0.0);
        foreach (var (index, row) in rows.Index())
        {
            ah += row.CurrentA * (row.TimeS - rows[Math.Max(0, index - 1)].TimeS) / 3600;
            if (state is null || row.TimeS - polledS >= (PollSeconds ?? 0))
            {
                var sample = new Sample
                {
                    Elapsed = TimeSpan.FromSeconds(row.TimeS - polledS),
                    ChargedAh = Math.Max(0, ah),
                    DischargedAh = Math.Max(0, -ah),
                    CurrentA = row.CurrentA,
                    VoltageV = row.VoltageV,
                    TemperatureC = row.TemperatureC,
                };
                (state, polledS, ah) = ((state is null ? gauge.Initialise(sample) : gauge.Update(state, sample)).State, row.TimeS, 0);
            }

            results[index] = new Gauged(state.Estimate?.DepthAh, state.Estimate?.DepthMarginAh, state.Estimate?.SocPercent);
        }

        return results;
    }

    public async Task<PackStatus[]> ReplayThroughChipAsync(LogRow[] rows)
    {
        var path = Path.GetTempFileName();
        try
        {
            var lines = rows.Select(row => FormattableString.Invariant($"{row.TimeS},{row.CurrentA},{row.VoltageV},{row.TemperatureC}"));
            await File.WriteAllLinesAsync(path, lines.Prepend("time_s,current_a,voltage_v,temperature_c"));
            await using var replay = await LogReplay.StartAsync(new ReplayPlan(new LogFile(path, Cell, Hints), Cell, ChipKind.Find(Chip)!, PollSeconds));
            var (polls, at) = (replay.Rows().ToList(), 0);
            return Array.ConvertAll(rows, row =>
            {
                while (at + 1 < polls.Count && polls[at + 1].TimeS <= row.TimeS + 0.006)
                    at++;
                return polls[at].Pack;
            });
        }
        finally
        {
            File.Delete(path);
        }
    }
}

/// <summary>A gauge's errors on one log, in percentage points. docs/reference/accuracy.md defines them.</summary>
internal sealed record Score(double Known, double Rough, double Usable, double Covered, double Margin)
{
    private const double SettlingSeconds = 600;

    /// <summary>The mean distance by which the error lay outside the margin, counting rows within it as 0.</summary>
    public double Excess { get; private init; }

    /// <summary>The run from a start under load: minutes, and the error and its margin in points.</summary>
    public IReadOnlyList<(double Minutes, double Error, double Margin)> RoughRun { get; private init; } = [];

    public static async Task<Score> OfAsync(LabLog log, Setup setup)
    {
        var (capacity, counter) = (setup.Cell.CapacityAh, log.ReferenceAh);
        var full = Array.IndexOf(counter, counter.Max());
        var depth = Array.ConvertAll(counter, charge => counter[full] - charge);
        var end = Array.IndexOf(depth, depth[full..].Max(), full);
        var first = Array.FindIndex(log.Rows, full, row => row.CurrentA < -capacity / 50);
        var loaded = Enumerable.Range(first, end - first + 1).ToList();
        double Points(double? ah) => 100 * ah / capacity ?? 100;

        var whole = await setup.ReplayAsync(log.Rows[..(end + 1)]);

        // The file's name picks where the pack is met and which way the sensor errs, so that no one chooses them.
        var seed = Crc32($"{log.Name}.csv");
        var (start, sign) = (loaded.First(row => depth[row] >= (0.22 + seed % 29 / 100.0) * depth[end]), (seed & 256) != 0 ? 1 : -1);
        var cut = Array.ConvertAll(log.Rows[start..(end + 1)], row => row with
        {
            TimeS = Math.Round(row.TimeS - log.Rows[start].TimeS, 2),
            CurrentA = Math.Round(row.CurrentA * (1 - 0.01 * sign) + sign * capacity / 100, 4),
        });
        var run = (await setup.ReplayAsync(cut))
            .Select((pack, row) => (Minutes: cut[row].TimeS / 60, Error: Points(pack.DepthAh - depth[start + row]), Margin: Points(pack.DepthMarginAh)))
            .ToList();
        var settled = run.Where(row => row.Minutes >= SettlingSeconds / 60).ToList();

        return new Score(
            loaded.Average(row => Math.Abs(Points(whole[row].DepthAh - depth[row]))),
            settled.Average(row => Math.Abs(row.Error)),
            loaded.Average(row => Math.Abs(whole[row].SocPercent - 100 * (1 - depth[row] / depth[end]) ?? 100)),
            settled.Average(row => Math.Abs(row.Error) <= row.Margin ? 100 : 0),
            settled.Average(row => row.Margin))
        { RoughRun = run, Excess = settled.Average(row => Math.Max(0, Math.Abs(row.Error) - row.Margin)) };
    }

    private static uint Crc32(string text) => ~Encoding.UTF8.GetBytes(text).Aggregate(
        uint.MaxValue, (crc, next) => Enumerable.Range(0, 8).Aggregate(crc ^ next, (value, _) => value >> 1 ^ (value & 1) * 0xEDB88320));
}
