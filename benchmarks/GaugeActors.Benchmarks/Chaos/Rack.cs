using GaugeActors.Devices;
using GaugeActors.Simulation;

namespace GaugeActors.Benchmarks.Chaos;

/// <summary>One bus with two bays, or as many as it takes, for one kind of chip, and the packs that go in and out of them.</summary>
internal sealed class Rack
{
    private const int CounterRange = 1 << 16;

    private readonly SimulatedRig _rig;
    private readonly Random _random;

    public Rack(SimulatedRig rig, string name, string chip, Random random)
    {
        (_rig, _random, Chip, Bus) = (rig, random, chip, rig.AddBusFor(chip, name));
        Slots = [.. Enumerable.Range(1, Math.Min(2, SimulatedKind.Named(chip).MostOnBus)).Select(number => new Slot(rig.AddBay($"{name}{number}", Bus, chip), this))];
        Packs = [.. Enumerable.Range(0, StaysInBay ? 2 : 3).Select(_ => MakePack(rig.NextSerial()))];
        foreach (var (slot, pack) in Slots.Zip(Packs))
        {
            if (StaysInBay)
                slot.Bay.Options.Pins.Present = new() { Read = () => slot.Pack is not null };
            slot.Insert(pack);
        }

        if (Packs[0] is SimulatedImpedanceTrack && random.Next(2) == 0)
            UseLowPower(chip == "bq27500" || random.Next(2) == 0 ? LowPowerMode.Hibernate : LowPowerMode.Shutdown);
    }

    public string Chip { get; }

    public SimulatedBus Bus { get; }

    public Slot[] Slots { get; }

    public SimulatedChip[] Packs { get; }

    /// <summary>The chip is the bay's, so one chip and cell stand for every pack that visits.</summary>
    public bool StaysInBay => Chip is "ina228" or "twl6030";

    public bool HasIdentity => Chip is "bq2019" or "bq2023" or "bq26200" or "bq26220" or "sbs" or "pylontech" or "pace" or "pace-modbus" or "power-supply";

    public bool IsLowPower { get; private set; }

    public bool IsSound => Bus is { IsBroken: false, StuckAt: null, IsInBurst: false, GlitchRate: 0 };

    public SimulatedChip[] Spares => [.. Packs.Where(pack => Slots.All(slot => slot.Pack != pack))];

    /// <summary>Puts a pack with this serial number in the place of one of the rack's, before the station starts.</summary>
    public SimulatedChip Replace(int index, uint serial)
    {
        Packs[index] = MakePack(serial);
        Slots.ElementAtOrDefault(index)?.Insert(Packs[index]);
        return Packs[index];
    }

    private void UseLowPower(LowPowerMode mode)
    {
        IsLowPower = true;
        foreach (var slot in Slots)
        {
            var (gauge, pins) = (slot.Bay.Options.ImpedanceTrack, slot.Bay.Options.Pins);
            (gauge.LowPower, gauge.WakeEvery, gauge.Qmax, slot.HasAdapter) = (mode, Trial.WakeEvery, QmaxMethod.Fast, _random.Next(2) == 0);
            pins.Wake = mode == LowPowerMode.Shutdown ? new() { Write = slot.SetWakePin } : null;
            pins.AdapterPresent = new() { Read = () => slot.HasAdapter };
        }
    }

    // Counters start anywhere, and often just short of a wrap, so that an hour meets wraps and clears.
    private SimulatedChip MakePack(uint serial)
    {
        int Counts() => _random.Next(3) switch { 0 => 0, 1 => _random.Next(CounterRange), _ => CounterRange - _random.Next(1, 1000) };
        var pack = SimulatedChip.Create(Chip, new ModelCell(_rig.Clock, charge: 0.2 + 0.78 * _random.NextDouble()), serial, SimulatedRig.SenseMilliohms);
        if (pack is SimulatedMonitor monitor)
            monitor.Counts = (Counts(), Counts());
        return pack;
    }
}
