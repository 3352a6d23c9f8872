using GaugeActors.Simulation;

namespace GaugeActors.Cli.Demo;

/// <summary>Three simulated stations' hardware, and the riders who take a ready pack from one and bring it back to another.</summary>
internal sealed class DemoFleet
{
    // A station has this many bays for each kind of pack, and one of them starts empty.
    private const int BaysPerKind = 4, MostRiders = 5, SerialsAfter = 200_000;

    // The packs' ages are spread evenly up to this, so that the hub has a spread of health to show.
    private const int OldestCycles = 360;
    private const string WeakPacksBay = "east/B2";

    private static readonly TimeSpan Step = TimeSpan.FromMinutes(3);

    private static readonly string[] Stations = ["north", "east", "south"];

    // A chip that counts wherever its pack goes, and a BMS that counts nothing for us.
    private static readonly (string Chip, string Row)[] Kinds = [("bq26220", "A"), ("pylontech", "B")];

    private readonly Random _random = new(1);
    private readonly DemoTime _time;

    // By station and name, such as north/A1.
    private readonly Dictionary<string, SimulatedBay> _bays = [];

    public DemoFleet(DemoTime time)
    {
        _time = time;
        Rigs = Stations.Select((name, number) => (name, MakeRig(name, number))).ToDictionary();
    }

    /// <summary>Each station's hardware, by its name.</summary>
    public IReadOnlyDictionary<string, SimulatedRig> Rigs { get; }

    /// <summary>Fills the bays: as the last run in this folder left them, or for a first start.</summary>
    public PackPool LoadPacks(string folder)
    {
        var filled = _bays.Where((_, index) => (index + 1) % BaysPerKind != 0).ToArray();
        var ages = Enumerable.Range(0, filled.Length).Select(step => OldestCycles * step / (filled.Length - 1)).ToArray();
        _random.Shuffle(ages);

        // One in three is ready. None is full, so each has a charge to be learned from.
        return new PackPool(_time, _bays, filled.Select((bay, index) => new PackRecord(
            SerialsAfter + index + 1, bay.Value.Options.Chip, bay.Key, index % 3 == 0 ? 0.84 : double.Lerp(0.35, 0.7, _random.NextDouble()), ages[index],
            bay.Key == WeakPacksBay ? Defect.WeakCell : Defect.None)), folder);
    }

    /// <summary>Moves packs until cancelled. A rider takes only what a station says is ready, so a quarantined pack stays where it is.</summary>
    public async Task RideAsync(PackPool packs, IReadOnlyDictionary<string, GaugeStation> stations, CancellationToken stopping)
    {
        packs.StartSaving();
        using var steps = new PeriodicTimer(Step, _time.Simulated);
        using var ending = stopping.Register(steps.Dispose);
        while (await steps.WaitForNextTickAsync(CancellationToken.None))
        {
            foreach (var pack in packs.All.Where(pack => pack is { Bay: null, IsSpent: true }))
            {
                if (Pick([.. _bays.Where(bay => Suits(bay.Key, bay.Value, pack)).Select(bay => bay.Key)]) is { } empty)
                    packs.PutIn(empty, pack);
            }

            var (name, station) = stations.ElementAt(_random.Next(stations.Count));
            if (packs.All.Count(pack => pack.Bay is null) < MostRiders && Pick(await ReadyBaysAsync(station, stopping)) is { } ready)
                packs.TakeOut($"{name}/{ready}");
        }
    }

    private static bool Suits(string place, SimulatedBay bay, ScooterPack pack) =>
        bay.Chip is null && bay.Options.Chip == pack.Chip.Name && place.Split('/')[0] != pack.LastBay?.Split('/')[0];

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

    private string? Pick(List<string> bays) => bays.Count == 0 ? null : bays[_random.Next(bays.Count)];

    private SimulatedRig MakeRig(string name, int number)
    {
        var rig = new SimulatedRig(_time.Simulated, number);
        foreach (var (chip, row) in Kinds)
        {
            var bus = rig.AddBusFor(chip, $"row-{row}");
            for (var place = 1; place <= BaysPerKind; place++)
                _bays[$"{name}/{row}{place}"] = PackPool.AddBay(rig, $"{row}{place}", bus, chip);
        }

        return rig;
    }
}
