using System.Security.Cryptography;
using System.Text;
using GaugeActors.Simulation;

namespace GaugeActors.Cli.Demo;

/// <summary>
/// The station of <c>run --simulate N</c>: a steady load for tests and measurements. Its packs stay in their bays, each at its own point in a
/// routine of discharge and charge, so their totals keep moving. They have one cell and are gauged by counting, so ten thousand are cheap.
/// </summary>
internal sealed class CyclingRack : DemoStation
{
    private const int EmptyBays = 2;

    private static readonly TimeSpan BurstInterval = TimeSpan.FromSeconds(20);

    // In each dozen packs, these places are special, so that alarms and the naming of a pack can be seen.
    private const int Dozen = 12, HotPlace = 5, ColdPlace = 8, WornPlace = 10, NamelessPlace = 11;
    private const double HotC = 62, ColdC = -4, WornCapacity = 0.7;

    // The hot and cold packs are out of range for one burst interval in this many, and charge normally otherwise.
    private const int TemperaturePeriod = 4;

    // A customer brings a pack whose charge is in this range.
    private const double LeastUsedCharge = 0.1, MostUsedCharge = 0.5;

    private readonly Random _random = new(1);
    private readonly List<RackPack> _packs = [];
    private readonly Dictionary<string, RackBay> _bays = [];
    private readonly List<RackPack> _away = [];
    private readonly StateFile<double> _charges;
    private readonly ITimer _timer;
    private string[] _held = [];
    private int _disturbances;

    /// <param name="packs">How many packs.</param>
    /// <param name="time">Its clocks.</param>
    /// <param name="folder">Where the cells' charge is kept between runs.</param>
    /// <param name="name">Its name in a fleet, from which its packs get serial numbers of their own.</param>
    public CyclingRack(int packs, DemoTime time, string folder, string? name = null)
        : base(time)
    {
        _charges = new(Path.Combine(folder, "simulated-cells.json"));
        if (name is not null)
            Rig.NumberChipsAfter(BitConverter.ToUInt32(SHA256.HashData(Encoding.UTF8.GetBytes(name))));
        var charges = _charges.Load();
        foreach (var (line, indexes) in Enumerable.Range(0, packs).Chunk(BaysPerBus).Index())
        {
            var bus = Rig.AddHdqLine($"line{line + 1}");
            bus.GlitchRate = GlitchRate;
            foreach (var index in indexes)
            {
                var chip = index % Dozen == NamelessPlace ? "bq2018" : line % 3 == 2 ? "bq2019" : "bq26220";
                var bay = Rig.AddBay($"{Letters(line)}{index % BaysPerBus + 1}", bus, chip);
                var slot = _bays[bay.Name] = new RackBay(bay);
                _packs.Add(MakePack(slot, index, index < charges.Length ? charges[index] : null));
                slot.Insert(_packs[^1]);
            }
        }

        AddEmptyBays();
        SetTemperatures(harsh: true);
        _timer = time.Real.CreateTimer(_ => InjectFaults(), null, BurstInterval, BurstInterval);
    }

    public override bool Pull(string bay)
    {
        lock (_away)
        {
            if (_bays.GetValueOrDefault(bay)?.Pull() is not { } pack)
                return false;
            _away.Add(pack);
            return true;
        }
    }

    /// <summary>Brings back the pack that has been away longest, of those whose chip the bay reads. If there is none, it is a used pack that is new to the station.</summary>
    public override bool Insert(string bay) => Insert(bay, _ => true);

    public override void Dispose()
    {
        _timer.Dispose();
        base.Dispose();
        SaveCharges();
    }

    protected override void See(SwapStatus swap)
    {
        (var before, _held) = (_held, [.. swap.Held.Select(pack => pack.Bay)]);
        foreach (var bay in before.Except(_held).Concat(_held.Except(before)))
            _bays.GetValueOrDefault(bay)?.Hold(_held.Contains(bay));
        base.See(swap);
    }

    protected override void PutIn(string bay, SwapStatus swap) => Insert(bay, pack =>
    {
        pack.Cell.CatchUp();
        return pack.Cell.Charge <= MostUsedCharge;
    });

    protected override void TakeOut(string bay, SwapStatus swap) => Pull(bay);

    // They have a bus of their own, so that the packs' bays keep their names and places.
    private void AddEmptyBays()
    {
        var line = Rig.Buses.Count;
        var bus = Rig.AddHdqLine($"line{line + 1}");
        foreach (var name in Enumerable.Range(1, EmptyBays).Select(place => $"{Letters(line)}{place}"))
            _bays[name] = new RackBay(Rig.AddBay(name, bus, "bq26220"));
    }

    private bool Insert(string bay, Func<RackPack, bool> suits)
    {
        lock (_away)
        {
            if (_bays.GetValueOrDefault(bay) is not { IsEmpty: true } slot)
                return false;
            var pack = _away.Find(pack => slot.Reads(pack) && suits(pack)) ?? MakePack(slot, index: 0, Between(LeastUsedCharge, MostUsedCharge));
            _away.Remove(pack);
            return slot.Insert(pack);
        }
    }

    private double Between(double least, double most) => double.Lerp(least, most, _random.NextDouble());

    private RackPack MakePack(RackBay bay, int index, double? givenCharge)
    {
        // Each rests for a moment, as a pack just put in does. One in four starts charged and stays at rest for a while, so that a swap can be had at once.
        var waits = index % 4 == 3;
        var charge = Between(waits ? 0.9 : 0.15, 0.95);
        var cell = new ModelCell(Rig.Clock, SimulatedRig.DefaultCell.CapacityAh, givenCharge ?? charge);
        cell.Fade(index % Dozen == WornPlace ? WornCapacity : Between(0.85, 1.02), Between(0.8, 1.3));
        var usualC = Between(20, 32);
        cell.SetTemperature(usualC);

        var routine = new Routine(Between(0.5, 1.8), Between(0.8, 1.5), TimeSpan.FromMinutes(waits ? Between(30, 60) : Between(2, 5)))
        {
            RestWhenFull = TimeSpan.FromMinutes(Between(20, 60)),
        };
        return new RackPack(bay.MakeChip(cell, Rig.NextSerial()), cell, routine, usualC);
    }

    private void SetTemperatures(bool harsh)
    {
        foreach (var (index, pack) in _packs.Index().Where(pack => pack.Index % Dozen is HotPlace or ColdPlace))
            pack.Cell.SetTemperature(!harsh ? pack.UsualC : index % Dozen == HotPlace ? HotC : ColdC);
    }

    private void InjectFaults()
    {
        // The empty bays' bus is spared, and so is a swap, which a faulted bay would end.
        lock (_away)
        {
            if (!SwapCustomer.IsSwapping)
                Glitch(Rig.Buses[_random.Next(Rig.Buses.Count - 1)].Name);
        }

        SetTemperatures(harsh: Interlocked.Increment(ref _disturbances) % TemperaturePeriod == 0);
        SaveCharges();
    }

    private void SaveCharges() => _charges.Save(_packs.Select(pack => Math.Round(pack.Cell.Charge, 5)));

    // A, B, … Z, AA, AB, as a spreadsheet names its columns.
    private static string Letters(int index) => (index >= 26 ? Letters(index / 26 - 1) : "") + (char)('A' + index % 26);
}
