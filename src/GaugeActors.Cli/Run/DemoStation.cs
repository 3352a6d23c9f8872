using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using GaugeActors.Simulation;
using GaugeActors.Web;

namespace GaugeActors.Cli.Run;

/// <summary>The simulated station of <c>run</c>: packs of mixed age, each at its own point in its own routine, on noisy buses.</summary>
internal sealed class DemoStation : IStationSimulator, IDisposable
{
    private const int BaysPerBus = 4;
    private const double GlitchRate = 0.002;

    // Enough noise to outlast the retries of all the bays on a bus, so that a bay is seen to restart.
    private const int BurstReads = 100 * BaysPerBus;
    private static readonly TimeSpan BurstInterval = TimeSpan.FromSeconds(20);

    // In each dozen packs, these places are special, so that alarms and the naming of a pack can be seen.
    private const int Dozen = 12, HotPlace = 5, ColdPlace = 8, WornPlace = 10, NamelessPlace = 11;
    private const double HotC = 62, ColdC = -4, WornCapacity = 0.7;

    // The hot and cold packs are out of range for one burst interval in this many, and charge normally otherwise.
    private const int TemperaturePeriod = 4;

    private readonly Random _random = new(1);
    private readonly List<DemoPack> _packs = [];
    private readonly Dictionary<string, DemoBay> _bays = [];
    private readonly List<DemoPack> _away = [];
    private readonly string _path;
    private readonly Timer _timer;
    private int _disturbances;

    /// <param name="packs">How many packs.</param>
    /// <param name="speed">Simulated seconds in each real second.</param>
    /// <param name="folder">Where the cells' charge is kept between runs, so that they and the journal carry on together.</param>
    /// <param name="name">Its name in a fleet, from which its packs get serial numbers of their own.</param>
    public DemoStation(int packs, double speed, string folder, string? name = null)
    {
        _path = Path.Combine(folder, "simulated-cells.json");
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
                _packs.Add(MakePack(bay, index, index < charges.Length ? charges[index] : null));
                _bays[bay.Name] = new DemoBay(bay, _packs[^1]);
            }
        }

        SetTemperatures(harsh: true);
        _timer = new Timer(_ => InjectFaults(), null, BurstInterval, BurstInterval);
    }

    public SimulatedRig Rig { get; }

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

    /// <summary>Brings back the pack that has been away longest, of those whose chip the bay reads.</summary>
    public bool Insert(string bay)
    {
        lock (_away)
            return _bays.TryGetValue(bay, out var slot) && _away.Find(slot.Reads) is { } pack && slot.Insert(pack) && _away.Remove(pack);
    }

    public bool Glitch(string bus)
    {
        var line = Rig.Buses.FirstOrDefault(line => line.Name == bus);
        line?.Glitch(BurstReads);
        return line is not null;
    }

    public void Dispose()
    {
        _timer.Dispose();
        SaveCharges();
    }

    private DemoPack MakePack(SimulatedBay bay, int index, double? savedCharge)
    {
        double Between(double least, double most) => double.Lerp(least, most, _random.NextDouble());
        var charge = Between(0.15, 0.95);
        var cell = new ModelCell(Rig.Clock, SimulatedRig.DefaultCell.CapacityAh, savedCharge ?? charge);
        cell.Fade(index % Dozen == WornPlace ? WornCapacity : Between(0.85, 1.02), Between(0.8, 1.3));
        var usualC = Between(20, 32);
        cell.SetTemperature(usualC);

        // Each rests for a moment, as a pack just put in does; one in four stays at rest for a while.
        var routine = new Routine(Between(0.5, 1.8), Between(0.8, 1.5), TimeSpan.FromMinutes(index % 4 == 3 ? Between(30, 60) : Between(2, 5)))
        {
            RestWhenFull = TimeSpan.FromMinutes(Between(20, 60)),
        };
        return new DemoPack(bay.Insert(cell), cell, routine, usualC);
    }

    private void SetTemperatures(bool harsh)
    {
        foreach (var (index, pack) in _packs.Index().Where(pack => pack.Index % Dozen is HotPlace or ColdPlace))
            pack.Cell.SetTemperature(!harsh ? pack.UsualC : index % Dozen == HotPlace ? HotC : ColdC);
    }

    private void InjectFaults()
    {
        Rig.Buses[_random.Next(Rig.Buses.Count)].Glitch(BurstReads);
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
