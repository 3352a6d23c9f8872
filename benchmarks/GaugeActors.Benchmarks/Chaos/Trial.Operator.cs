using Akka;
using GaugeActors.Simulation;

namespace GaugeActors.Benchmarks.Chaos;

// What an operator does with twins, with packs that have no identity, and with adapters.
internal sealed partial class Trial
{
    public const string NamePrefix = "label-";

    // A gauge that was learning sleeps within this time of losing its adapter, after the healing.
    private static readonly TimeSpan FallingAsleep = TimeSpan.FromMinutes(6);

    private TimeSpan _swappedAt;

    // The second is in a bay from the start or is a spare, on the same bus or on the other.
    private Twins MakeTwins()
    {
        var (serial, rack) = (_rig.NextSerial(), Any(_racks));
        var twins = new Twins(_racks[0].Replace(0, serial), rack.Replace(_random.Next(1, rack.Packs.Length), serial), _slots, _clock, _diary);
        _diary.Did("twins", $"{Name(_racks[0], twins.Packs[0])} and {Name(rack, twins.Packs[1])}");
        return twins;
    }

    private void TakeOperatorsStep()
    {
        var slot = Any(_slots);
        if (slot.Rack.IsLowPower && _random.Next(2) == 0)
            Sometime(slot, () => MoveAdapter(slot));
        else if (!slot.Rack.HasIdentity)
            NamePack(slot);
        else if (_twins is not null)
            PutTwinIn(Any(_twins.Packs));
    }

    private void MoveAdapter(Slot slot)
    {
        slot.HasAdapter = !slot.HasAdapter;
        _diary.Did(slot.HasAdapter ? "adapter plugged in" : "adapter unplugged", slot.Name);
        _chargers.Check();
    }

    private void PutTwinIn(SimulatedChip twin)
    {
        var rack = _racks.Single(rack => rack.Packs.Contains(twin));
        var slot = Any(rack.Slots);
        _diary.Did("twin put in", $"{slot.Name} gets {Name(rack, twin)}");
        _swappedAt = _clock.Elapsed;
        Array.Find(rack.Slots, other => other.Pack == twin)?.Pull();
        slot.Pull();
        slot.Insert(twin);
    }

    // Each pack has a label. One time in three the operator scans another's, or one that is on no pack.
    private void NamePack(Slot slot)
    {
        if (!IsRunning || slot.Pack is null)
            return;
        var (rack, own) = (slot.Rack, Array.IndexOf(slot.Rack.Packs, slot.Pack));
        var label = _random.Next(3) > 0 ? own : _random.Next(rack.Packs.Length + 1);
        var (name, visit) = ($"{NamePrefix}{rack.Bus.Name}{(char)('a' + label)}", slot.Visit);
        var bays = _station.Bays;
        var isSure = rack.IsSound && IsCalmFor(Noticing) && _clock.Elapsed - _swappedAt > (rack.IsLowPower ? Healing : Noticing) && bays.Single(bay => bay.Name == slot.Name).TakesName
            && !bays.Any(bay => bay.Name != slot.Name && bay.State != BayState.Empty && (bay.PackId ?? name) == name);
        _diary.Did(label == own ? "pack named" : "pack named wrongly", $"{slot.Name} as {name}");
        foreach (var each in _slots.Where(each => each == slot || each.Named?.Id == name))
            each.Named = null;

        // A crash or a pull may come between the name's being stored and the pack's first reading under it.
        if (_random.Next(4) == 0)
            InMidTransfer(slot, Crash, within: 10);
        _station.Post(new NamePack(slot.Name, name), answer =>
        {
            _diary.Count(answer is Done ? "event: name taken" : "event: name refused");
            if (answer is Done && isSure && slot.Visit == visit)
                slot.Named = (name, _clock.Elapsed + Noticing);
        });
        _station.Run(TimeSpan.Zero);
    }

    // A chip that falls silent, or whose figures jump, is taken for a pack that has left.
    private static void MayEndNames(Rack rack)
    {
        if (!rack.StaysInBay)
            Array.ForEach(rack.Slots, slot => slot.Named = null);
    }

    private void CheckTwins(IReadOnlyList<PackStatus> packs, IReadOnlyList<BayStatus> bays)
    {
        if (_twins is { Slots.Length: 2 } && IsCalmFor(Healing / 3) && _clock.Elapsed - _swappedAt > Noticing && bays.All(bay => bay.State != BayState.Faulted))
            _twins.CheckBothAreFlagged(packs);
    }

    // The operator takes both out, releases the id, and puts one back.
    private void CheckTwinsClear()
    {
        if (_twins is not { AreKnown: true, Id: { } id, Slots: [var slot, ..] })
            return;
        var kept = slot.Pack!;
        _diary.Did("twins taken out, and one put back after a release", slot.Name);
        _swappedAt = _clock.Elapsed;
        Array.ForEach(_twins.Slots, each => each.Pull());
        Pass(Noticing);
        _station.Tell(new ReleasePack(id));
        slot.Insert(kept);
        Pass(Noticing);
        var pack = _station.Packs.FirstOrDefault(pack => pack.Bay == slot.Name);
        _diary.Check("twins: a release clears the flag", pack?.Id == id && !pack.Flags.Contains(PullReason.DuplicateId), () => $"{slot.Name} shows {pack?.Id}");
    }

    private void CheckGaugesSleep()
    {
        foreach (var slot in _slots.Where(slot => slot is { Rack.IsLowPower: true, Pack: not null }))
        {
            for (var until = _clock.Elapsed + FallingAsleep; !slot.IsAsleep && _clock.Elapsed < until;)
                Pass(Update / 3);
            _diary.Check("low power: a gauge with no adapter goes to sleep", slot.IsAsleep, () => $"{slot.Name} ({slot.Rack.Chip}) is awake");
        }
    }
}
