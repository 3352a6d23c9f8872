using GaugeActors.Simulation;

namespace GaugeActors.Benchmarks.Chaos;

/// <summary>One bus with two bays, or as many as it takes, for one kind of chip, and the packs that go in and out of them.</summary>
internal sealed class Rack
{
    private const int CounterRange = 1 << 16;

    public Rack(SimulatedRig rig, string name, string chip, Random random)
    {
        (Chip, Bus) = (chip, rig.AddBusFor(chip, name));
        Slots = [.. Enumerable.Range(1, Math.Min(2, SimulatedKind.Named(chip).MostOnBus)).Select(number => new Slot(rig.AddBay($"{name}{number}", Bus, chip), this))];
        Packs = [.. Enumerable.Range(0, StaysInBay ? 2 : 3).Select(_ => MakePack(rig, random))];
        foreach (var (slot, pack) in Slots.Zip(Packs))
        {
            if (StaysInBay)
                slot.Bay.Options.Pins.Present = new() { Read = () => slot.Pack is not null };
            slot.Insert(pack);
        }
    }

    public string Chip { get; }

    public SimulatedBus Bus { get; }

    public Slot[] Slots { get; }

    public SimulatedChip[] Packs { get; }

    /// <summary>The chip is the bay's, so one chip and cell stand for every pack that visits.</summary>
    public bool StaysInBay => Chip is "ina228" or "twl6030";

    public bool HasIdentity => Chip is "bq2019" or "bq2023" or "bq26200" or "bq26220" or "sbs" or "pylontech" or "pace" or "pace-modbus" or "power-supply";

    public SimulatedChip[] Spares => [.. Packs.Where(pack => Slots.All(slot => slot.Pack != pack))];

    // Counters start anywhere, and often just short of a wrap, so that an hour meets wraps and clears.
    private SimulatedChip MakePack(SimulatedRig rig, Random random)
    {
        int Counts() => random.Next(3) switch { 0 => 0, 1 => random.Next(CounterRange), _ => CounterRange - random.Next(1, 1000) };
        var pack = SimulatedChip.Create(Chip, new ModelCell(rig.Clock, charge: 0.2 + 0.78 * random.NextDouble()), rig.NextSerial(), SimulatedRig.SenseMilliohms);
        if (pack is SimulatedMonitor monitor)
            monitor.Counts = (Counts(), Counts());
        return pack;
    }
}
