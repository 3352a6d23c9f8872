using System.Diagnostics;
using System.Net.Http.Json;
using System.Text.RegularExpressions;

namespace GaugeActors.Benchmarks.Performance;

/// <summary><c>gaugeactors run --simulate N --speed 1</c> as a process of its own, seen from outside.</summary>
internal sealed partial class WholeProcess : IDisposable
{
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
        const int Packs = 10_000, Scrapes = 4;
        var folder = scratch.NewFolder();
        double firstPeak;
        using (var first = new WholeProcess(Packs, folder))
        {
            yield return Row.Of("`run --simulate 10000 --speed 1`: until all are fresh", await first.UntilFreshAsync(TimeSpan.FromSeconds(1)), "s");
            firstPeak = first.PeakMegabytes;
        }

        using var run = new WholeProcess(Packs, folder);
        yield return Row.Of("The same, after a kill", await run.UntilFreshAsync(TimeSpan.FromSeconds(1)), "s");

        // One whole update interval, with Prometheus and a client asking all the while.
        var (before, since, mostStale) = (run._process.TotalProcessorTime, run._age.Elapsed, 0);
        using var timer = new PeriodicTimer(ScrapeEvery);
        for (var scrape = 0; scrape < Scrapes && await timer.WaitForNextTickAsync(); scrape++)
            mostStale = Math.Max(mostStale, await run.ScrapeAsync());
        run._process.Refresh();
        yield return Row.Of("Its processor use over the next minute", (run._process.TotalProcessorTime - before) / (run._age.Elapsed - since), "core", most: 0.6);
        yield return Row.Of("Its stale packs, at most", mostStale, "", most: 0);
        yield return Row.Of("Its peak resident memory", Math.Max(firstPeak, run.PeakMegabytes), "MB", most: 700);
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
