using GaugeActors.Devices;
using GaugeActors.Simulation;

namespace GaugeActors.Benchmarks.Chaos;

/// <summary>Checks each pack's identity and totals against the simulator's truth.</summary>
internal sealed class Auditor(Slot[] slots, VirtualClock clock, Diary diary)
{
    // A resting pack's estimate moves a little on readings that are not worth storing.
    private const double UnstoredPercent = 3;

    private readonly Dictionary<string, Entry> _entries = [];
    private readonly Dictionary<string, string> _bayOf = [];
    private TimeSpan? _wallClockSteppedAt, _bootedAt;

    public bool Knows(SimulatedChip? chip) => _entries.Values.Any(entry => entry.Chip == chip);

    public void Inserted(string id, string bay) => _bayOf[id] = bay;

    public void Stored(string id, DateTimeOffset at, Counters? counters)
    {
        if (!_entries.TryGetValue(id, out var entry))
        {
            var slot = slots.Single(slot => slot.Name == _bayOf[id]);
            var isPhantom = slot.Bay.Chip is null || (slot.Rack.HasIdentity && Knows(slot.Pack));
            diary.Check("no phantom pack", !isPhantom, () => $"{id} in {slot.Name} ({slot.Rack.Chip})");
            if (isPhantom)
                return;
            _entries[id] = entry = new Entry(slot.Bay.Chip!, slot.Rack.HasIdentity ? null : slot.Visit);
        }

        (entry.Unpublished, entry.StoredAt) = (at, at == clock.GetUtcNow() ? clock.Elapsed : entry.StoredAt);
        if (at == clock.GetUtcNow())
            entry.Each(account => account.Stored(counters));
    }

    public void Published(PackStatus pack)
    {
        if (!_entries.TryGetValue(pack.Id, out var entry))
            return;

        var before = entry.Shown ?? pack;
        diary.Check("totals never fall", pack.ChargedAh >= before.ChargedAh && pack.DischargedAh >= before.DischargedAh, () => pack.Id);
        diary.Check("no phantom twin", !pack.Flags.Contains(PullReason.DuplicateId), () => pack.Id);

        // A change in the charging decision publishes the last reading again, which says nothing of a newer one.
        var isRepeat = pack.MeasuredAt == entry.Shown?.MeasuredAt && pack.MeasuredAt != entry.Unpublished;
        (entry.Shown, entry.Unpublished) = (pack, isRepeat ? entry.Unpublished : null);
        if (pack.Stale || pack.MeasuredAt != clock.GetUtcNow())
            return;

        // Nothing can tell two packs with no identity apart, unless the bay was seen empty between them.
        var slot = slots.Single(slot => slot.Name == pack.Bay);
        if (entry.Visit is { } visit && visit != slot.Visit && !entry.IsShared)
        {
            diary.Check("no reading crosses packs", !slot.WasSeenEmpty, () => $"{pack.Id} ({slot.Rack.Chip}) went on to the next pack");
            diary.Count("excused: an unseen swap of packs with no identity");
            entry.IsShared = true;
        }

        if (entry.IsShared)
            return;
        diary.Check("no reading crosses packs", Math.Abs(pack.VoltageV - entry.Chip.Cell.VoltageV ?? 0) < 0.3 || slot.Pack == entry.Chip, () => $"{pack.Id} shows another's voltage");
        CheckTotal(pack, "in", pack.ChargedAh, entry.In, entry.Chip);
        CheckTotal(pack, "out", pack.DischargedAh, entry.Out, entry.Chip);
    }

    public void ChipWasReset(SimulatedChip chip)
    {
        foreach (var entry in _entries.Values.Where(entry => entry.Chip == chip))
            entry.Each(account => account.ChipWasReset());
    }

    public void WallClockStepped()
    {
        _wallClockSteppedAt = clock.Elapsed;
        NoteLostTime();
    }

    public void Booted()
    {
        _bootedAt = clock.Elapsed;
        NoteLostTime();
    }

    public void CheckRecovery(PackStatus live, PackStatus? recovered)
    {
        static object? Kept(PackStatus? pack) => (pack?.ChargedAh, pack?.DischargedAh, pack?.CycleCount, pack?.IsFull, pack?.IsEmpty);
        if (_entries.GetValueOrDefault(live.Id) is not { Unpublished: null })
            return;
        diary.Check(
            "recovery gives the live state",
            Equals(Kept(live), Kept(recovered)) && Math.Abs(live.SocPercent - recovered?.SocPercent ?? 0) <= UnstoredPercent,
            () => $"{live.Id} ({live.Chip}) was {Kept(live)} at {live.SocPercent:F1} %, and is {Kept(recovered)} at {recovered?.SocPercent:F1} %");
    }

    // It takes both a restart and a step since the last stored reading, in either order.
    private void NoteLostTime()
    {
        foreach (var entry in _entries.Values.Where(entry => entry.StoredAt <= _wallClockSteppedAt && entry.StoredAt <= _bootedAt))
            entry.Each(account => account.TimeWasLost());
    }

    private void CheckTotal(PackStatus pack, string way, double totalAh, Account account, SimulatedChip chip)
    {
        var (trueAh, bound) = (account.TrueAh, account.Bound);
        var kind = chip switch { SimulatedMonitor => "both-way counters", SimulatedIna228 or SimulatedTwl6030 => "net counter", _ => "polled current" };
        diary.Check(
            $"totals match the truth, {kind}",
            totalAh >= trueAh - bound.Short && totalAh <= trueAh + bound.Over,
            () => $"{pack.Id} ({chip.Name}) in {pack.Bay} shows {totalAh:F5} Ah {way}, not {trueAh:F5} −{bound.Short:F5} +{bound.Over:F5}");
    }

    private sealed record Entry(SimulatedChip Chip, int? Visit)
    {
        public Account In { get; } = new(Chip, 1);

        public Account Out { get; } = new(Chip, -1);

        public PackStatus? Shown { get; set; }

        public TimeSpan StoredAt { get; set; }

        /// <summary>The time of a reading that is stored and not yet published.</summary>
        public DateTimeOffset? Unpublished { get; set; }

        public bool IsShared { get; set; }

        public void Each(Action<Account> change)
        {
            change(In);
            change(Out);
        }
    }
}
