using System.Collections.Concurrent;
using Akka.Actor;
using GaugeActors.Bays;
using GaugeActors.Buses;
using GaugeActors.Packs;
using GaugeActors.Pins;
using GaugeActors.Storage;
using GaugeActors.Tenancies;
using GaugeActors.Time;

namespace GaugeActors.Stations;

/// <summary>What all of a station's actors share.</summary>
internal sealed class StationContext(GaugeActorsOptions options, IFleet? fleet = null) : INoSerializationVerificationNeeded
{
    public const string Dispatcher = "akka.actor.gauge-actors-dispatcher";
    public const string PortDispatcher = "akka.actor.gauge-actors-port-dispatcher";

    private readonly ConcurrentDictionary<string, BaySignals> _signals = new();
    private readonly ConcurrentDictionary<string, Tenant> _tenants = new();
    private readonly long _run = options.Clock.GetUtcNow().UtcTicks;
    private readonly long _started = options.Clock.GetTimestamp();

    /// <summary>Restarts a failed child however often it fails. The child logs why, in one line.</summary>
    public static SupervisorStrategy AlwaysRestart { get; } = new OneForOneStrategy(-1, -1, Decider.From(Directive.Restart), loggingEnabled: false);

    public GaugeActorsOptions Options => options;

    public IFleet? Fleet => fleet;

    /// <summary>Null unless it shares its journal with other stations.</summary>
    public string? Name => fleet?.Station;

    /// <summary>By the name of the cell.</summary>
    public IReadOnlyDictionary<string, PackRules> Rules { get; } = options.Cells.ToDictionary(cell => cell.Key, cell => PackRules.Of(options, cell.Value));

    /// <summary>The bays' names, by that of their bus.</summary>
    public ILookup<string, string> BaysOnBus { get; } = options.Bays.ToLookup(bay => bay.Value.Bus, bay => bay.Key);

    public TimeProvider Clock => options.Clock;

    public JournalActivity Journal { get; } = new();

    public string JournalPlugin => options.Journal.Plugin.Length > 0 ? options.Journal.Plugin : SqliteJournal.Plugin;

    public string SnapshotPlugin => options.Journal.Plugin.Length > 0 ? options.Journal.SnapshotPlugin : SqliteJournal.SnapshotPlugin;

    public IReadOnlyDictionary<string, BusTally> Tallies { get; } = options.Buses.Keys.ToDictionary(name => name, _ => new BusTally(options.Clock));

    public IReadOnlyList<BusStatus> BusStatuses => [.. options.Buses.Select(bus => Tallies[bus.Key].Status(bus.Key, bus.Value.Kind))];

    /// <summary>For the station's actor alone. They are kept here so that its restart does not drop them unseen.</summary>
    public (Subscribers<PackUpdate> Packs, Subscribers<BayStatus> Bays) Subscribers { get; } = (new(), new());

    public PinBoard Pins { get; } = new(options.OpenGpio);

    /// <summary>The bus actors by name, for a bay whose sensor is on another bus than its chip.</summary>
    public ConcurrentDictionary<string, IActorRef> Buses { get; } = new();

    /// <summary>How long a charger runs on a pack's last word.</summary>
    public TimeSpan Lease => options.Timers.FreshFor(isAsleep: false);

    public Moment Now => new() { UtcTicks = Clock.GetUtcNow().UtcTicks, Run = _run, RunTicks = Clock.GetElapsedTime(_started).Ticks };

    /// <summary>For that bay's actor alone.</summary>
    public BaySignals Signals(string bay) => _signals.GetOrAdd(bay, _ => new BaySignals(Pins, options.Bays[bay].Pins, options.Charging, Clock));

    /// <summary>For that bay's actor alone.</summary>
    public Tenant Tenant(string bay, IActorRef station) => _tenants.GetOrAdd(bay, _ => new Tenant(bay, station));

    /// <summary>Makes any text fit to be part of an actor's name.</summary>
    public static string ActorName(string kind, string name) => $"{kind}-{Uri.EscapeDataString(name)}";
}
