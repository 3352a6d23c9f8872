using GaugeActors.Simulation;

namespace GaugeActors.Benchmarks.Chaos;

/// <summary>Sits on the charger pins and the heartbeat, and checks them and the marks of staleness.</summary>
internal sealed class Watchdog(Slot[] slots, VirtualClock clock, Diary diary, ChargerWatch chargers)
{
    public const int MostChargers = 2;

    private static readonly TimeSpan Lease = 2.5 * Trial.Update, Grace = TimeSpan.FromSeconds(2), Sweep = Trial.Update / 2, LongestBatch = TimeSpan.FromSeconds(5);

    private TimeSpan _beatAt;

    /// <summary>The host has power. Without it, what its actors do as they stop reaches no pin.</summary>
    public bool IsHostUp { get; private set; } = true;

    /// <summary>Set once a stopped host has gone quiet.</summary>
    public bool ExpectsSilence { get; set; }

    public void HostStopped()
    {
        IsHostUp = false;
        foreach (var slot in slots)
            slot.Switch(false);
        chargers.Check();
        foreach (var slot in slots)
        {
            slot.MayBeStuckOn = false;
            (slot.Heard, slot.WasSeenEmpty) = (null, slot.WasStoredEmpty);
        }
    }

    public void HostStarted() => (IsHostUp, ExpectsSilence, _beatAt) = (true, false, clock.Elapsed);

    public void Published(PackStatus pack)
    {
        if (pack.Stale || slots.FirstOrDefault(slot => slot.Name == pack.Bay) is not { } slot)
            return;

        // A reading may wait a few seconds for those of a slow bus, so that they share a commit.
        var age = clock.GetUtcNow() - pack.MeasuredAt;
        var isNew = age == TimeSpan.Zero || (pack.MeasuredAt != slot.Heard?.Pack.MeasuredAt && age > TimeSpan.Zero && age <= LongestBatch);
        slot.Heard = (pack, isNew ? clock.Elapsed - age!.Value : slot.Heard?.At ?? TimeSpan.Zero);
    }

    public void Write(Slot slot, bool on)
    {
        if (!IsHostUp)
            return;
        if (slot.IsPinStuck)
        {
            slot.MayBeStuckOn |= slot.IsCharging;
            throw new IOException("The pin is stuck.");
        }

        if (slot.MayBeStuckOn)
            _beatAt = clock.Elapsed;
        slot.Switch(on);
        diary.Check("the power budget holds", slots.Count(each => each.IsCharging && each.Bay.Charger is null) <= MostChargers, () => $"{slot.Name} was one too many");
        chargers.Check();
        slot.MayBeStuckOn = false;
    }

    public void Beat()
    {
        _beatAt = clock.Elapsed;
        chargers.Check();
        diary.Check("the heartbeat stops with the host", !ExpectsSilence, () => "it beat");
        foreach (var slot in slots.Where(slot => slot.IsCharging))
            diary.Check("the heartbeat vouches for each charger", Age(slot) <= Lease + Grace, () => $"{slot.Name} is on, {Age(slot)} after its last reading");
    }

    public void Check(IReadOnlyList<PackStatus> packs, TimeSpan sinceFault)
    {
        if (!slots.Any(slot => slot.MayBeStuckOn))
            diary.Check("the heartbeat runs with the host", clock.Elapsed - _beatAt <= Trial.Heartbeat, () => "it has stopped");
        foreach (var slot in slots.Where(slot => slot.IsCharging && !slot.MayBeStuckOn))
        {
            diary.Check(
                "no charger is on against a rule",
                Age(slot) <= Lease && slot.Heard?.Pack is { IsFull: false, Quarantine: null, TemperatureC: >= 0 and <= 45 },
                () => $"{slot.Name} is on, {Age(slot)} after a reading of {slot.Heard?.Pack.TemperatureC} °C, full {slot.Heard?.Pack.IsFull}, quarantine {slot.Heard?.Pack.Quarantine}");
        }

        foreach (var pack in packs.Where(pack => !pack.Stale))
        {
            var slot = slots.Single(slot => slot.Name == pack.Bay);

            // A fault can lose the reading of a wake. If the charge has not changed, the one before then stands, with its true age.
            var allowed = Lease + Sweep + (pack.IsAsleep ? Trial.WakeEvery + Trial.Update : default);
            diary.Check("stale is marked", Age(slot) <= allowed || (pack.IsAsleep && sinceFault <= allowed), () => $"{pack.Id} in {slot.Name} is fresh, {Age(slot)} after its last reading");
        }
    }

    public TimeSpan? Age(Slot slot) => clock.Elapsed - slot.Heard?.At;
}
