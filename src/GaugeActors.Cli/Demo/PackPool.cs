using GaugeActors.Simulation;

namespace GaugeActors.Cli.Demo;

/// <summary>All the scooter packs of a demo, each in a bay or away with a rider. Any thread may move them.</summary>
internal sealed class PackPool : IDisposable
{
    private static readonly TimeSpan SaveInterval = TimeSpan.FromSeconds(2);

    private readonly Lock _lock = new();
    private readonly DemoTime _time;
    private readonly IReadOnlyDictionary<string, SimulatedBay> _bays;

    // A pack that leaves goes to the end, so the first that is away has been away longest.
    private readonly List<ScooterPack> _packs = [];
    private readonly StateFile<PackRecord?>? _file;
    private ITimer? _saving;

    /// <param name="time">The demo's clocks.</param>
    /// <param name="bays">The bays, by the names that the records use.</param>
    /// <param name="first">The packs of a first start.</param>
    /// <param name="folder">Where the packs are kept between runs; null for nowhere.</param>
    public PackPool(DemoTime time, IReadOnlyDictionary<string, SimulatedBay> bays, IEnumerable<PackRecord> first, string? folder)
    {
        (_time, _bays, _file) = (time, bays, folder is null ? null : new(Path.Combine(folder, "simulated-packs.json")));
        foreach (var record in _file?.Load() is [_, ..] saved && AreSound(saved) ? saved.OfType<PackRecord>() : first)
        {
            var pack = new ScooterPack(record, time.Simulated);
            _packs.Add(pack);
            if (record.Bay is null)
                pack.Leave();
            else
                PutIn(record.Bay, pack);
        }
    }

    public IReadOnlyList<ScooterPack> All
    {
        get
        {
            lock (_lock)
                return [.. _packs];
        }
    }

    /// <summary>Adds a bay for such packs. Its charger takes set-points, and its lock stops nobody: a viewer's hand is an operator's key.</summary>
    public static SimulatedBay AddBay(SimulatedRig rig, string name, SimulatedBus bus, string chip)
    {
        var bay = rig.AddBay(name, bus, chip, ScooterDesign.Cell);
        bay.AddOwnCharger();
        bay.Options.Charger!.MaxCurrentA = ScooterDesign.ChargerA;
        (bay.Options.SenseMilliohms, bay.Options.Pins.Lock) = (ScooterDesign.SenseMilliohms, new PinOptions { Write = _ => { } });
        return bay;
    }

    /// <summary>Call it once the folder is known to be this process's own.</summary>
    public void StartSaving() => _saving ??= _time.Real.CreateTimer(_ => Save(), null, TimeSpan.Zero, SaveInterval);

    /// <summary>The packs that are away and that a bay could read, from the one that has been away longest.</summary>
    public IEnumerable<ScooterPack> AwayFor(string bay) => All.Where(pack => pack.Bay is null && pack.Chip.Name == _bays.GetValueOrDefault(bay)?.Options.Chip);

    /// <summary>Sends a bay's pack on a ride. Null if there is none.</summary>
    public ScooterPack? TakeOut(string bay)
    {
        lock (_lock)
        {
            if (_packs.Find(pack => pack.Bay == bay) is not { } pack)
                return null;
            _bays[bay].Pull();
            pack.Leave();
            _packs.Remove(pack);
            _packs.Add(pack);
            Save();
            return pack;
        }
    }

    /// <summary>Puts in a pack that is away, or with null a spent one that no station has met. False if there is no such empty bay.</summary>
    public bool PutIn(string bay, ScooterPack? pack)
    {
        lock (_lock)
        {
            if (_bays.GetValueOrDefault(bay) is not { Chip: null } empty || pack?.Bay is not null)
                return false;
            pack ??= AddStranger(empty.Options.Chip);
            pack.Arrive(bay);
            empty.Insert(pack.Chip);
            Save();
            return true;
        }
    }

    public void Dispose()
    {
        _saving?.Dispose();
        Save();
    }

    private ScooterPack AddStranger(string chip)
    {
        var serial = _packs.Max(pack => pack.Serial) + 1;
        var random = new Random(serial);
        _packs.Add(new ScooterPack(new PackRecord(serial, chip, null, double.Lerp(0.15, 0.35, random.NextDouble()), random.Next(300)), _time.Simulated));
        return _packs[^1];
    }

    private void Save()
    {
        lock (_lock)
        {
            if (_saving is not null)
                _file?.Save(_packs.ConvertAll(pack => pack.ToRecord()));
        }
    }

    private bool AreSound(PackRecord?[] records) =>
        records.All(record => record is { Serial: > 0 and < 1_000_000_000, Charge: >= 0 and <= 1.05, BmsCharge: null or (>= 0 and <= 1.05), Cycles: >= 0 and < ushort.MaxValue }
            && _bays.Any(bay => bay.Value.Options.Chip == record.Chip && (record.Bay ?? bay.Key) == bay.Key))
        && records.DistinctBy(record => record!.Serial).Count() == records.Length;
}
