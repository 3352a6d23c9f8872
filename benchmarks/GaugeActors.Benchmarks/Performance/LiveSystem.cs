using Akka.Actor;
using Akka.Hosting;
using GaugeActors.Bays;
using GaugeActors.Gauging;
using GaugeActors.Simulation;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace GaugeActors.Benchmarks.Performance;

/// <summary>An actor system on real threads, hosted as a user would host it.</summary>
internal sealed class LiveSystem(IHost host) : IAsyncDisposable
{
    /// <summary>Nothing that is measured takes this long unless it has failed.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(5);

    private IActorRef? _station;

    /// <summary>The simulator's cell, gauged by the model method.</summary>
    public static Cell Cell { get; } = SimulatedRig.DefaultCell with { Method = GaugingMethod.Model };

    public ActorSystem System => host.Services.GetRequiredService<ActorSystem>();

    public GaugeStation Station => host.Services.GetGaugeStation();

    private IActorRef StationActor => _station ??= host.Services.GetRequiredService<IReadOnlyActorRegistry>().Get<GaugeStation>();

    public static async Task<LiveSystem> StartAsync(Action<AkkaConfigurationBuilder> configure)
    {
        var builder = Host.CreateEmptyApplicationBuilder(null);
        builder.Logging.SetMinimumLevel(LogLevel.Error).AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace);
        builder.Services.AddSingleton<IHostLifetime, NoSignals>().AddAkka("benchmark", akka => configure(akka
            .ConfigureLoggers(loggers => loggers.ClearLoggers().AddLoggerFactory().LogLevel = Akka.Event.LogLevel.ErrorLevel)
            .AddHocon("akka { log-dead-letters = off, stdout-loglevel = off }", HoconAddMode.Prepend)));
        var host = builder.Build();
        await host.StartAsync();
        return new LiveSystem(host);
    }

    /// <summary>Starts a station on its SQLite journal, and waits until each bay's pack has a fresh reading.</summary>
    public static async Task<LiveSystem> StartStationAsync(SimulatedRig rig, string folder, Action<GaugeActorsOptions>? configure = null)
    {
        var system = await StartAsync(akka => akka.WithGaugeActors(options =>
        {
            rig.Configure(options);
            options.Journal.Folder = folder;
            configure?.Invoke(options);
        }));
        using var patience = new CancellationTokenSource(Patience);
        while ((await system.Station.GetPacksAsync(patience.Token)).Count(pack => !pack.Stale) < rig.Bays.Count())
            await Task.Delay(100, patience.Token);
        return system;
    }

    /// <summary>A cell that is charged and discharged without a pause, so that each of its updates is stored.</summary>
    public static ModelCell WorkingCell(TimeProvider clock, Random random)
    {
        var cell = new ModelCell(clock, charge: 0.15 + 0.8 * random.NextDouble());
        cell.Follow(new Routine(0.5 + random.NextDouble(), 0.8 + 0.4 * random.NextDouble(), TimeSpan.Zero));
        return cell;
    }

    /// <summary>The listener runs on the station's actor. It is first told of each pack as it is, and then once of each reading.</summary>
    public Task ListenAsync(Action<PackStatus> listener)
    {
        var told = new Dictionary<string, DateTimeOffset?>();
        StationActor.Tell(new Listen<PackUpdate>(update => Hear(update.Pack), On: true));
        return Station.GetBusesAsync();

        // A pack is also published when only its charging changes.
        void Hear(PackStatus pack)
        {
            if (!pack.Stale && told.TryGetValue(pack.Id, out var last) && last == pack.MeasuredAt)
                return;
            if (!pack.Stale)
                told[pack.Id] = pack.MeasuredAt;
            listener(pack);
        }
    }

    public void Update(string packId) => StationActor.Tell(new UpdateNow(packId), ActorRefs.NoSender);

    // The power-down saves are skipped: they are not what is measured, and take long on a wire.
    public async ValueTask DisposeAsync()
    {
        if (host.Services.GetRequiredService<IReadOnlyActorRegistry>().TryGet<GaugeStation>(out var station))
        {
            var stopped = station.WatchAsync();
            System.Stop(station);
            await stopped;
        }

        await host.StopAsync();
        host.Dispose();
    }

    private sealed class NoSignals : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
