using GaugeActors.Bays;
using GaugeActors.Events;

namespace GaugeActors.Stations;

/// <summary>The latest status of each bay, and of each pack that is in one.</summary>
internal sealed class StatusCache(IDictionary<string, BayOptions> bays, TimerOptions timers, TimeProvider clock)
{
    private readonly Dictionary<string, BayStatus> _bays = bays.ToDictionary(
        bay => bay.Key, bay => new BayStatus { Name = bay.Key, Bus = bay.Value.Bus, Chip = bay.Value.Chip });

    private readonly Dictionary<string, (PackStatus Pack, long UpdatedAt)> _packs = [];
    private readonly Dictionary<string, string> _packInBay = [];
    private readonly Dictionary<string, BayCharging> _charging = [];

    public IReadOnlyList<BayStatus> Bays => [.. _bays.Values];

    public IReadOnlyList<PackStatus> Packs => [.. _bays.Keys.Select(InBay).OfType<PackStatus>()];

    public bool HasReservationForSwap => _packs.Values.Any(entry => Swap.NumberOf(entry.Pack.ReservedFor) is not null);

    public PackStatus? Find(string packId) => _packs.TryGetValue(packId, out var entry) ? entry.Pack : null;

    public PackStatus? InBay(string bay) => _packInBay.TryGetValue(bay, out var id) ? Find(id) : null;

    // A quarantine, a lasting alarm or a reservation belongs to an id, so it must not be escaped by a new name.
    public Refusal? CheckName(NamePack request) => Refusal.OfId(request.PackId) ?? Refusal.OfGiver(request.By)
        ?? (!_bays.ContainsKey(request.Bay) ? new Refusal(RefusalKind.NotFound, $"There is no bay \"{request.Bay}\".")
        : request.PackId.StartsWith("bay-", StringComparison.Ordinal) ? Refusal.Invalid($"Ids that begin with \"bay-\" are the provisional ones.")
        : request.PackId is "." or ".." ? Refusal.Invalid($"A URL can't hold the id \"{request.PackId}\".")
        : Find(request.PackId) is { } other && other.Bay != request.Bay ? Refusal.Conflict($"Pack {other.Id} is in bay {other.Bay}.")
        : InBay(request.Bay) is { } held && held.Id != request.PackId && (held.Quarantine is not null || held.ReservedUntil is not null)
            ? Refusal.Conflict($"Pack {held.Id} is quarantined or reserved; end that before naming it.")
        : InBay(request.Bay) is { } flagged && flagged.Id != request.PackId && flagged.Flags.Any(flag => flag is PullReason.Alarm or PullReason.Heat or PullReason.DeepDischarge)
            ? Refusal.Conflict($"Pack {flagged.Id} may have been damaged; release it before naming it.")
        : null);

    /// <summary>Takes a bay's status, and returns the packs that it shows to have left.</summary>
    public IEnumerable<string> Update(BayStatus bay)
    {
        var before = _bays[bay.Name];
        _bays[bay.Name] = bay;
        return bay.State is BayState.Empty or BayState.Occupied
            ? new[] { before.PackId, InBay(bay.Name)?.Id }.OfType<string>().Distinct().Where(id => id != bay.PackId)
            : [];
    }

    public void Update(PackStatus pack)
    {
        if (Find(pack.Id)?.Bay is { } oldBay && oldBay != pack.Bay && _packInBay.GetValueOrDefault(oldBay) == pack.Id)
            _packInBay.Remove(oldBay);

        if (pack.Bay is null)
        {
            _packs.Remove(pack.Id);
            return;
        }

        if (InBay(pack.Bay) is { } other && other.Id != pack.Id)
        {
            // In a swap, the old pack's last update can arrive after the new one's first.
            if (_bays[pack.Bay].PackId != pack.Id)
                return;
            _packs.Remove(other.Id);
        }

        // After an order a pack publishes its last reading again, which must not make it count as newer. A sleeping gauge's reading is old by design.
        var updatedAt = !pack.IsAsleep && _packs.TryGetValue(pack.Id, out var last) && last.Pack.MeasuredAt == pack.MeasuredAt ? last.UpdatedAt : clock.GetTimestamp();
        (_packs[pack.Id], _packInBay[pack.Bay]) = ((pack, updatedAt), pack.Id);
    }

    /// <summary>Takes what a bay has decided, and returns its pack's new status if more than the wording has changed.</summary>
    public PackUpdate? Update(BayCharging charging)
    {
        _charging[charging.Bay] = charging;
        if (InBay(charging.Bay) is not { } before || before.Id != charging.PackId)
            return null;

        var pack = before.With(charging);
        Update(pack);
        return pack.Charging with { Reason = before.Charging.Reason, LimitedBy = before.Charging.LimitedBy } == before.Charging && pack.Alarms.SequenceEqual(before.Alarms) ? null : new PackUpdate(pack, []);
    }

    /// <summary>Adds what the pack's bay has said since. A pack's actor is not told that its bay has failed, so it may still call its figures fresh.</summary>
    public PackUpdate WithBayStatus(PackUpdate update)
    {
        if (update.Pack is not { Bay: { } bay } pack)
            return update;
        pack = (!pack.Stale && _bays[bay].State == BayState.Faulted ? pack with { Stale = true } : pack).With(_charging.GetValueOrDefault(bay));
        return ReferenceEquals(pack, update.Pack) ? update : update with { Pack = pack };
    }

    /// <summary>The packs that have left and not said so, as when the journal failed just then.</summary>
    public List<PackStatus> Departed() =>
        [.. Packs.Where(pack => _bays[pack.Bay!] is { State: BayState.Empty or BayState.Occupied } bay && bay.PackId != pack.Id)];

    /// <summary>Marks the pack in a bay as stale, if the bay no longer reports that pack.</summary>
    public PackUpdate? MarkStale(BayStatus bay) => InBay(bay.Name) is { Stale: false } pack && pack.Id != bay.PackId ? MarkStale(pack) : null;

    public List<PackUpdate> MarkOverdueStale() =>
    [
        .. _packs.Values
            .Where(entry => !entry.Pack.Stale && clock.GetElapsedTime(entry.UpdatedAt) >= timers.FreshFor(entry.Pack.IsAsleep))
            .ToList()
            .Select(entry => MarkStale(entry.Pack)),
    ];

    private PackUpdate MarkStale(PackStatus pack)
    {
        var stale = (pack with { Stale = true }).With(_charging.GetValueOrDefault(pack.Bay!));
        Update(stale);
        return new PackUpdate(stale, []);
    }
}
