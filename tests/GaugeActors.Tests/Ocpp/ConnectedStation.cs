using System.Collections.Concurrent;
using Akka.Hosting;
using GaugeActors.Ocpp;
using GaugeActors.Simulation;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace GaugeActors.Tests.Ocpp;

/// <summary>A station in this process, and its back office. Bay 1 is empty, and bay 2 holds a pack that is 55 % charged, which is ready.</summary>
internal sealed class ConnectedStation : ILoggerProvider, ILogger, IAsyncDisposable
{
    private readonly SimulatedRig _rig = new(new FastClock(20));
    private IHost? _host;

    public ConnectedStation() => Bay = _rig.AddBay("A1", _rig.AddHdqLine("bus"), "bq2019");

    public TempFolder Folder { get; } = new();

    public ScriptedBackOffice Office { get; } = new();

    public SimulatedBay Bay { get; }

    public ScriptedPack Pack { get; } = new("A2", cells: 1);

    public ConcurrentQueue<string> Logged { get; } = new();

    public Func<RequestSwap, CancellationToken, Task<string?>>? HostRule { get; set; }

    public GaugeStation Station => _host!.Services.GetGaugeStation();

    public ModelCell InsertPack()
    {
        var cell = new ModelCell(_rig.Clock, charge: 0.2);
        Bay.Insert(cell);
        return cell;
    }

    /// <summary>Starts both ends, and waits until the pack has been reported.</summary>
    public async Task ConnectAsync(Action<GaugeOcppOptions>? configure = null)
    {
        await Office.StartAsync();
        await StartAsync(configure);
        await Office.Received.WaitAsync("TransactionEvent");
        await Office.Received.WaitAsync("StatusNotification", status => status.At("evseId") == "1");
    }

    public async Task StartAsync(Action<GaugeOcppOptions>? configure = null)
    {
        await StopAsync();
        var builder = Host.CreateEmptyApplicationBuilder(null);
        builder.Logging.AddProvider(this).SetMinimumLevel(LogLevel.Trace);
        builder.Services.AddAkka("host", akka => akka
            .ConfigureLoggers(loggers => loggers.ClearLoggers().AddLoggerFactory().LogLevel = Akka.Event.LogLevel.DebugLevel)
            .AddHocon($$"""
                akka.stdout-loglevel = off
                gauge-actors { timers.update = 10s, journal.folder = "{{Folder["data"]}}", swaps.in-timeout = 1h }
                gauge-actors.hand-out { ready-percent = 50, margin-percent = 100 }
                gauge-actors.ocpp { url = "{{Office.Url}}", identity = north, max-backoff = 100ms, known-for = 7d }
                """, HoconAddMode.Prepend)
            .WithGaugeActors(options =>
            {
                _rig.Configure(options);
                Pack.AddTo(_rig, options);
                options.Swaps.Authorise = HostRule;
            })
            .WithGaugeActorsOcpp(configure));
        var host = builder.Build();
        await host.StartAsync();
        _host = host;
    }

    public Task PackIsAsync(Func<PackStatus, bool> wanted) => Wait.UntilAsync(async () => (await Station.GetPacksAsync()).Any(pack => pack.Id == Pack.Id && wanted(pack)));

    public Task WarnsAsync(string text) => Wait.UntilAsync(async () => (await Station.GetHealthAsync()).Warnings.Any(warning => warning.Contains(text)), text);

    /// <summary>Why the customer can't swap; null if they can, in which case the swap is cancelled again.</summary>
    public async Task<string?> WhyNotAsync(string customer)
    {
        await PackIsAsync(pack => pack.IsReady);
        await Wait.UntilAsync(async () => (await Station.GetBaysAsync())[0].State == BayState.Empty);
        try
        {
            var swap = await Station.StartSwapAsync(new RequestSwap(Guid.NewGuid().ToString()) { Customer = customer });
            await Wait.UntilAsync(async () => (await Station.GetSwapAsync(swap.Id)).State != SwapState.Authorised);
            await Station.CancelSwapAsync(swap.Id);
            await Wait.UntilAsync(async () => (await Station.GetSwapAsync(swap.Id)).EndedAt is not null);
            return null;
        }
        catch (GaugeRefusedException refusal)
        {
            return refusal.Message;
        }
    }

    public async Task StopAsync()
    {
        if (_host is null)
            return;

        await _host.StopAsync();
        _host.Dispose();

        // The journal's folder may be let go a moment after the host has stopped.
        await Wait.UntilAsync(() => Record.Exception(() => File.Open(Folder["data/journal.lock"], FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None).Dispose()) is null);
        _host = null;
    }

    public async ValueTask DisposeAsync()
    {
        await StopAsync();
        await Office.DisposeAsync();
        Folder.Dispose();
    }

    ILogger ILoggerProvider.CreateLogger(string categoryName) => this;

    IDisposable? ILogger.BeginScope<TState>(TState state) => null;

    bool ILogger.IsEnabled(LogLevel logLevel) => true;

    void ILogger.Log<TState>(LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter) =>
        Logged.Enqueue(formatter(state, exception) + exception);

    void IDisposable.Dispose()
    {
    }
}
