using System.Diagnostics;
using Akka;
using Akka.Actor;
using Akka.Hosting;
using GaugeActors.Actors;
using GaugeActors.Bays;
using GaugeActors.Configuration;
using GaugeActors.Simulation.Storage;
using GaugeActors.Simulation.Time;
using GaugeActors.Stations;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace GaugeActors.Simulation;

/// <summary>
/// The real actors, drivers and journal on simulated hardware, in virtual time. Nothing happens between calls,
/// and a week takes seconds. With the journal in memory, the same seed gives the same run.
/// </summary>
public sealed class VirtualStation : IAsyncDisposable
{
    private const string MemoryJournal = "akka.persistence.journal.gauge-actors-memory";
    private const string MemorySnapshots = "akka.persistence.snapshot-store.gauge-actors-memory";

    // In real time: a journal that takes this long has failed, and virtual time would wait for ever.
    private static readonly TimeSpan JournalPatience = TimeSpan.FromMinutes(2);

    private readonly SimulatedRig _rig;
    private readonly VirtualClock _clock;
    private readonly RunQueue _queue = new();
    private readonly IHost _host;
    private StationSetup _setup;
    private IActorRef _station = ActorRefs.Nobody;
    private bool _stopped;

    private VirtualStation(SimulatedRig rig, Action<GaugeActorsOptions>? configure, string? folder, ILoggerProvider? log)
    {
        (_rig, _clock) = (rig, rig.Clock as VirtualClock ?? throw new ArgumentException("The rig needs a VirtualClock.", nameof(rig)));
        _setup = new StationSetup(OptionsLoader.Load(null, options =>
        {
            rig.Configure(options);
            if (folder is null)
                (options.Journal.Plugin, options.Journal.SnapshotPlugin) = (MemoryJournal, MemorySnapshots);
            else
                options.Journal.Folder = folder;
            configure?.Invoke(options);

            // A user's own fake port must share the one thread too.
            foreach (var bus in options.Buses.Values)
                bus.IsSimulated = true;
        }));

        var host = Host.CreateEmptyApplicationBuilder(null);
        if (log is not null)
            host.Logging.AddProvider(log);
        host.Services.AddSingleton<IHostLifetime, NoSignals>().AddAkka("simulation", akka => akka
            .ConfigureLoggers(loggers => loggers.ClearLoggers().AddLoggerFactory().LogLevel = Akka.Event.LogLevel.WarningLevel)
            .AddHocon(Hocon(), HoconAddMode.Prepend)
            .AddSetup(_queue)
            .AddSetup(rig.Store)
            .WithGaugeActors(_setup));
        _host = host.Build();
    }

    /// <summary>Raised for each update, on the thread that runs the station.</summary>
    public event Action<PackUpdate>? Updated;

    /// <summary>The actor system.</summary>
    public ActorSystem System => _host.Services.GetRequiredService<ActorSystem>();

    /// <summary>The packs now in a bay.</summary>
    public IReadOnlyList<PackStatus> Packs => Ask<PacksAnswer>(new GetPacks()).Packs;

    /// <summary>The bays.</summary>
    public IReadOnlyList<BayStatus> Bays => Ask<BaysAnswer>(new GetBays()).Bays;

    internal IActorRef Actor => _station;

    /// <summary>Starts a station. It reads nothing until it is first run or asked.</summary>
    /// <param name="rig">The hardware, on a <see cref="VirtualClock"/>.</param>
    /// <param name="configure">Changes to the default settings.</param>
    /// <param name="folder">Where to keep a SQLite journal. By default the journal is in memory, and lasts as long as the rig.</param>
    /// <param name="log">Gets the actors' log.</param>
    public static async Task<VirtualStation> StartAsync(
        SimulatedRig rig, Action<GaugeActorsOptions>? configure = null, string? folder = null, ILoggerProvider? log = null)
    {
        var station = new VirtualStation(rig, configure, folder, log);
        await station._host.StartAsync().ConfigureAwait(false);

        // A SQL journal waits on real threads and timers, so only the journal in memory can share the one thread.
        station._queue.Set(folder is null ? RunQueue.Hold.All : RunQueue.Hold.Station);
        station.Follow(station._host.Services.GetRequiredService<IReadOnlyActorRegistry>().Get<GaugeStation>());
        return station;
    }

    /// <summary>One pack, present or not; null if it was never seen.</summary>
    public PackStatus? Pack(string id) => Ask<PackAnswer>(new GetPack(id)).Pack;

    /// <summary>Lets time pass.</summary>
    /// <exception cref="SimulationException">The station did something that real hardware would not forgive.</exception>
    public void Run(TimeSpan time)
    {
        var until = _clock.Elapsed + time;
        do
            Settle();
        while (_clock.FireNextTimers(until));
    }

    /// <summary>Sends the station a message, and lets it act.</summary>
    public void Tell(object message)
    {
        _station.Tell(message);
        Settle();
    }

    /// <summary>Asks the station a question. Time passes only if the answer waits on a timer.</summary>
    /// <exception cref="GaugeRefusedException">The station refused.</exception>
    public T Ask<T>(object query) => AskAll([query])[0] switch
    {
        T answer => answer,
        Refusal refusal => throw new GaugeRefusedException(refusal),
        _ => throw new TimeoutException($"The station did not answer {query}."),
    };

    /// <summary>Sends several requests at the same instant, and returns the answers; null where none came.</summary>
    internal IReadOnlyList<object?> AskAll(IReadOnlyList<object> queries)
    {
        var askers = queries.Select(_ => new Asker(_station)).ToList();
        foreach (var (query, asker) in queries.Zip(askers))
            _station.Tell(query, asker);
        var until = _clock.Elapsed + TimeSpan.FromMinutes(1);
        do
            Settle();
        while (askers.Exists(asker => asker.Answer is null) && _clock.FireNextTimers(until));
        return [.. askers.Select(asker => asker.Answer)];
    }

    /// <summary>Kills an actor, as a bug in it would.</summary>
    /// <param name="path">Its path under the station: <c>bus-NAME</c>, <c>bus-NAME/bay-NAME</c> or <c>packs/pack-ID</c>.</param>
    public void Kill(string path) => System.ActorSelection($"{_station.Path}/{path}").Tell(Akka.Actor.Kill.Instance);

    /// <summary>Stops dead, with no power-down save, as a power cut would.</summary>
    public Task CrashAsync() => StopAsync(inOrder: false);

    /// <summary>Shuts down in order.</summary>
    public async ValueTask DisposeAsync() => await StopAsync(inOrder: true).ConfigureAwait(false);

    internal void UpdateNow(string packId) => Tell(new UpdateNow(packId));

    /// <summary>Has a bay probe for its pack, without waiting for its timer.</summary>
    internal void ProbeNow(SimulatedBay bay)
    {
        System.ActorSelection($"{_station.Path}/bus-{bay.Options.Bus}/bay-{bay.Name}").Tell(new ProbeTick());
        Settle();
    }

    /// <summary>Stops the station's actors, even in mid-transaction, and keeps the actor system, which is slow to start.</summary>
    internal void Halt() => System.Stop(_station);

    /// <summary>Starts a halted station again. It keeps nothing but its settings and its journal.</summary>
    internal void Boot()
    {
        Settle();
        _setup = new StationSetup(_setup.Options);
        Follow(System.ActorOf(StationActor.Props(_setup)));
    }

    private void Follow(IActorRef station)
    {
        _station = station;
        _station.Tell(new Listen<PackUpdate>(update => Updated?.Invoke(update), On: true));
    }

    private async Task StopAsync(bool inOrder)
    {
        if (_stopped)
            return;

        _stopped = true;
        try
        {
            if (inOrder && _rig.Violations.Count == 0)
                Ask<Done>(new PowerDownStation());
        }
        finally
        {
            System.Stop(_station);
            _queue.Drain();
            _queue.Set(RunQueue.Hold.None);
            await _host.StopAsync().ConfigureAwait(false);
            _host.Dispose();
        }
    }

    // Runs the actors until none has anything to do, and none waits for the journal.
    internal void Settle()
    {
        // A test framework's context would take the drivers' continuations off this thread.
        var context = SynchronizationContext.Current;
        SynchronizationContext.SetSynchronizationContext(null);
        try
        {
            var (spin, since) = (default(SpinWait), 0L);
            while (true)
            {
                if (_queue.Drain())
                    (spin, since) = (default, 0);
                if (_setup.Journal.Health.Waiting == 0)
                    break;
                since = since == 0 ? Stopwatch.GetTimestamp() : since;
                if (Stopwatch.GetElapsedTime(since) > JournalPatience)
                    throw new TimeoutException("The journal has stopped answering.");
                spin.SpinOnce(sleep1Threshold: 2000);
            }
        }
        finally
        {
            SynchronizationContext.SetSynchronizationContext(context);
        }

        if (_rig.Violations.Count > 0)
            throw new SimulationException(_rig.Violations.First());
    }

    private static string Hocon()
    {
        var executor = typeof(RunQueue.Configurator).AssemblyQualifiedName;
        return $$"""
            akka {
              log-dead-letters = off
              stdout-loglevel = off
              coordinated-shutdown.run-by-clr-shutdown-hook = off
              actor.default-dispatcher.executor = "{{executor}}"
              actor.internal-dispatcher.executor = "{{executor}}"
            }
            {{ActorDefaults.Dispatcher}}.executor = "{{executor}}"
            {{MemoryJournal}} {
              class = "{{typeof(MemoryStore.Journal).AssemblyQualifiedName}}"
              plugin-dispatcher = akka.actor.default-dispatcher

              # The breaker keeps real time, so once open it would stay so for virtual hours.
              circuit-breaker.max-failures = {{int.MaxValue}}
            }
            {{MemorySnapshots}} {
              class = "{{typeof(MemoryStore.Snapshots).AssemblyQualifiedName}}"
              plugin-dispatcher = akka.actor.default-dispatcher
            }
            """;
    }

    /// <summary>Takes a reply on the spot. Akka's Ask completes on the thread pool, after all here has gone quiet.</summary>
    private sealed class Asker(IActorRef asked) : MinimalActorRef
    {
        public object? Answer { get; private set; }

        public override ActorPath Path { get; } = asked.Path / "asker";

        public override IActorRefProvider Provider => ((IInternalActorRef)asked).Provider;

        protected override void TellInternal(object message, IActorRef sender) => Answer = message;
    }

    /// <summary>Leaves Ctrl+C to the program that runs the simulation.</summary>
    private sealed class NoSignals : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
