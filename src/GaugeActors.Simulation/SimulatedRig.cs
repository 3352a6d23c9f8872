using System.Collections.Concurrent;
using GaugeActors.Gauging;
using GaugeActors.Simulation.Storage;

namespace GaugeActors.Simulation;

/// <summary>Simulated hardware: buses, bays and the packs in them. It outlives any station that runs on it.</summary>
/// <param name="clock">The time that the cells and the station share.</param>
/// <param name="seed">Decides every random fault.</param>
public sealed class SimulatedRig(TimeProvider clock, int seed = 0)
{
    internal const double SenseMilliohms = SimulatedBay.DefaultSenseMilliohms;

    // A pack goes a little past its full voltage, as when braking charges it.
    private const double VoltageHeadroom = 1.05;

    private readonly Random _seeds = new(seed);
    private readonly List<SimulatedBus> _buses = [];
    private readonly Dictionary<Cell, string> _cells = [];
    private readonly ConcurrentQueue<string> _violations = new();
    private uint _serial;

    /// <summary>The design that suits a default <see cref="ModelCell"/>.</summary>
    public static Cell DefaultCell { get; } = new() { CapacityAh = 2, EmptyVoltage = 3, FullVoltage = 4.2, TaperCurrentA = 0.1 };

    /// <summary>The time that the cells and the station share.</summary>
    public TimeProvider Clock => clock;

    /// <summary>The buses.</summary>
    public IReadOnlyList<SimulatedBus> Buses => _buses;

    /// <summary>The bays of all the buses.</summary>
    public IEnumerable<SimulatedBay> Bays => _buses.SelectMany(bus => bus.Bays);

    /// <summary>The protocol violations so far: what the host did that would fail on real hardware, or damage it.</summary>
    public IReadOnlyCollection<string> Violations => _violations;

    /// <summary>Stands in for the disk, when a virtual station is given no folder.</summary>
    internal MemoryStore Store { get; } = new();

    /// <summary>Adds an HDQ line.</summary>
    public SimulatedHdqLine AddHdqLine(string name) => Add(new SimulatedHdqLine(Report, name, _seeds.Next()));

    /// <summary>Adds an SDQ line.</summary>
    public SimulatedSdqLine AddSdqLine(string name) => Add(new SimulatedSdqLine(Report, name, _seeds.Next()));

    /// <summary>Adds an I2C bus.</summary>
    public SimulatedI2cBus AddI2cBus(string name) => Add(new SimulatedI2cBus(Report, name, _seeds.Next()));

    /// <summary>Adds a serial line, for packs with a BMS.</summary>
    public SimulatedSerialLine AddSerialLine(string name) => Add(new SimulatedSerialLine(Report, name, _seeds.Next(), clock));

    /// <summary>Adds an empty bay, with a 20 mΩ sense resistor. A chip that can't measure the pack's voltage gets a converter in the host.</summary>
    /// <param name="name">Its name in the station.</param>
    /// <param name="bus">Its bus.</param>
    /// <param name="chip">The chip that it reads.</param>
    /// <param name="cell">What the station takes its packs to be; by default <see cref="DefaultCell"/>.</param>
    public SimulatedBay AddBay(string name, SimulatedBus bus, string chip, Cell? cell = null)
    {
        cell ??= DefaultCell;
        _cells.TryAdd(cell, $"simulated-{_cells.Count + 1}");
        var bay = new SimulatedBay(clock, NextSerial, name, new BayOptions
        {
            Bus = bus.Name,
            Chip = chip,
            Cell = _cells[cell],
            SenseMilliohms = SenseMilliohms,
        });
        bus.AssignAddress(bay.Options);
        if (cell.FullVoltage * cell.Series * VoltageHeadroom > SimulatedKind.Named(chip).MaxVoltage)
            bay.Options.Voltage = new SensorOptions { Read = bay.ReadVoltage };
        bus.Bays.Add(bay);
        return bay;
    }

    /// <summary>Wires a station to this hardware: pass it to <c>WithGaugeActors</c>.</summary>
    public void Configure(GaugeActorsOptions options)
    {
        options.Clock = clock;
        foreach (var (cell, name) in _cells)
            options.Cells[name] = cell;
        foreach (var bus in _buses)
            options.Buses[bus.Name] = new BusOptions { Kind = bus.Kind, Open = () => bus, IsSimulated = true };
        foreach (var bay in Bays)
            options.Bays[bay.Name] = bay.Options;
    }

    /// <summary>Adds a bus of the kind that a chip speaks on.</summary>
    internal SimulatedBus AddBusFor(string chip, string name) => SimulatedKind.Named(chip).Bus switch
    {
        BusKind.I2c => AddI2cBus(name),
        BusKind.SdqUart => AddSdqLine(name),
        BusKind.Serial => AddSerialLine(name),
        BusKind.Sysfs => Add(new SimulatedPowerSupplies(Report, name, _seeds.Next())),
        _ => AddHdqLine(name),
    };

    /// <summary>Makes new chips' serial numbers start after this one, so that two rigs don't produce duplicate ids.</summary>
    internal void NumberChipsAfter(uint serial) => _serial = serial;

    internal uint NextSerial() => Interlocked.Increment(ref _serial);

    internal SimulationException Report(string violation)
    {
        _violations.Enqueue(violation);
        return new SimulationException(violation);
    }

    private T Add<T>(T bus)
        where T : SimulatedBus
    {
        _buses.Add(bus);
        return bus;
    }
}
