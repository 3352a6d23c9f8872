using GaugeActors.Events;
using GaugeActors.Simulation;

namespace GaugeActors.Benchmarks.Chaos;

/// <summary>Checks each pack's identity and totals against the simulator's truth.</summary>
/// <param name="slots">The bays.</param>
/// <param name="twins">The two packs with one id, if there are such.</param>
/// <param name="isCalmFor">Whether nothing has gone wrong for a time, nor so shortly before that a bay may not know its pack.</param>
/// <param name="clock">The clock.</param>
/// <param name="diary">Takes the checks.</param>
internal sealed class Auditor(Slot[] slots, Twins? twins, Func<TimeSpan, bool> isCalmFor, VirtualClock clock, Diary diary)
{
    // A resting pack's estimate moves a little on readings that are not worth storing.
    private const double UnstoredPercent = 3;

    private readonly Dictionary<string, Entry> _entries = [];
    private readonly Dictionary<string, PackInserted> _insertions = [];
    private readonly Dictionary<SimulatedChip, string> _lastIds = [];

    // For each bay whose chip has no identity: its latest stay, and the truth since that stay's first reading.
    private readonly Dictionary<string, StayStart> _stays = [];
    private TimeSpan? _wallClockSteppedAt, _bootedAt;

    private IEnumerable<Expectation> Expectations => _entries.Values.Select(entry => entry.Expected).Concat(_stays.Values.Select(stay => stay.Expected));

    public bool Knows(SimulatedChip? chip) => _entries.Values.Any(entry => entry.Chip == chip);

    /// <summary>The pack's chip has counted charge that no stored reading holds.</summary>
    public bool HasUnstoredCharge(string id) => _entries.GetValueOrDefault(id) is { IsShared: false, Expected: var expected } && (expected.In.HasUnstoredCharge || expected.Out.HasUnstoredCharge);

    public TimeSpan StoredAt(string id) => _entries[id].StoredAt;

    public void Stored(Stay stay)
    {
        var slot = slots.Single(slot => slot.Name == stay.Bay);
        if (stay.First is null || _stays.GetValueOrDefault(stay.Bay)?.Number == stay.Number || slot.Bay.Chip is not { } chip)
            return;
        _stays[stay.Bay] = new StayStart(stay.Number, stay.FirstAt.Utc, clock.Elapsed, new Expectation(chip, slot.Visit));
        _stays[stay.Bay].Expected.Each(account => account.Stored(stay.First.Counters));
    }

    public void Stored(string id, IPackEvent happened)
    {
        var entry = _entries.GetValueOrDefault(id);
        entry?.IsBack |= happened is PackInserted { ReturnKind: ReturnKind.Unseen } || (happened is PackReleased && entry.IsOut && id == twins?.Id && twins.AreKnown);
        twins?.Stored(id, happened);
        switch (happened)
        {
            case PackInserted insertion: _insertions[id] = insertion; entry?.IsOut = false; break;
            case PackRemoved: entry?.IsOut = true; break;
            case PackGauged reading: Stored(id, reading.At.Utc, reading.Totals); break;
            case PackUpdated update: Stored(id, update.At.Utc, update.Totals); break;
        }
    }

    public void Published(PackStatus pack)
    {
        twins?.Published(pack);
        if (!_entries.TryGetValue(pack.Id, out var entry))
            return;

        var before = entry.Shown ?? pack;
        diary.Check("totals never fall", pack.ChargedAh >= before.ChargedAh && pack.DischargedAh >= before.DischargedAh, () => pack.Id);
        diary.Check("no phantom twin", !pack.Flags.Contains(PullReason.DuplicateId) || pack.Id.Split('@')[0] == twins?.Id, () => pack.Id);
        if (pack.IsAsleep)
            entry.Expected.Each(account => account.Slept());

        // A change in the charging decision publishes the last reading again, which says nothing of a newer one.
        var isRepeat = pack.MeasuredAt == entry.Shown?.MeasuredAt && pack.MeasuredAt != entry.Unpublished;
        (entry.Shown, entry.Unpublished) = (pack, isRepeat ? entry.Unpublished : null);
        if (pack.Stale || pack.MeasuredAt != clock.GetUtcNow())
            return;

        var slot = slots.Single(slot => slot.Name == pack.Bay);
        if (slot.Named is var (name, namedAt) && clock.Elapsed > namedAt)
            diary.Check("naming: a name stays with its pack", pack.Id == name, () => $"{name} in {slot.Name} has become {pack.Id}");

        // Nothing can tell two packs with no identity apart, unless the bay was seen empty between them.
        if (entry.Expected.Visit is { } visit && visit != slot.Visit && !entry.IsShared)
        {
            diary.Check("no reading crosses packs", !slot.WasSeenEmpty, () => $"{pack.Id} ({slot.Rack.Chip}) went on to the next pack");
            diary.Count("excused: an unseen swap of packs with no identity");
            entry.IsShared = true;
        }

        if (entry.IsShared || (IsTwin(entry.Chip) && slot.Pack != entry.Chip))
            return;
        diary.Check("no reading crosses packs", Math.Abs(pack.VoltageV - entry.Chip.Cell.VoltageV ?? 0) < 0.3 || slot.Pack == entry.Chip, () => $"{pack.Id} shows another's voltage");
        CheckTotal(pack, "in", pack.ChargedAh - entry.Expected.Before.In, entry.Expected.In, entry);
        CheckTotal(pack, "out", pack.DischargedAh - entry.Expected.Before.Out, entry.Expected.Out, entry);
    }

    public void ChipWasReset(SimulatedChip chip)
    {
        foreach (var expected in Expectations.Where(expected => expected.Chip == chip))
            expected.Each(account => account.ChipWasReset());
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

    private bool IsTwin(SimulatedChip? chip) => twins?.Packs.Contains(chip) == true;

    private void Stored(string id, DateTimeOffset at, ChargeTotals totals)
    {
        var (slot, entry) = (slots.Single(slot => slot.Name == _insertions[id].Bay), _entries.GetValueOrDefault(id));
        var (isNow, stay) = (at == clock.GetUtcNow(), _stays.GetValueOrDefault(slot.Name));
        Expectation Afresh(SimulatedChip chip, int? visit) => new(chip, visit) { Before = (totals.ChargedAh, totals.DischargedAh) };

        if (id.StartsWith(Trial.NamePrefix, StringComparison.Ordinal) && stay is not null)
        {
            if (entry?.Stay != stay)
                _entries[id] = entry = FollowName(id, entry, slot, stay, at) ?? new Entry(Afresh(stay.Expected.Chip, stay.Expected.Visit)) { Shown = entry?.Shown, IsShared = !slot.Rack.StaysInBay };
            entry!.Stay = stay;
        }
        else if (entry is null)
        {
            var isPhantom = slot.Bay.Chip is null || (slot.Rack.HasIdentity && Knows(slot.Pack) && !IsTwin(slot.Pack));
            diary.Check("no phantom pack", !isPhantom, () => $"{id} in {slot.Name} ({slot.Rack.Chip})");
            if (isPhantom)
                return;
            _entries[id] = entry = new Entry(new Expectation(slot.Bay.Chip!, slot.Rack.HasIdentity ? null : slot.Visit));
            if (IsTwin(slot.Pack))
                twins!.Id ??= id;
        }
        else if (isNow && IsTwin(entry.Chip) && IsTwin(slot.Pack) && (slot.Pack != entry.Chip || entry.IsBack || _lastIds.GetValueOrDefault(entry.Chip) != id))
        {
            CheckTwinsChange(id, entry, slot, totals);
            entry.Expected = Afresh(slot.Pack!, null);
        }

        (entry.Totals, entry.ReadIn, entry.IsBack, _lastIds[entry.Chip]) = (totals, (slot, slot.Visit), false, id);
        (entry.Unpublished, entry.StoredAt) = (at, isNow ? clock.Elapsed : entry.StoredAt);
        if (isNow)
            entry.Expected.Each(account => account.Stored(totals.Baseline));
    }

    // A name's first reading in a stay. Null if the totals can only be followed from this reading on.
    private Entry? FollowName(string id, Entry? entry, Slot slot, StayStart stay, DateTimeOffset at)
    {
        var before = (entry?.Totals.ChargedAh ?? 0, entry?.Totals.DischargedAh ?? 0);
        if (slot.Rack.StaysInBay)
        {
            // A name that has been in use since the stay began may hold its counts already.
            var isExcused = entry is not null && (entry.StoredAt >= stay.StoredAt || _wallClockSteppedAt is not null);
            diary.Check("naming: a name is credited its whole stay", at == stay.FirstAt || isExcused, () => $"{id} in {slot.Name} starts late");
            return at == stay.FirstAt ? new Entry(stay.Expected.Copy() with { Before = before }) { Shown = entry?.Shown, StoredAt = stay.StoredAt } : null;
        }

        if (entry is null)
            return new Entry(new Expectation(stay.Expected.Chip, stay.Expected.Visit));
        if (entry.Chip != stay.Expected.Chip || entry.IsShared || entry.IsBack)
        {
            diary.Count("excused: a name that the operator gave to another pack");
            return null;
        }

        if (_insertions[id].ReturnKind == ReturnKind.GaugedElsewhere)
        {
            diary.Count("excused: a pack whose memory was written under another id");
            return null;
        }

        entry.Expected = entry.Expected with { Visit = stay.Expected.Visit };
        return entry;
    }

    // The id's reading is of the other twin than before, or of one that has been away or read under another id.
    private void CheckTwinsChange(string id, Entry entry, Slot slot, ChargeTotals totals)
    {
        var ((before, visit), isCalm) = (entry.ReadIn, isCalmFor(clock.Elapsed - entry.StoredAt));
        var isUnseenSwap = before == slot && !(slot.WasSeenEmpty && isCalm);
        var looksMoved = id == twins!.Id && !twins.AreKnown && !(isCalm && before.Pack == entry.Chip && before.Visit == visit);
        if (!entry.IsBack && (isUnseenSwap || looksMoved))
        {
            diary.Count("excused: a twin that can't be told from the other");
            entry.IsShared = true;
            return;
        }

        entry.IsShared = false;
        diary.Check(
            "twins: neither is credited the other's charge",
            (totals.ChargedAh, totals.DischargedAh) == (entry.Totals.ChargedAh, entry.Totals.DischargedAh) && (id != twins.Id || entry.IsBack),
            () => $"{id} went from {before.Name} to {slot.Name}");
    }

    // It takes both a restart and a step since the last stored reading, in either order.
    private void NoteLostTime()
    {
        foreach (var entry in _entries.Values.Where(entry => entry.StoredAt <= _wallClockSteppedAt && entry.StoredAt <= _bootedAt))
            entry.Expected.Each(account => account.TimeWasLost());
    }

    private void CheckTotal(PackStatus pack, string way, double totalAh, Account account, Entry entry)
    {
        var (trueAh, bound, chip) = (account.TrueAh, account.Bound, entry.Chip);
        var kind = chip switch { SimulatedMonitor => "both-way counters", SimulatedIna228 or SimulatedTwl6030 => "net counter", _ => "polled current" };
        diary.Check(
            entry.Stay is not null ? "naming: a name's totals match the truth" : IsTwin(chip) ? "twins: each one's totals match the truth" : $"totals match the truth, {kind}",
            totalAh >= trueAh - bound.Short && totalAh <= trueAh + bound.Over,
            () => $"{pack.Id} ({chip.Name}) in {pack.Bay} shows {totalAh:F5} Ah {way}, not {trueAh:F5} −{bound.Short:F5} +{bound.Over:F5}");
    }

    private sealed record StayStart(int Number, DateTimeOffset FirstAt, TimeSpan StoredAt, Expectation Expected);

    private sealed class Entry(Expectation expected)
    {
        public Expectation Expected { get; set; } = expected;

        public SimulatedChip Chip => Expected.Chip;

        /// <summary>For an id that the operator gave: the stay that it was last read in.</summary>
        public StayStart? Stay { get; set; }

        /// <summary>The bay of the last stored reading, and its count of packs then.</summary>
        public (Slot Slot, int Visit) ReadIn { get; set; }

        /// <summary>The journal holds that it has left.</summary>
        public bool IsOut { get; set; }

        public ChargeTotals Totals { get; set; }

        public PackStatus? Shown { get; set; }

        public TimeSpan StoredAt { get; set; }

        /// <summary>The time of a reading that is stored and not yet published.</summary>
        public DateTimeOffset? Unpublished { get; set; }

        /// <summary>It has been put in again, and the station takes nothing to have been counted in between.</summary>
        public bool IsBack { get; set; }

        public bool IsShared { get; set; }
    }
}
