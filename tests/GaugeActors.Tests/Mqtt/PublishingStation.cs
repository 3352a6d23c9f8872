using Akka.Hosting;
using GaugeActors.Mqtt;
using GaugeActors.Simulation;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace GaugeActors.Tests.Mqtt;

/// <summary>A host with one simulated pack in one bay, on a fast clock, that publishes to a loopback port.</summary>
internal sealed class PublishingStation : ILoggerProvider, ILogger, IAsyncDisposable
{
    private readonly TempFolder _folder = new();
    private readonly SimulatedRig _rig = new(new FastClock(20));
    private IHost? _host;

    public PublishingStation(string bay = "A1", string chip = "bq2019")
    {
        Bus = chip == "ina228" ? _rig.AddI2cBus("bus") : _rig.AddHdqLine("bus");
        (Bay, Cell) = (_rig.AddBay(bay, Bus, chip), new ModelCell(_rig.Clock, charge: 0.5));
        Chip = Bay.Insert(Cell);
    }

    public SimulatedBus Bus { get; }

    public SimulatedBay Bay { get; }

    public ModelCell Cell { get; }

    public SimulatedChip Chip { get; }

    /// <summary>A second pack, in a bay of its own.</summary>
    public ScriptedPack? Scripted { get; init; }

    public string PackId => ((SimulatedMonitor)Chip).Id!;

    public Arrivals<(LogLevel Level, string Text)> Logged { get; } = new();

    public GaugeStation Station => _host!.Services.GetGaugeStation();

    public string PackTopic => $"gaugeactors/pack/{Topics.Slug(PackId)}";

    public string PackDiscovery => $"homeassistant/device/gaugeactors__pack__{Topics.Slug(PackId)}/config";

    public Task StartAsync(int port, Action<GaugeMqttOptions>? configure = null)
    {
        var builder = Host.CreateEmptyApplicationBuilder(null);
        builder.Logging.AddProvider(this).AddFilter((category, _) => category == typeof(MqttPublisher).FullName);
        builder.Services.AddAkka("host", akka => akka
            .AddHocon($$"""
                akka.loglevel = off
                gauge-actors { timers.update = 10s, journal.folder = "{{_folder.Path}}" }
                gauge-actors.mqtt { host = "127.0.0.1", port = {{port}}, max-backoff = 100ms }
                """, HoconAddMode.Prepend)
            .WithGaugeActors(options =>
            {
                _rig.Configure(options);
                Scripted?.AddTo(_rig, options);
            }));
        builder.Services.AddGaugeActorsMqtt(configure);
        _host = builder.Build();
        return _host.StartAsync();
    }

    public Task StopAsync() => _host?.StopAsync() ?? Task.CompletedTask;

    public async Task<string> OutageAsync() => (await Logged.WaitAsync(line => line.Level == LogLevel.Warning)).Text;

    public async Task WaitForPackAsync(Func<PackStatus, bool> matches)
    {
        using var limit = new CancellationTokenSource(Arrivals<string>.Patience);
        await Station.WatchAsync(limit.Token).FirstAsync(update => matches(update.Pack));
    }

    public async ValueTask DisposeAsync()
    {
        await StopAsync();
        _host?.Dispose();
        _folder.Dispose();
    }

    ILogger ILoggerProvider.CreateLogger(string categoryName) => this;

    IDisposable? ILogger.BeginScope<TState>(TState state) => null;

    bool ILogger.IsEnabled(LogLevel logLevel) => true;

    void ILogger.Log<TState>(LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter) =>
        Logged.Add((logLevel, formatter(state, exception) + exception));

    void IDisposable.Dispose()
    {
    }
}
