using Akka.Actor;
using Akka.Event;
using Akka.Persistence;
using Akka.Util;
using GaugeActors.Events;
using GaugeActors.History;
using GaugeActors.Storage;
using GaugeActors.Time;

namespace GaugeActors.Packs;

/// <summary>Keeps a pack's state in step with its journal: recovery, persisting, snapshots, and the thinning or dropping of old events.</summary>
/// <param name="actor">The pack's actor, on which every method is called.</param>
/// <param name="context">That actor's context.</param>
/// <param name="packId">The pack's id.</param>
/// <param name="journal">The station's journal.</param>
/// <param name="clock">The station's clock.</param>
/// <param name="log">The actor's log.</param>
internal sealed class PackJournal(Eventsourced actor, IActorContext context, string packId, StationJournal journal, StationClock clock, ILoggingAdapter log)
{
    // A pruned pack keeps this many events, which hold its last reading, in case its snapshot is damaged.
    private const int LastEventsKept = 8;

    // Past this many, the readings that were not stored would take more room than the whole state.
    private const int MostUnstored = 8;

    private PackGauged? _stored;

    // The readings since the last stored one. Null if the next must be stored whole.
    private PackUpdated[]? _unstored;
    private bool _isWaiting, _isCompacting, _isLastShort;
    private long _recovered, _snapshotAt, _expired;

    /// <summary>What is stored, and any readings since that were not worth storing.</summary>
    public PackState State { get; private set; } = new();

    /// <summary>The last reading that was stored.</summary>
    public PackGauged? Stored => State.Pending.IsEmpty ? _stored : State.Latest;

    /// <summary>A snapshot, a thinning or a deletion is under way, which stopping would cut short.</summary>
    public bool IsCompacting => _isCompacting;

    /// <summary>The newest snapshot was damaged, so the actor must restart to recover from the one before.</summary>
    public bool HitDamagedSnapshot { get; private set; }

    public Recovery Recovery =>
        Health.DamagedSnapshots.TryGetValue(packId, out var damaged) ? new(new SnapshotSelectionCriteria(damaged - 1)) : Recovery.Default;

    private JournalHealth Health => journal.Health;

    // Snapshots and deletions each take a commit of their own, so packs that were met together must not all be due together.
    private long NextSnapshot => journal.SnapshotEvery is var every && _snapshotAt > 0
        ? _snapshotAt + every
        : every - (uint)MurmurHash.StringHash(packId) % Math.Max(1, every - LastEventsKept);

    public void BeginRecovery() => Health.SetWaiting(ref _isWaiting, true);

    public void Recover(object message)
    {
        switch (message)
        {
            case IStored entry:
                Replay(entry);
                break;
            case SnapshotOffer offer:
                Restore(offer);
                break;
            case RecoveryCompleted:
                _stored = State.Last;
                Health.SetWaiting(ref _isWaiting, false);
                break;
        }
    }

    /// <summary>Has the gauge take in the readings that were recovered in their short form.</summary>
    public void CatchUp(PackTasks tasks)
    {
        if (State.Pending.IsEmpty)
            return;
        _stored = State.Pending.Aggregate(State.Last!, (last, update) => tasks.CatchUp(last, update, State.Insertion));
        (State, _isLastShort) = (State with { Last = _stored, Pending = [] }, true);
    }

    /// <summary>Persists an event, applies it, and only then goes on.</summary>
    public void Store(IPackEvent happened, Action then) => Persist(happened, happened, then);

    /// <summary>Stores a reading. It takes the short form if it, and any since the last stored one, are ordinary.</summary>
    public void Store(UpdateOutcome outcome, Action then) =>
        Persist(Shorten(outcome) is { } update ? update with { Earlier = _unstored! } : outcome.Reading, outcome.Reading, then);

    /// <summary>Applies a reading without storing it now.</summary>
    public void Remember(UpdateOutcome outcome)
    {
        _unstored = _unstored?.Length < MostUnstored && Shorten(outcome) is { } update ? [.. _unstored, update] : null;
        Remember(outcome.Reading);
    }

    /// <summary>Stores the last reading if it credited counts that are not stored yet, and then goes on.</summary>
    public void StoreDrift(Action then)
    {
        if (State.Last is { } last && last.Totals.MovedAh != _stored?.Totals.MovedAh)
            Store(last, then);
        else
            then();
    }

    /// <summary>An absent pack has no gauge to rebuild its state with, so it leaves with that state stored whole.</summary>
    public void StoreRemoval(string bay, MarginGrowth? growth, Action then) =>
        StoreDrift(() => Store(new PackRemoved { At = clock.Now, Bay = bay, MarginGrowth = growth, Last = _isLastShort || !ReferenceEquals(State.Last, _stored) ? State.Last : null }, then));

    /// <summary>Applies an event without storing it.</summary>
    public void Remember(IPackEvent happened) => State = State.Apply(happened);

    /// <summary>For a pack that has been away for as long as all events are kept: only its snapshot and its last few events stay whole.</summary>
    public void PruneAll()
    {
        if (_isCompacting || actor.LastSequenceNr <= LastEventsKept || !(clock.Now.Since(State.Latest?.At ?? clock.Now) >= journal.KeepAllFor))
            return;
        Snapshot();
        _expired = actor.LastSequenceNr - LastEventsKept;
    }

    /// <summary>Takes the replies that follow a snapshot: old events are thinned, and then deleted.</summary>
    public void OnReply(object reply)
    {
        switch (reply)
        {
            case SaveSnapshotSuccess saved: OnSnapshotSaved(saved.Metadata.SequenceNr); break;
            case HistoryThinned when !journal.IsOwnFile: actor.DeleteMessages(_expired); break;
            case HistoryThinned or DeleteMessagesSuccess: EndCompacting(); break;
            case SaveSnapshotFailure failed: EndCompacting($"No snapshot was saved: {failed.Cause.Message}"); break;
            case DeleteMessagesFailure failed: EndCompacting($"Old events remain: {failed.Cause.Message}"); break;
            case DeleteSnapshotsFailure failed: log.Warning("Old snapshots of pack {0} remain: {1}", packId, failed.Cause.Message); break;
        }
    }

    public void OnFailure(Exception cause) => Health.Fail(cause, log);

    public void OnStop()
    {
        Health.SetWaiting(ref _isWaiting, false);
        Health.SetWaiting(ref _isCompacting, false);
    }

    private PackUpdated? Shorten(UpdateOutcome outcome) =>
        _unstored is not null && outcome.ReplaySample is { } sample ? PackUpdated.From(outcome.Reading, State.Last!, sample) : null;

    private void Persist(IPackEvent written, IPackEvent happened, Action then)
    {
        Health.SetWaiting(ref _isWaiting, true);
        actor.Persist(written, _ =>
        {
            Health.SetWaiting(ref _isWaiting, false);
            Health.Wrote();
            State = State.Apply(happened);
            if (happened is PackGauged or GaugeAdjusted or PackRemoved { Last: not null })
                (_stored, _unstored, _isLastShort) = (State.Last, [], written is PackUpdated);
            else if (happened is PackInserted)
                _unstored = null;
            if (actor.LastSequenceNr >= NextSnapshot && !_isCompacting)
                Snapshot();
            journal.Announce(packId, happened);
            then();
        });
    }

    private void Restore(SnapshotOffer offer)
    {
        _recovered = _snapshotAt = offer.Metadata.SequenceNr;
        if (offer.Snapshot is PackState state)
        {
            State = state;
            return;
        }

        (HitDamagedSnapshot, Health.DamagedSnapshots[packId]) = (true, _snapshotAt);
        Health.NoteDamage($"The snapshot of pack {packId} at event {_snapshotAt} is damaged; it is rebuilt from what came before.", log);
    }

    // Each reading holds the totals and the counters in full, so one that is lost costs no count. A lost quarantine must not free a pack.
    private void Replay(IStored entry)
    {
        var isAfterGap = actor.LastSequenceNr > _recovered + 1;
        _recovered = actor.LastSequenceNr;
        if (entry is IPackEvent happened)
            State = State.Apply(happened);
        else
            Health.NoteDamage($"Event {_recovered} of pack {packId} is damaged, and is passed over.", log);
        if (isAfterGap || entry is Damaged { WasAHold: true })
            State = State.WithDamagedHistory(_recovered);
    }

    private void Snapshot()
    {
        var now = new SnapshotMark { Sequence = actor.LastSequenceNr, UtcTicks = clock.Now.UtcTicks };
        var (marks, expired) = Retention.Advance(State.Marks, now, journal.KeepAllFor);

        // The events after the last snapshot are kept with it, in case this one is damaged.
        (State, _expired) = (State with { Marks = marks }, Math.Min(expired, _snapshotAt));
        Health.SetWaiting(ref _isCompacting, true);
        actor.SaveSnapshot(State with { Last = _stored });
    }

    private void OnSnapshotSaved(long sequence)
    {
        if (sequence > _snapshotAt && _snapshotAt > 0)
            actor.DeleteSnapshots(new SnapshotSelectionCriteria(_snapshotAt - 1));
        _snapshotAt = sequence;
        if (Health.DamagedSnapshots.TryGetValue(packId, out var damaged) && sequence >= damaged)
            Health.DamagedSnapshots.TryRemove(packId, out _);

        if (_expired == 0)
        {
            EndCompacting();
        }
        else if (journal.Thins)
        {
            context.ActorOf(HistoryThinner.Props(journal, packId, _expired));
        }
        else
        {
            actor.SnapshotStore.Tell(new DeleteSnapshots(StationJournal.HistoryId(packId), SnapshotSelectionCriteria.Latest));
            actor.DeleteMessages(_expired);
        }
    }

    private void EndCompacting(string? failure = null)
    {
        if (failure is not null)
            log.Warning("Pack {0}: {1}", packId, failure);
        Health.SetWaiting(ref _isCompacting, false);
    }
}
