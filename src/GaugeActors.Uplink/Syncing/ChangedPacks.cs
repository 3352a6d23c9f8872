using GaugeActors.Events;
using GaugeActors.Gauging;
using GaugeActors.Time;

namespace GaugeActors.Uplink.Syncing;

/// <summary>Which packs have stored events that the hub lacks, and which of them should not wait. It holds ids alone, so an outage does not make it grow.</summary>
/// <param name="flowSpacing">A current that keeps turning round is reported no more often than this.</param>
internal sealed class ChangedPacks(TimeSpan flowSpacing)
{
    private readonly Lock _guard = new();
    private readonly SortedSet<string> _urgent = new(StringComparer.Ordinal), _due = new(StringComparer.Ordinal), _routine = new(StringComparer.Ordinal);
    private readonly Dictionary<string, (Flow Flow, int Harm, Moment? TurnedAt)> _told = [];

    /// <summary>Raised when a pack should not wait, on that pack's actor.</summary>
    public event Action? Urgent;

    /// <summary>The packs that are to be read now.</summary>
    public int Waiting
    {
        get
        {
            lock (_guard)
                return _urgent.Count + _due.Count;
        }
    }

    public void OnStored(string packId, IPackEvent happened)
    {
        lock (_guard)
        {
            if (!IsUrgent(packId, happened))
            {
                _routine.Add(packId);
                return;
            }

            _urgent.Add(packId);
        }

        Urgent?.Invoke();
    }

    public void MakeDue(IEnumerable<string> packIds)
    {
        lock (_guard)
            _due.UnionWith(packIds);
    }

    public void MakeRoutineDue()
    {
        lock (_guard)
            _due.UnionWith(_routine);
    }

    /// <summary>The next pack to read, the urgent ones first; null if there is none but those given.</summary>
    public string? Take(ICollection<string> except)
    {
        lock (_guard)
        {
            if (_urgent.Concat(_due).FirstOrDefault(id => !except.Contains(id)) is not { } next)
                return null;

            _ = (_urgent.Remove(next), _due.Remove(next), _routine.Remove(next));
            return next;
        }
    }

    private bool IsUrgent(string packId, IPackEvent happened)
    {
        if (happened is PackInserted or PackRemoved)
            _told.Remove(packId);
        if (happened is not PackGauged { Gauge.Flow: var flow, Lifetime: var life } reading)
            return happened is PackRemoved or AlarmRaised or PackQuarantined or PackReleased or LearningImported or DuplicateIdFound or GaugeAdjusted { LearnedAt: null };

        var (isKnown, harm) = (_told.TryGetValue(packId, out var told), life.Overheats + life.DeepDischarges);
        var hasTurned = isKnown && flow != told.Flow && !(told.TurnedAt is { } last && reading.At.Since(last) < flowSpacing);
        if (isKnown && !hasTurned && harm == told.Harm)
            return false;

        _told[packId] = (flow, harm, hasTurned ? reading.At : told.TurnedAt);
        return true;
    }
}
