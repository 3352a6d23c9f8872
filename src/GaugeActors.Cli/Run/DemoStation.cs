using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Akka.Configuration;
using GaugeActors.Simulation;
using GaugeActors.Web;

namespace GaugeActors.Cli.Run;

/// <summary>The simulated station of <c>run</c>: packs of mixed age, each at its own point in its own routine, on noisy buses.</summary>
internal sealed class DemoStation : IStationSimulator, IDisposable
{
    private const int BaysPerBus = 4;
    private const int EmptyBays = 2;
    private const double GlitchRate = 0.002;

    // Enough noise to outlast the retries of all the bays on a bus, so that a bay is seen to restart.
    private const int BurstReads = 100 * BaysPerBus;
    private static readonly TimeSpan BurstInterval = TimeSpan.FromSeconds(20);

    // In each dozen packs, these places are special, so that alarms and the naming of a pack can be seen.
    private const int Dozen = 12, HotPlace = 5, ColdPlace = 8, WornPlace = 10, NamelessPlace = 11;
    private const double HotC = 62, ColdC = -4, WornCapacity = 0.7;

    // The hot and cold packs are out of range for one burst interval in this many, and charge normally otherwise.
    private const int TemperaturePeriod = 4;

    // A customer brings a pack whose charge is in this range.
    private const double LeastUsedCharge = 0.1, MostUsedCharge = 0.5;

    // The longest that a setting's interval may be.
    private static readonly TimeSpan LongestTimeout = TimeSpan.FromDays(30);

    private readonly Random _random = new(1);
    private readonly List<DemoPack> _packs = [];
    private readonly Dictionary<string, DemoBay> _bays = [];
    private readonly List<DemoPack> _away = [];
    private readonly string _path;
    private readonly Timer _timer;
    private readonly DemoCustomer _customer;
    private readonly double _speed;
    private int _disturbances;

    /// <param name="packs">How many packs.</param>
    /// <param name="speed">Simulated seconds in each real second.</param>
    /// <param name="folder">Where the cells' charge is kept between runs, so that they and the journal carry on together.</param>
    /// <param name="name">Its name in a fleet, from which its packs get serial numbers of their own.</param>
    public DemoStation(int packs, double speed, string folder, string? name = null)
    {
        (_path, _speed) = (Path.Combine(folder, "simulated-cells.json"), speed);
        Rig = new SimulatedRig(new FastClock(speed));
        if (name is not null)
            Rig.NumberChipsAfter(BitConverter.ToUInt32(SHA256.HashData(Encoding.UTF8.GetBytes(name))));
        var charges = LoadCharges();
        foreach (var (line, indexes) in Enumerable.Range(0, packs).Chunk(BaysPerBus).Index())
        {
            var bus = Rig.AddHdqLine($"line{line + 1}");
            bus.GlitchRate = GlitchRate;
            foreach (var index in indexes)
            {
                var chip = index % Dozen == NamelessPlace ? "bq2018" : line % 3 == 2 ? "bq2019" : "bq26220";
                var bay = Rig.AddBay($"{Letters(line)}{index % BaysPerBus + 1}", bus, chip);
                var slot = _bays[bay.Name] = new DemoBay(bay);
                _packs.Add(MakePack(slot, index, index < charges.Length ? charges[index] : null));
                slot.Insert(_packs[^1]);
            }
        }

        AddEmptyBays();
        _customer = new DemoCustomer(BringUsedPack, bay => Pull(bay));
        SetTemperatures(harsh: true);
        _timer = new Timer(_ => InjectFaults(), null, BurstInterval, BurstInterval);
    }

    public SimulatedRig Rig { get; }

    public CustomerBehaviour Customer
    {
        get => _customer.Behaviour;
        set => _customer.Behaviour = value;
    }

    /// <summary>Wires a station to the rig. A swap's time-outs are stretched to last their usual real time, unless the configuration gives them.</summary>
    public void Configure(GaugeActorsOptions options, Config config)
    {
        TimeSpan Stretch(string key, TimeSpan limit) =>
            config.HasPath($"gauge-actors.swaps.{key}") ? limit : TimeSpan.FromTicks(Math.Min((limit * _speed).Ticks, LongestTimeout.Ticks));
        Rig.Configure(options);
        var swaps = options.Swaps;
        (swaps.InTimeout, swaps.OutTimeout) = (Stretch("in-timeout", swaps.InTimeout), Stretch("out-timeout", swaps.OutTimeout));
    }

    /// <summary>Shows the customer each swap, until the station stops.</summary>
    public async Task FollowSwapsAsync(GaugeStation station, CancellationToken stopping)
    {
        string[] held = [];
        try
        {
            await foreach (var swap in station.WatchSwapsAsync(stopping))
            {
                (var before, held) = (held, [.. swap.Held.Select(pack => pack.Bay)]);
                foreach (var bay in before.Except(held).Concat(held.Except(before)))
                    _bays.GetValueOrDefault(bay)?.Hold(held.Contains(bay));
                _customer.See(swap);
            }
        }
        catch (OperationCanceledException) when (stopping.IsCancellationRequested)
        {
        }
    }

    public bool Pull(string bay)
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
    public bool Insert(string bay) => Insert(bay, _ => true);

    public bool Glitch(string bus)
    {
        var line = Rig.Buses.FirstOrDefault(line => line.Name == bus);
        line?.Glitch(BurstReads);
        return line is not null;
    }

    public void Dispose()
    {
        _timer.Dispose();
        _customer.Dispose();
        SaveCharges();
    }

    // They have a bus of their own, so that the packs' bays keep their names and places.
    private void AddEmptyBays()
    {
        var line = Rig.Buses.Count;
        var bus = Rig.AddHdqLine($"line{line + 1}");
        foreach (var name in Enumerable.Range(1, EmptyBays).Select(place => $"{Letters(line)}{place}"))
            _bays[name] = new DemoBay(Rig.AddBay(name, bus, "bq26220"));
    }

    private void BringUsedPack(string bay) => Insert(bay, pack =>
    {
        pack.Cell.CatchUp();
        return pack.Cell.Charge <= MostUsedCharge;
    });

    private bool Insert(string bay, Func<DemoPack, bool> suits)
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

    private DemoPack MakePack(DemoBay bay, int index, double? givenCharge)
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
        return new DemoPack(bay.MakeChip(cell, Rig.NextSerial()), cell, routine, usualC);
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
            if (!_customer.IsSwapping)
                Rig.Buses[_random.Next(Rig.Buses.Count - 1)].Glitch(BurstReads);
        }

        SetTemperatures(harsh: Interlocked.Increment(ref _disturbances) % TemperaturePeriod == 0);
        SaveCharges();
    }

    // This file only keeps the simulated charge continuous between runs, so a missing or damaged one is no error.
    private double[] LoadCharges()
    {
        try
        {
            return JsonSerializer.Deserialize<double[]>(File.ReadAllText(_path)) ?? [];
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or JsonException)
        {
            return [];
        }
    }

    private void SaveCharges()
    {
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(_path))!);
            File.WriteAllText(_path, JsonSerializer.Serialize(_packs.Select(pack => Math.Round(pack.Cell.Charge, 5))));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The journal is in the same folder, and reports what is wrong with it.
        }
    }

    // A, B, … Z, AA, AB, as a spreadsheet names its columns.
    private static string Letters(int index) => (index >= 26 ? Letters(index / 26 - 1) : "") + (char)('A' + index % 26);
}
