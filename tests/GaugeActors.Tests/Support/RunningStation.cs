using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;
using System.Net.Http.Json;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace GaugeActors.Tests.Support;

/// <summary><c>gaugeactors run</c>, or <c>hub</c>, as a real process, on a free loopback port.</summary>
internal sealed partial class RunningStation : IDisposable
{
    private readonly CancellationTokenSource _timeout = new(Minutes(10));
    private readonly Process _process;

    private RunningStation(string[] args, (string Name, string? Value)[] variables, string command = "run")
    {
        var start = new ProcessStartInfo("dotnet", [Path.Combine(AppContext.BaseDirectory, "GaugeActors.Cli.dll"), command, .. args.Contains("--urls") ? args : ["--urls", "http://127.0.0.1:0", .. args]])
        {
            Environment = { ["GAUGEACTORS_TOKEN"] = null },
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (var (name, value) in variables)
            start.Environment[name] = value;
        _process = Process.Start(start)!;
    }

    public HttpClient Http { get; } = new();

    public string Greeting { get; private set; } = "";

    public ConcurrentQueue<string> Errors { get; } = new();

    /// <summary>What it writes after its greeting, once it has stopped.</summary>
    public Task<string> Output { get; private set; } = Task.FromResult("");

    /// <summary>Starts it without waiting for its greeting, so that it can be killed while it starts.</summary>
    public static RunningStation Launch(params string[] args) => new(args, []);

    public static Task<RunningStation> StartAsync(params string[] args) => StartWithAsync([], args);

    public static Task<RunningStation> StartWithAsync((string Name, string? Value)[] variables, params string[] args) => GreetAsync(new(args, variables));

    public static Task<RunningStation> StartHubAsync(params string[] args) => GreetAsync(new(args, [], "hub"));

    private static async Task<RunningStation> GreetAsync(RunningStation station)
    {
        while (!Address().IsMatch(station.Greeting))
        {
            station.Greeting += await station._process.StandardOutput.ReadLineAsync(station._timeout.Token)
                ?? throw new InvalidOperationException(await station._process.StandardError.ReadToEndAsync());
        }

        station.Http.BaseAddress = new Uri(Address().Match(station.Greeting).Value);
        station._process.ErrorDataReceived += (_, line) => station.Errors.Enqueue($"{DateTime.UtcNow:HH:mm:ss} {line.Data ?? "(ended)"}");
        station._process.BeginErrorReadLine();
        station.Output = station._process.StandardOutput.ReadToEndAsync();
        return station;
    }

    /// <summary>Asks until the packs are as wanted. A real process keeps real time, so this is a wait on a condition.</summary>
    public async Task<JsonElement[]> PacksAsync(Func<JsonElement[], bool> wanted)
    {
        JsonElement[] packs = [];
        await Wait.UntilAsync(async () => wanted(packs = (await Http.GetFromJsonAsync<JsonElement[]>("/api/packs"))!));
        return packs;
    }

    public void Signal(string signal)
    {
        using var kill = Process.Start("sh", ["-c", string.Create(CultureInfo.InvariantCulture, $"kill -{signal} {_process.Id}")]);
        kill.WaitForExit();
    }

    /// <summary>Sends a signal, and returns the exit status.</summary>
    public async Task<int> StopAsync(string signal = "TERM")
    {
        Signal(signal);
        await _process.WaitForExitAsync(_timeout.Token);
        return _process.ExitCode;
    }

    /// <summary>Kills it with SIGKILL, if it still runs.</summary>
    public void Dispose()
    {
        _process.Kill();
        _process.WaitForExit();
        _process.Dispose();
        Http.Dispose();
        _timeout.Dispose();
    }

    [GeneratedRegex(@"https?://127\.0\.0\.1:\d+")]
    private static partial Regex Address();
}
