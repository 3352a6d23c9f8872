using GaugeActors.Simulation;
using GaugeActors.Simulation.Storage;

namespace GaugeActors.Benchmarks.Chaos;

// What can happen to a station.
internal sealed partial class Trial
{
    private void TakeStep()
    {
        if (!_watchdog.IsHostUp && _random.Next(2) == 0)
        {
            Boot();
            return;
        }

        var slot = Any(_slots);
        var pack = Any(slot.Rack.Packs);
        (int Weight, Action Take)[] steps =
        [
            (8, () => Load(slot.Rack, pack)),
            (1, () => Warm(slot)),
            (6, () => Swap(slot)),
            (1, () => InMidTransfer(slot, () => SwapKnown(slot))),
            (1, () => Quarantine(slot)),
            (4, () => SpoilBus(slot.Rack)),
            (2, () => Sometime(slot, () => ResetChip(slot.Rack, pack))),
            (1, () => Sometime(slot, () => ResetMultiplexer(slot.Rack.Bus))),
            (3, FailJournal),
            (1, () => StickPin(slot)),
            (3, () => Sometime(slot, () => Kill(slot))),
            (2, () => Sometime(slot, Crash)),
            (1, CrashAndCompare),
            (2, () => Sometime(slot, ShutDown)),
            (1, () => ShutDownCalmly(slot)),
            (2, () => Hang(slot.Rack)),
            (2, StepWallClock),
            (7, MendAll),
        ];
        Any([.. steps.SelectMany(step => Enumerable.Repeat(step.Take, step.Weight))])();
    }

    private void Sometime(Slot slot, Action fault)
    {
        if (_random.Next(2) == 0)
            fault();
        else
            InMidTransfer(slot, fault);
    }

    private void InMidTransfer(Slot slot, Action fault, int? within = null)
    {
        var (bus, transfers) = (slot.Rack.Bus, _random.Next(within ?? Any([30, 300])));
        if (bus.IsHung)
            return;
        bus.BeforeTransfer = register =>
        {
            if (transfers-- > 0)
                return;
            bus.BeforeTransfer = null;
            _diary.Did("in mid-transfer", $"on {bus.Name}, at register {register:X2}:");
            fault();
        };
    }

    private void Load(Rack rack, SimulatedChip pack)
    {
        if (rack.StaysInBay && rack.Spares.Contains(pack))
            return;
        var amps = Any([-1, 0, 1]) * Math.Round(0.1 + 1.9 * _random.NextDouble(), 2);
        _diary.Did("load", $"{Name(rack, pack)} {amps} A");
        ((ModelCell)pack.Cell).Draw(-amps);
    }

    private void Warm(Slot slot)
    {
        var celsius = Any([-8, 25, 25, 52]);
        _diary.Did("temperature", $"{slot.Name} {celsius} °C");
        (slot.Pack?.Cell as ModelCell)?.SetTemperature(celsius);
    }

    private void Swap(Slot slot)
    {
        var (rack, wasEmpty) = (slot.Rack, slot.Pack is null);
        _swappedAt = _clock.Elapsed;
        slot.Pull();
        if (wasEmpty || (rack.HasIdentity && _random.Next(2) == 0))
            slot.Insert(rack.StaysInBay ? slot.Bay.Chip! : Any(rack.Spares));
        _diary.Did(_watchdog.IsHostUp ? "swap" : "swap while the host is down", $"{slot.Name} gets {Name(rack, slot.Pack)}");
    }

    // The auditor learns an id from the bay that it is first read in, which must then hold still.
    private void SwapKnown(Slot slot)
    {
        if (slot.Rack.HasIdentity && slot.Rack.Packs.All(_auditor.Knows) && _twins is null)
            Swap(slot);
    }

    private void Quarantine(Slot slot)
    {
        if (!IsRunning || slot.Heard?.Pack is not { } pack)
            return;
        _diary.Did(pack.Quarantine is null ? "quarantine" : "release", pack.Id);
        _station.Tell(pack.Quarantine is null ? new QuarantinePack(pack.Id, "Spot check") : new ReleasePack(pack.Id));
    }

    private void SpoilBus(Rack rack)
    {
        var bus = rack.Bus;
        MayEndNames(rack);
        var (name, spoil) = Any<(string, Action)>(
        [
            ("lost and flipped bits", () => bus.GlitchRate = 0.01),
            ("burst of noise", () => bus.Glitch(_random.Next(200))),
            ("bus stuck low", () => bus.StuckAt = 0x00),
            ("bus stuck high", () => bus.StuckAt = 0xFF),
            ("bus broken", () => bus.IsBroken = true),
        ]);
        _diary.Did(name, bus.Name);
        spoil();
    }

    private void ResetChip(Rack rack, SimulatedChip pack)
    {
        _diary.Did("chip reset", Name(rack, pack));
        NoteDisturbance();
        MayEndNames(rack);
        _auditor.ChipWasReset(pack);
        pack.Reset();
    }

    private void ResetMultiplexer(SimulatedBus bus)
    {
        if (bus is not SimulatedI2cBus i2c || bus.Bays[0].Options.Mux is null)
            return;
        _diary.Did("multiplexer reset", bus.Name);
        NoteDisturbance();
        i2c.Multiplexer().Reset();
    }

    private void FailJournal()
    {
        _journal = (Any([JournalFault.BeforeWrite, JournalFault.AfterWrite, JournalFault.Away]), _random.Next(6));
        _diary.Did($"journal fails: {_journal.Kind}", $"after {_journal.Spared} more calls");
    }

    private void StickPin(Slot slot)
    {
        _diary.Did("charger pin stuck", slot.Name);
        slot.IsPinStuck = true;
    }

    private void Kill(Slot slot)
    {
        var bus = $"bus-{slot.Rack.Bus.Name}";
        var path = Any([bus, $"{bus}/bay-{slot.Name}", "packs", $"packs/pack-{Uri.EscapeDataString(slot.Heard?.Pack.Id ?? "")}"]);

        // Akka's Kill fails an actor with none of its code run, which no real fault does. HungBusTests fails a bay in a hang.
        if (slot.Rack.Bus.IsHung && path.Contains("/bay-", StringComparison.Ordinal))
            return;
        _diary.Did("actor killed", path);
        NoteDisturbance();
        _station.Kill(path);
    }

    private void Crash()
    {
        if (!_watchdog.IsHostUp)
            return;
        _diary.Did(_shutdown is null ? "host crash" : "host crash during a shutdown");
        CutPower();
        _station.Halt();
    }

    private void CutPower()
    {
        _shutdown = null;
        _watchdog.HostStopped();
        NoteFaults();
        _chargers.Check();
    }

    private void Boot()
    {
        if (_watchdog.IsHostUp)
            return;
        _diary.Did("host start");
        _chargers.BudgetW = Watchdog.MostChargers * ChargerWatch.FixedChargerW;
        NoteDisturbance();
        _station.Boot();
        _auditor.Booted();
        _watchdog.HostStarted();
    }

    // With every bus broken, what the new station knows can only have come from its journal.
    private void CrashAndCompare()
    {
        if (!IsRunning || Array.Exists(_racks, rack => rack.Bus.IsHung))
            return;
        MendAll();
        var live = _station.Packs.Where(pack => !pack.Stale).ToList();
        Crash();
        Array.ForEach(_racks, rack => rack.Bus.IsBroken = true);
        Boot();
        live.ForEach(pack => _auditor.CheckRecovery(pack, _station.Pack(pack.Id)));
        Array.ForEach(_racks, rack => rack.Bus.IsBroken = false);
    }

    private void StepWallClock()
    {
        var step = TimeSpan.FromSeconds(Math.Round((2 * _random.NextDouble() - 1) * Any([200, 200, 4000, 4e7]), 3));
        _diary.Did("wall clock step", step);
        _clock.StepWallClock(step);
        _auditor.WallClockStepped();
    }

    private void MendAll()
    {
        _diary.Did("all mended");
        NoteFaults();
        _journal = default;
        Array.ForEach(_racks, rack => rack.Bus.Mend());
        Array.ForEach(_slots, slot => slot.IsPinStuck = false);
        MendChargers();
    }

    private static string Name(Rack rack, SimulatedChip? pack) => pack is null ? "nothing" : $"pack {rack.Bus.Name}{(char)('a' + Array.IndexOf(rack.Packs, pack))}";
}
