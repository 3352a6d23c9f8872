using System.Diagnostics;
using System.Net.Http.Json;
using System.Text.RegularExpressions;
using GaugeActors.Events;
using GaugeActors.Storage;
using Microsoft.Data.Sqlite;

namespace GaugeActors.Benchmarks.Performance;

/// <summary><c>gaugeactors run --simulate N --speed 1</c> as a process of its own, seen from outside.</summary>
internal sealed partial class WholeProcess : IDisposable
{
    // On average a pack is half-way between two snapshots.
    private const int ManyPacks = 10_000, EventsToReplay = 100;

    // The simulator jams one line of four bays every 20 s.
    private const int JammedBays = 4;

    private static readonly TimeSpan ScrapeEvery = TimeSpan.FromSeconds(15);

    private readonly Stopwatch _age = Stopwatch.StartNew();
    private readonly HttpClient _http = new();
    private readonly TaskCompletionSource<string> _address = new();
    private readonly Process _process;
    private readonly int _packs;

    private WholeProcess(int packs, string folder)
    {
        string[] arguments = [typeof(Cli.Commands).Assembly.Location, "run", "--simulate", $"{packs}", "--speed", "1", "--data", folder, "--urls", "http://127.0.0.1:0"];
        (_packs, _process) = (packs, Process.Start(new ProcessStartInfo("dotnet", arguments) { RedirectStandardOutput = true, RedirectStandardError = true })!);
        _process.OutputDataReceived += (_, line) =>
        {
            if (line.Data is null)
                _address.TrySetException(new InvalidOperationException("gaugeactors run has stopped."));
            else if (!_address.Task.IsCompleted && Address().Match(line.Data) is { Success: true } found)
                _address.SetResult(found.Value);
        };
        _process.BeginOutputReadLine();
        _process.BeginErrorReadLine();
    }

    private double PeakMegabytes
    {
        get
        {
            _process.Refresh();
            return _process.PeakWorkingSet64 / 1e6;
        }
    }

    public static async IAsyncEnumerable<Row> LargeAsync(Scratch scratch)
    {
        var folder = scratch.NewFolder();
        double firstStart;
        using (var first = new WholeProcess(ManyPacks, folder))
        {
            firstStart = await first.UntilFreshAsync(TimeSpan.FromSeconds(1));
            await first.ScrapeAsync();
            yield return Row.Of("`run --simulate 10000 --speed 1`: peak resident memory at a first start", first.PeakMegabytes, "MB", most: 700);
        }

        RepeatLastReadings(folder);
        using var run = new WholeProcess(ManyPacks, folder);
        yield return Row.Compare($"Until all are fresh after a kill, with {EventsToReplay} events to replay for each", await run.UntilFreshAsync(TimeSpan.FromSeconds(1)), "At a first start", firstStart, "s", most: 1.3);
        foreach (var row in await run.WatchAsync("the next minute"))
            yield return row;
    }

    /// <summary>The simulated packs begin with a rest, so it takes minutes until most of their updates are stored.</summary>
    public static async IAsyncEnumerable<Row> SettledAsync(Scratch scratch)
    {
        using var run = new WholeProcess(ManyPacks, scratch.NewFolder());
        await Task.WhenAll(run.UntilFreshAsync(TimeSpan.FromSeconds(1)), Task.Delay(TimeSpan.FromMinutes(6)));
        foreach (var row in await run.WatchAsync("the seventh minute, 10,000 packs"))
            yield return row;
    }

    public static async IAsyncEnumerable<Row> SmallAsync(Scratch scratch)
    {
        var runs = new List<(double Seconds, double Megabytes)>();
        while (runs.Count < 3)
        {
            using var run = new WholeProcess(64, scratch.NewFolder());
            var seconds = await run.UntilFreshAsync(TimeSpan.FromMilliseconds(50));
            await run.ScrapeAsync();
            runs.Add((seconds, run.PeakMegabytes));
        }

        yield return Row.Of("64 bays: from start until all have a reading", runs.Order().ElementAt(1).Seconds, "s", most: 3);
        yield return Row.Of("Its peak resident memory", runs.Max(run => run.Megabytes), "MB", most: 250);
    }

    public void Dispose()
    {
        _process.Kill();
        _process.WaitForExit();
        _process.Dispose();
        _http.Dispose();
    }

    [GeneratedRegex(@"http://127\.0\.0\.1:\d+")]
    private static partial Regex Address();

    // Running the packs for this many minutes would take too long. Each gets updates that repeat its last reading a moment later, and cost as much to replay.
    private static void RepeatLastReadings(string folder)
    {
        using var file = Scratch.Open(folder);
        using var commit = file.BeginTransaction();
        List<(string Id, long Newest, PackGauged Reading)> packs = [];
        using (var rows = new SqliteCommand(
            "SELECT id, newest, message FROM (SELECT persistence_id AS id, max(sequence_number) AS newest, max(iif(manifest = 'g', ordering, 0)) AS reading FROM journal GROUP BY 1) JOIN journal ON ordering = reading",
            file,
            commit).ExecuteReader())
        {
            while (rows.Read())
                packs.Add((rows.GetString(0), rows.GetInt64(1), (PackGauged)GaugeSerializer.Read((byte[])rows[2], "g")));
        }

        using var insert = new SqliteCommand(
            "INSERT INTO journal (created, deleted, persistence_id, sequence_number, message, manifest, identifier) VALUES (0, 0, $id, $sequence, $message, 'u', 26220)", file, commit);
        for (var round = 1; round <= EventsToReplay; round++)
        {
            foreach (var (id, newest, last) in packs)
            {
                var at = last.At with { UtcTicks = last.At.UtcTicks + round * TimeSpan.TicksPerMillisecond, RunTicks = last.At.RunTicks + round * TimeSpan.TicksPerMillisecond };
                insert.Parameters.Clear();
                insert.Parameters.AddRange([new("$id", id), new("$sequence", newest + round), new("$message", GaugeSerializer.Write(PackUpdated.From(last with { At = at, Findings = [] }, last, default)!))]);
                insert.ExecuteNonQuery();
            }
        }

        commit.Commit();
    }

    // One whole update interval, with Prometheus and a client asking all the while.
    private async Task<Row[]> WatchAsync(string when)
    {
        const int Scrapes = 4;
        _process.Refresh();
        var (before, since, mostStale) = (_process.TotalProcessorTime, _age.Elapsed, 0);
        using var timer = new PeriodicTimer(ScrapeEvery);
        for (var scrape = 0; scrape < Scrapes && await timer.WaitForNextTickAsync(); scrape++)
            mostStale = Math.Max(mostStale, await ScrapeAsync());
        _process.Refresh();
        return
        [
            Row.Of($"Processor use over {when}", (_process.TotalProcessorTime - before) / (_age.Elapsed - since), "core", most: 0.6),
            Row.Of($"Stale packs, at most; the simulator jams {JammedBays} at a time", mostStale, "", most: JammedBays),
            Row.Of("Peak resident memory", PeakMegabytes, "MB", most: 700),
        ];
    }

    private async Task<double> UntilFreshAsync(TimeSpan askEvery)
    {
        _http.BaseAddress = new Uri(await _address.Task.WaitAsync(LiveSystem.Patience));
        using var patience = new CancellationTokenSource(LiveSystem.Patience);
        while (await NotFreshAsync() > 0)
            await Task.Delay(askEvery, patience.Token);
        return _age.Elapsed.TotalSeconds;
    }

    /// <summary>Asks for health, metrics and packs, and returns how many are not fresh. Any status but 200 throws.</summary>
    private async Task<int> ScrapeAsync()
    {
        await _http.GetByteArrayAsync("health");
        await _http.GetByteArrayAsync("metrics");
        return await NotFreshAsync();
    }

    private async Task<int> NotFreshAsync() => _packs - (await _http.GetFromJsonAsync<Pack[]>("api/packs"))!.Count(pack => !pack.Stale);

    private sealed record Pack(bool Stale);
}
