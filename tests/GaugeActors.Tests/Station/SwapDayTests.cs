using GaugeActors.Simulation;

namespace GaugeActors.Tests.Station;

/// <summary>A day of a swap station: customers take the best pack, use it, and bring it back to any empty bay, some hot or cold.</summary>
public class SwapDayTests
{
    private const int Bays = 48, Packs = 56, Swaps = 200;
    private const double ChargerW = 10, BudgetW = 200;

    private readonly Random _random = new(5);
    private readonly VirtualClock _clock = new();
    private readonly Dictionary<SimulatedChip, string> _ids = [];
    private readonly HashSet<string> _quarantined = [], _read = [];
    private readonly Dictionary<SimulatedBay, SimulatedChip> _on = [];
    private readonly List<string> _breaches = [];
    private readonly HashSet<ChargerState?> _reasons = [];

    [Fact]
    public async Task Every_total_is_right_and_no_charger_is_ever_on_against_a_rule()
    {
        var rig = new SimulatedRig(_clock, seed: 5);
        var bays = Enumerable.Range(0, Bays).Select(index => AddBay(rig, index)).ToList();
        var packs = Enumerable.Range(1, Packs).Select(serial => SimulatedChip.Create("bq26220", new ModelCell(_clock, charge: 0.3 + 0.6 * _random.NextDouble()), (uint)serial, 20)).ToList();
        var away = new Queue<SimulatedChip>(packs[(Bays - 4)..]);
        foreach (var (bay, pack) in bays.Zip(packs[..(Bays - 4)]))
            bay.Insert(pack);

        await using var station = await VirtualStation.StartAsync(rig, options => (options.Charging.BudgetW, options.Timers.Presence) = (BudgetW, Seconds(10)));
        station.Updated += update => Note(update.Pack, bays);
        station.Run(Minutes(30));
        for (var swap = 0; swap < Swaps; swap++)
        {
            Swap(station, bays, away);
            station.Run(Minutes(2));
            Check(station);
            foreach (var bay in bays.Where(_ => _random.Next(6) == 0))
                (bay.Chip?.Cell as ModelCell)?.SetTemperature(25);
            station.Run(Minutes(5.05));
        }

        // All charging is stopped, and the packs still out come home in turns, so that each has been read at rest.
        foreach (var id in _ids.Values.ToList())
            station.Ask<PackAnswer>(new QuarantinePack(id, "End of day"));
        station.Run(Minutes(2));
        foreach (var pack in away)
        {
            var bay = bays.First(bay => bay.Chip is null || !away.Contains(bay.Chip));
            ((ModelCell)pack.Cell).Rest();
            Pull(bay);
            station.Run(Minutes(1));
            bay.Insert(pack);
        }

        station.Run(Minutes(2));
        Assert.Empty(_breaches);
        Assert.Superset(new HashSet<ChargerState?> { ChargerState.On, ChargerState.Full, ChargerState.TooHot, ChargerState.TooCold, ChargerState.Quarantined, ChargerState.PowerBudget }, _reasons);
        Assert.All(packs, pack => Assert.Equal(pack.CountedDischargeAh, station.Pack(_ids[pack])!.DischargedAh, 1e-9));
        Assert.All(packs, pack => Assert.Equal(pack.CountedChargeAh, station.Pack(_ids[pack])!.ChargedAh, 1e-9));
    }

    private SimulatedBay AddBay(SimulatedRig rig, int index)
    {
        var bus = index % 8 == 0 ? rig.AddHdqLine($"line{index / 8}") : rig.Buses[^1];
        bus.GlitchRate = 0.002;
        var bay = rig.AddBay($"B{index}", bus, "bq26220");
        (bay.Options.ChargerW, bay.Options.Pins.ChargerEnable) = (ChargerW, new() { Write = on => Switch(bay, on) });
        return bay;
    }

    private void Switch(SimulatedBay bay, bool on)
    {
        _on.Remove(bay);
        if (bay.Chip is not { Cell: ModelCell cell } pack)
            return;
        if (!on)
        {
            cell.Rest();
            return;
        }

        _on[bay] = pack;
        if (!_read.Contains(bay.Name) || cell.TemperatureC is < 0 or > 45 || _quarantined.Contains(_ids[pack]) || _on.Count * ChargerW > BudgetW)
            _breaches.Add($"{bay.Name} was turned on at {_clock.Elapsed}");
        cell.StartCharge(1.5);
    }

    private void Note(PackStatus pack, List<SimulatedBay> bays)
    {
        if (pack is not { Stale: false, Bay: { } name } || bays.Find(bay => bay.Name == name)!.Chip is not { } chip)
            return;
        _read.Add(name);
        if (!_ids.TryAdd(chip, pack.Id) && _ids[chip] != pack.Id)
            _breaches.Add($"{name} showed {pack.Id} for {_ids[chip]}");
    }

    private void Swap(VirtualStation station, List<SimulatedBay> bays, Queue<SimulatedChip> away)
    {
        var (home, back) = (bays.Where(bay => bay.Chip is null).OrderBy(_ => _random.Next()).First(), away.Dequeue());
        var held = station.Ask<Reservation>(new ReservePack(1));
        var taken = Pull(bays.Single(bay => bay.Name == held.Bay))!;
        Assert.InRange(((ModelCell)taken.Cell).Charge, 0.72, 1.01);
        ((ModelCell)taken.Cell).Draw(0.3 + 0.6 * _random.NextDouble());
        away.Enqueue(taken);

        ((ModelCell)back.Cell).Rest();
        ((ModelCell)back.Cell).SetTemperature(_random.Next(10) switch { 0 => 50, 1 => -5, _ => 25 });
        home.Insert(back);

        var chosen = station.Packs[_random.Next(30)].Id;
        if (_random.Next(20) == 0 && _quarantined.Add(chosen))
            station.Ask<PackAnswer>(new QuarantinePack(chosen, "Spot check"));
    }

    private SimulatedChip? Pull(SimulatedBay bay)
    {
        (bay.Chip?.Cell as ModelCell)?.Rest();
        _read.Remove(bay.Name);
        return bay.Pull();
    }

    private void Check(VirtualStation station)
    {
        _reasons.UnionWith(station.Bays.Select(bay => bay.Charger));
        foreach (var (bay, pack) in _on.Where(on => on.Key.Chip != on.Value || station.Pack(_ids[on.Value]) is not { IsFull: false, Stale: false, Quarantine: null }))
            _breaches.Add($"{bay.Name} was left on for {_ids[pack]} at {_clock.Elapsed}");
    }
}
