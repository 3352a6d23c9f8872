using GaugeActors.Swaps;

namespace GaugeActors.Mqtt;

/// <summary>A pending update for one pack or bay.</summary>
/// <param name="Subject">The pack or bay.</param>
/// <param name="Pack">The pack; for a bay, the pack in it while that is fresh.</param>
/// <param name="Bay">The bay, if the subject is one.</param>
/// <param name="Online">Its availability; null if the broker has that already.</param>
/// <param name="Announce">Its Home Assistant discovery message is still to be sent.</param>
/// <param name="Forget">It was removed long ago, so its retained topics are to be deleted.</param>
internal sealed record Change(Subject Subject, PackStatus? Pack, BayStatus? Bay, bool? Online, bool Announce, bool Forget)
{
    /// <summary>What the pack reports now.</summary>
    public SensorCounts Sensors { get; init; }

    /// <summary>The most that it has reported. Home Assistant may still have entities for these.</summary>
    public SensorCounts MostSensors { get; init; }
}

/// <summary>The latest state of each pack and bay, and which of them the broker lacks. Any thread may call it, and none waits.</summary>
internal sealed class Outbox(TimeSpan forgetAfter, TimeProvider clock)
{
    /// <summary>
    /// How many removed packs are remembered during an outage. Older ones are found again from the broker's retained topics.
    /// </summary>
    public const int DepartedKept = 1000;

    private readonly Lock _lock = new();
    private readonly Dictionary<Subject, Entry> _entries = [];
    private readonly Queue<Subject> _due = [];

    public void Post(PackStatus pack)
    {
        lock (_lock)
        {
            var entry = Touch(Subject.Pack(pack.Id));
            (entry.Pack, entry.Sensors) = (pack, entry.Sensors.After(pack));
            entry.MostSensors = entry.MostSensors.Max(entry.Sensors);
            Place(entry);
            if (pack.Bay is not null && _entries.ContainsKey(Subject.Bay(pack.Bay)))
                Touch(Subject.Bay(pack.Bay));
        }
    }

    public void Post(BayStatus bay)
    {
        lock (_lock)
        {
            var entry = Touch(Subject.Bay(bay.Name));
            (entry.Bay, entry.LeftAt) = (bay, null);
            foreach (var (subject, _) in _entries.Where(other => other.Value.Pack?.Bay == bay.Name))
                Place(Touch(subject));
        }
    }

    /// <summary>
    /// Records a pack or bay found in the broker's retained topics. If the station does not know it, it counts as removed.
    /// </summary>
    public void AddRetained(Subject subject)
    {
        lock (_lock)
        {
            if (!_entries.ContainsKey(subject))
                Touch(subject).LeftAt = clock.GetTimestamp();
        }
    }

    /// <summary>Marks everything to be sent again, for a broker or a Home Assistant that has lost its state.</summary>
    /// <returns>How many subjects now wait.</returns>
    public int Repeat()
    {
        lock (_lock)
        {
            foreach (var subject in _entries.Keys)
                Touch(subject).SentOnline = null;
            return _due.Count;
        }
    }

    /// <summary>Marks the packs and bays that were removed long ago for deletion from the broker.</summary>
    public void Sweep()
    {
        lock (_lock)
        {
            foreach (var (subject, _) in _entries.Where(entry => IsExpired(entry.Value)))
                Touch(subject);
        }
    }

    public ReadyPacks CountReady()
    {
        lock (_lock)
            return ReadyPacks.Of(_entries.Values.Where(IsOnline).Select(entry => entry.Pack).OfType<PackStatus>());
    }

    /// <summary>Bounds the memory while nothing can be sent.</summary>
    public void Trim()
    {
        lock (_lock)
        {
            var departed = _entries.Where(entry => entry.Value.LeftAt is not null).OrderByDescending(entry => entry.Value.LeftAt);
            foreach (var (subject, _) in departed.Skip(DepartedKept).ToList())
                _entries.Remove(subject);

            var due = _due.Where(_entries.ContainsKey).ToList();
            _due.Clear();
            due.ForEach(_due.Enqueue);
        }
    }

    /// <summary>The subject that has waited longest, as it is now; null if none waits.</summary>
    public Change? Take()
    {
        lock (_lock)
        {
            if (!_due.TryDequeue(out var subject))
                return null;

            var entry = _entries[subject];
            var (sent, online, forget) = (entry.SentOnline, IsOnline(entry), IsExpired(entry));
            var announce = sent is null || entry.SentSensors != entry.Sensors;
            (entry.IsDue, entry.SentOnline, entry.SentSensors) = (false, online, entry.Sensors);
            if (forget)
                _entries.Remove(subject);
            return new Change(subject, PackOf(entry), entry.Bay, online == sent ? null : online, announce, forget)
            {
                Sensors = entry.Sensors,
                MostSensors = entry.MostSensors,
            };
        }
    }

    private static bool IsOnline(Entry entry) => entry.LeftAt is null && entry.Pack is not { Stale: true };

    private bool IsExpired(Entry entry) => entry.LeftAt is { } left && clock.GetElapsedTime(left) >= forgetAfter;

    private PackStatus? PackOf(Entry entry) => entry switch
    {
        { Bay.PackId: { } id } => _entries.GetValueOrDefault(Subject.Pack(id)) is { } held && IsOnline(held) ? held.Pack : null,
        { Pack: { } pack, LeftAt: not null } => pack with { Bay = null, Stale = true },
        _ => entry.Pack,
    };

    // The bay's status is checked too, because a pack whose actor has failed never reports its removal.
    private void Place(Entry entry)
    {
        var pack = entry.Pack!;
        var hasLeft = pack.Bay is null
            || (_entries.GetValueOrDefault(Subject.Bay(pack.Bay))?.Bay is { State: BayState.Empty or BayState.Occupied } bay && bay.PackId != pack.Id);
        entry.LeftAt = hasLeft ? entry.LeftAt ?? clock.GetTimestamp() : null;
    }

    private Entry Touch(Subject subject)
    {
        if (!_entries.TryGetValue(subject, out var entry))
            _entries[subject] = entry = new Entry();
        if (!entry.IsDue)
            _due.Enqueue(subject);
        entry.IsDue = true;
        return entry;
    }

    private sealed class Entry
    {
        public PackStatus? Pack { get; set; }

        public BayStatus? Bay { get; set; }

        public long? LeftAt { get; set; }

        public bool? SentOnline { get; set; }

        public SensorCounts Sensors { get; set; }

        public SensorCounts MostSensors { get; set; }

        public SensorCounts SentSensors { get; set; }

        public bool IsDue { get; set; }
    }
}
