using GaugeActors.Gauging;
using GaugeActors.Simulation;

namespace GaugeActors.Cli.Hub;

/// <summary>A pack of the simulated fleet.</summary>
internal sealed record FleetDemoPack(SimulatedChip Chip, ModelCell Cell);

/// <summary>Three simulated stations' hardware, and the riders who take a ready pack from one and bring it back to another.</summary>
internal sealed class DemoFleet
{
    // A station has this many bays for each kind of pack, and one of them starts empty.
    private const int BaysPerKind = 4, MostRiders = 5, SerialsPerStation = 1000;

    // Currents are in capacities an hour. A trip wears a cell far more than a real one does, so that it shows.
    private const double ChargeRate = 0.7, RideRate = 1, LowestCharge = 0.15, WearPerTrip = 0.001, WornCapacity = 0.7;

    private static readonly TimeSpan Step = TimeSpan.FromMinutes(3);

    // A small pack whose own chip counts wherever it goes, and a scooter's, whose BMS counts nothing for us.
    private static readonly (string Chip, string Row, Cell Design)[] Kinds =
    [
        ("bq26220", "A", SimulatedRig.DefaultCell),
        ("pylontech", "B", SimulatedRig.DefaultCell with { CapacityAh = 20, TaperCurrentA = 1, Series = 13 }),
    ];

    private readonly Random _random = new(1);
    private readonly List<Slot> _slots = [];
    private readonly List<(FleetDemoPack Pack, string From, int BackAtStep)> _riders = [];

    public DemoFleet(double speed)
    {
        Clock = new FastClock(speed);
        Rigs = new[] { "north", "east", "south" }.Select((name, number) => (name, MakeRig(name, number))).ToDictionary();
    }

    public FastClock Clock { get; }

    /// <summary>Each station's hardware, by its name.</summary>
    public IReadOnlyDictionary<string, SimulatedRig> Rigs { get; }

    /// <summary>Moves packs until cancelled. A rider takes only what a station says is ready, so a quarantined pack stays where it is.</summary>
    public async Task RideAsync(IReadOnlyDictionary<string, GaugeStation> stations, CancellationToken stopping)
    {
        using var steps = new PeriodicTimer(Step, Clock);
        using var ending = stopping.Register(steps.Dispose);
        for (var step = 0; await steps.WaitForNextTickAsync(CancellationToken.None); step++)
        {
            _riders.RemoveAll(rider => rider.BackAtStep <= step && Return(rider.Pack, rider.From));
            var (name, station) = stations.ElementAt(_random.Next(stations.Count));
            if (_riders.Count < MostRiders && Pick(await ReadyBaysAsync(station, stopping)) is { } bay && _slots.Find(slot => (slot.Station, slot.Bay.Name) == (name, bay))!.Pull() is { } pack)
            {
                pack.Cell.GoOnTrip(RideRate * pack.Cell.DesignAh, LowestCharge, pack.Cell.CapacityAh > WornCapacity * pack.Cell.DesignAh ? WearPerTrip : 0);
                _riders.Add((pack, name, step + _random.Next(4, 16)));
            }
        }
    }

    private static async Task<List<string>> ReadyBaysAsync(GaugeStation station, CancellationToken stopping)
    {
        try
        {
            return [.. (await station.GetPacksAsync(stopping)).Where(pack => pack.IsReady).Select(pack => pack.Bay!)];
        }
        catch (Exception error) when (error is TimeoutException or OperationCanceledException)
        {
            return [];
        }
    }

    private bool Return(FleetDemoPack pack, string from)
    {
        var slot = Pick(_slots.FindAll(slot => slot.Station != from && slot.Bay.Chip is null && slot.Bay.Options.Chip == pack.Chip.Name));
        slot?.Insert(pack);
        return slot is not null;
    }

    private T? Pick<T>(List<T> items) => items.Count == 0 ? default : items[_random.Next(items.Count)];

    private SimulatedRig MakeRig(string name, int number)
    {
        double Between(double least, double most) => double.Lerp(least, most, _random.NextDouble());

        var rig = new SimulatedRig(Clock, number);
        rig.NumberChipsAfter((uint)((number + 1) * SerialsPerStation));
        foreach (var (chip, row, design) in Kinds)
        {
            var bus = rig.AddBusFor(chip, $"row-{row}");
            for (var place = 1; place <= BaysPerKind; place++)
            {
                _slots.Add(new Slot(name, rig.AddBay($"{row}{place}", bus, chip, design)));
                if (place == BaysPerKind)
                    continue;
                var cell = new ModelCell(Clock, design.CapacityAh, Between(0.6, 0.98), design.Series);
                cell.Fade(_slots.Count == 1 ? WornCapacity : Between(0.85, 1.02), Between(0.8, 1.3));
                _slots[^1].Insert(new FleetDemoPack(SimulatedChip.Create(chip, cell, rig.NextSerial(), SimulatedRig.SenseMilliohms), cell));
            }
        }

        return rig;
    }

    /// <summary>A bay, with a charger that obeys its enable pin.</summary>
    private sealed class Slot
    {
        private readonly Lock _lock = new();
        private FleetDemoPack? _pack;
        private bool _isEnabled;

        public Slot(string station, SimulatedBay bay) => (Station, Bay, bay.Options.Pins.ChargerEnable) = (station, bay, new PinOptions { Write = Enable });

        public string Station { get; }

        public SimulatedBay Bay { get; }

        public void Insert(FleetDemoPack pack)
        {
            lock (_lock)
            {
                _pack = pack;
                pack.Cell.Rest();
                Enable(_isEnabled);
                Bay.Insert(pack.Chip);
            }
        }

        public FleetDemoPack? Pull()
        {
            lock (_lock)
            {
                (var pack, _pack) = (_pack, null);
                Bay.Pull();
                return pack;
            }
        }

        private void Enable(bool on)
        {
            lock (_lock)
            {
                _isEnabled = on;
                _pack?.Cell.EnableCharger(on);
                if (on)
                    _pack?.Cell.StartCharge(ChargeRate * _pack.Cell.DesignAh);
            }
        }
    }
}
