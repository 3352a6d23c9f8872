using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Akka.Actor;
using GaugeActors.Bays;
using GaugeActors.Buses;
using GaugeActors.Charging;
using GaugeActors.Devices;
using GaugeActors.Devices.Modbus;
using GaugeActors.Devices.Safety;
using GaugeActors.Devices.Sbs;
using GaugeActors.Events;
using GaugeActors.Packs;
using GaugeActors.Stays;
using GaugeActors.Storage;
using GaugeActors.Swaps;
using GaugeActors.Time;

namespace GaugeActors.Stations;

/// <summary>Owns what must outlive the actors' restarts, and gives each bus, bay and pack its own part of that. Only the station's actor holds it.</summary>
internal sealed class StationSetup
{
    private readonly Dictionary<string, PackRules> _rulesByCell;
    private readonly Dictionary<string, BusCounters> _busCounters;
    private readonly Dictionary<string, BayOutputs> _outputs;
    private readonly ILookup<string, string> _baysByBus;
    private readonly ReadingBatch _batch;
    private readonly ConcurrentDictionary<string, StayTracker> _stays = new();

    public StationSetup(GaugeActorsOptions options, string? name = null)
    {
        (Options, Name, Gpio) = (options, name, new GpioLines(options.OpenGpio));
        Packs = new PackSetup(new StationJournal(options.Journal), new StationClock(options.Clock), options.Flags, options.HandOut);
        _rulesByCell = options.Cells.ToDictionary(cell => cell.Key, cell => PackRules.Of(options, cell.Value));
        _busCounters = options.Buses.ToDictionary(bus => bus.Key, bus => new BusCounters(options.Clock, bus.Value.ReplyTimeout));
        _outputs = options.Bays.ToDictionary(bay => bay.Key, bay => new BayOutputs(bay.Key, bay.Value, options.Charging, Gpio, CreateCharger(bay.Key, bay.Value), options.Clock));
        Budget = new PowerBudget(options.Bays, options.Charging.BudgetW);
        _baysByBus = options.Bays.ToLookup(bay => bay.Value.Bus, bay => bay.Key);
        Swaps = new SwapSetup(options.Swaps, SwapSetup.SettlingOf(options), options.Bays, new BayLocks(options.Bays, Gpio), Journal, Packs.Clock, Name);
        _batch = new ReadingBatch(options.Clock, options.Timers.Update);
    }

    public GaugeActorsOptions Options { get; }

    /// <summary>The name that is stored with its bays, if they need one to be told apart.</summary>
    public string? Name { get; }

    public PackSetup Packs { get; set; }

    /// <summary>Makes a bay's actor from its setup, its bus and the station.</summary>
    public Func<BaySetup, IActorRef, IActorRef, Props> BayProps { get; set; } = BayActor.Props;

    public StationJournal Journal => Packs.Journal;

    /// <summary>The connection string of the station's own SQLite file, if it has one.</summary>
    public string? SqliteFile { get; set; }

    public GpioLines Gpio { get; }

    public PowerBudget Budget { get; }

    public UplinkState Uplink { get; } = new();

    public SwapSetup Swaps { get; }

    /// <summary>Null unless the station has a back office.</summary>
    public BackOfficeHealth? BackOffice { get; set; }

    public Subscribers<SwapStatus> SwapSubscribers { get; } = new();

    public Subscribers<PackUpdate> PackSubscribers { get; } = new();

    public Subscribers<BayStatus> BaySubscribers { get; } = new();

    /// <summary>The bus actors by name, for a bay whose sensor or charger is on another bus than its chip.</summary>
    public ConcurrentDictionary<string, IActorRef> Buses { get; } = new();

    public IReadOnlyList<BusStatus> ReadBuses() => [.. Options.Buses.Select(bus => _busCounters[bus.Key].Status(bus.Key, bus.Value.Kind))];

    /// <summary>The buses that hang, or did so lately that their bays may not yet have seen a pack come or go.</summary>
    public HashSet<string> HungBuses() => [.. _busCounters.Where(bus => bus.Value.WasStuckWithin(Swaps.Settling)).Select(bus => bus.Key)];

    public Heartbeat CreateHeartbeat() => new(level => Gpio.Write(Options.Charging.Heartbeat, level), _outputs, Options.Timers.Lease, Options.Clock);

    public Props BusProps(string name, IActorRef station) => BusActor.Props(
        new BusSetup(name, () => Ports.Open(Options, name), _baysByBus[name], (bay, bus) => BayProps(ForBay(bay, station), bus, station), Options.Supervision, Options.Clock, _busCounters[name], _batch),
        Options.Buses[name].NeedsThread);

    private SetPointCharger? CreateCharger(string name, BayOptions bay)
    {
        if (bay.Charger is not { } charger)
            return null;

        var (bus, route) = (charger.Bus ?? bay.Bus, charger.MuxOf(bay)?.Route ?? default);
        var link = new LastingBusLink(() => Buses[bus], $"{name} charger", route, Options.Clock);
        var driver = charger.Driver ?? (charger.RegisterMap is { } map
            ? new ModbusCharger(link, map, charger.Address ?? ModbusReader.FirstAddress, charger.RtuOverTcp)
            : (ICharger)new SmartBatteryCharger(link, charger.Pec));
        var cell = Options.Cells[bay.Cell];
        var mostW = (charger.MaxCurrentA ?? new SafetyLimits(cell, Options.Flags.HeatC).ChargeA) * cell.FullVoltage * cell.Series / charger.Efficiency;
        return new SetPointCharger(driver, charger, mostW, Options.Clock);
    }

    private BaySetup ForBay(string name, IActorRef station)
    {
        var (bay, kept) = (Options.Bays[name], new StrongBox<object?>());
        IDeviceLink SensorLink(I2cPlace place) => new BusLink(Buses[place.Bus], $"{name} sensor", place.Mux?.Route ?? default, Options.Clock);
        return new BaySetup
        {
            Place = new Place(Name, name),
            Options = bay,
            Rules = _rulesByCell[bay.Cell],
            Supervision = Options.Supervision,
            Clock = Packs.Clock,
            CreateChip = link => new BayChip(Options, name, link, SensorLink, Gpio, kept) { Station = Name },
            ChipStays = Options.FindChip(bay.Chip)!.StaysInBay,
            ReadPresence = bay.Pins.Present is { } pin ? () => Gpio.Read(pin) : null,
            Outputs = _outputs[name],
            Stay = _stays.GetOrAdd(name, _ => new StayTracker(name, station)),
            Batch = _batch,
        };
    }
}
