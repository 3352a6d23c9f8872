using Akka.Event;
using Akka.Persistence;
using Akka.Util;
using GaugeActors.Operations;
using GaugeActors.Stations;
using GaugeActors.Storage;

namespace GaugeActors.Packs;

/// <summary>Has a pack restarted, to recover from the snapshot before a damaged one.</summary>
internal sealed class DamagedSnapshotException(string message) : Exception(message);

/// <summary>The storage half of a pack's actor: recovery, persisting, snapshots and pruning.</summary>
internal abstract class JournaledPack : ReceivePersistentActor
{
    // A pruned pack keeps this many events, which hold its last reading, in case its snapshot is damaged.
    private const int LastEventsKept = 8;

    private readonly StationContext _station;
    private readonly JournalActivity _journal;
    private readonly string _id;
    private bool _waiting, _tidying, _skipsSnapshot;
    private long _recovered, _snapshotAt, _expired;

    protected JournaledPack(StationContext station, string packId)
    {
        (_station, _journal, _id, PersistenceId) = (station, station.Journal, packId, IdOf(packId));
        (JournalPluginId, SnapshotPluginId) = (station.JournalPlugin, station.SnapshotPlugin);
        _journal.Set(ref _waiting, true);

        Recover<SnapshotOffer>(Restore);
        Recover<IStored>(Replay);
        Recover<RecoveryCompleted>(_ =>
        {
            Stored = State.Last;
            _journal.Set(ref _waiting, false);
            if (_skipsSnapshot)
                Become(() => CommandAny(StartOver));
        });

        Command<SaveSnapshotSuccess>(saved => Tidy(saved.Metadata.SequenceNr));
        Command<DeleteMessagesSuccess>(_ => EndTidying());
        Command<SaveSnapshotFailure>(failed => EndTidying($"No snapshot was saved: {failed.Cause.Message}"));
        Command<DeleteMessagesFailure>(failed => EndTidying($"Old events remain: {failed.Cause.Message}"));
        Command<DeleteSnapshotsFailure>(failed => Log.Warning("Old snapshots of pack {0} remain: {1}", packId, failed.Cause.Message));
        Command<DeleteSnapshotsSuccess>(_ => { });
    }

    public override string PersistenceId { get; }

    public override Recovery Recovery =>
        _journal.DamagedSnapshots.TryGetValue(PersistenceId, out var damaged) ? new(new SnapshotSelectionCriteria(damaged - 1)) : Recovery.Default;

    /// <summary>What is stored, and any readings since that were not worth storing.</summary>
    protected PackState State { get; private set; } = new();

    /// <summary>The last reading that was stored.</summary>
    protected PackGauged? Stored { get; private set; }

    /// <summary>A snapshot or a deletion is under way, which stopping would cut short.</summary>
    protected bool IsTidying => _tidying;

    // Snapshots and deletions each take a commit of their own, so packs that were met together must not all be due together.
    private long NextSnapshot => _station.Options.Journal.SnapshotEvery is var every && _snapshotAt > 0
        ? _snapshotAt + every
        : every - (uint)MurmurHash.StringHash(_id) % Math.Max(1, every - LastEventsKept);

    public static string IdOf(string packId) => $"pack-{packId}";

    /// <summary>Persists an event, applies it, and only then goes on.</summary>
    protected void Store(IPackEvent happened, Action then)
    {
        _journal.Set(ref _waiting, true);
        Persist(happened, _ =>
        {
            _journal.Set(ref _waiting, false);
            _journal.Wrote();
            State = State.Apply(happened);
            Stored = (happened as GaugeAdjusted)?.Outcome ?? happened as PackGauged ?? Stored;
            if (LastSequenceNr >= NextSnapshot && !_tidying)
                Snapshot();
            then();
        });
    }

    /// <summary>Applies an event without storing it.</summary>
    protected void Remember(IPackEvent happened) => State = State.Apply(happened);

    /// <summary>Stores the last reading if it credited counts that are not stored yet, and then goes on.</summary>
    protected void StoreCreep(Action then)
    {
        if (State.Last is { } last && last.Ledger.MovedAh != Stored?.Ledger.MovedAh)
            Store(last, then);
        else
            then();
    }

    /// <summary>For a pack that has been away for the whole retention time: keeps its snapshot and its last few events.</summary>
    protected void PruneAll()
    {
        if (_tidying || LastSequenceNr <= LastEventsKept || _station.Now.Since(State.Last?.At ?? _station.Now) is not { } away || away < _station.Options.Journal.Retention)
            return;
        Snapshot();
        _expired = LastSequenceNr - LastEventsKept;
    }

    protected abstract void OnTidied();

    // Akka would carry on after a rejected event, with work half done. Stopping leads to a clean recovery instead.
    protected override void OnPersistRejected(Exception cause, object @event, long sequenceNr)
    {
        _journal.Fail(cause, Log);
        Context.Stop(Self);
    }

    protected override void OnPersistFailure(Exception cause, object @event, long sequenceNr) => _journal.Fail(cause, Log);

    protected override void OnRecoveryFailure(Exception reason, object? message = null) => _journal.Fail(reason, Log);

    protected override void PostStop()
    {
        _journal.Set(ref _waiting, false);
        _journal.Set(ref _tidying, false);
        base.PostStop();
    }

    private void Restore(SnapshotOffer offer)
    {
        _recovered = _snapshotAt = offer.Metadata.SequenceNr;
        if (offer.Snapshot is PackState state)
        {
            State = state;
            return;
        }

        (_skipsSnapshot, _journal.DamagedSnapshots[PersistenceId]) = (true, _snapshotAt);
        _journal.NoteDamage($"The snapshot of pack {_id} at event {_snapshotAt} is damaged; it is rebuilt from what came before.", Log);
    }

    private void StartOver(object message)
    {
        Self.Tell(message, Sender);
        throw new DamagedSnapshotException($"Pack {_id} starts over.");
    }

    // Each reading holds the whole ledger, so one that is lost costs no count. A lost quarantine must not free a pack.
    private void Replay(IStored entry)
    {
        var isAfterGap = LastSequenceNr > _recovered + 1;
        _recovered = LastSequenceNr;
        if (entry is IPackEvent happened)
            State = State.Apply(happened);
        else
            _journal.NoteDamage($"Event {LastSequenceNr} of pack {_id} is damaged, and is passed over.", Log);
        if (isAfterGap || entry is Damaged { Type: var type } && type == typeof(PackQuarantined))
            State = State.WithDamagedHistory();
    }

    private void Snapshot()
    {
        var now = new SnapshotMark { Sequence = LastSequenceNr, UtcTicks = _station.Clock.GetUtcNow().UtcTicks };
        var (marks, expired) = Retention.Advance(State.Marks, now, _station.Options.Journal.Retention);

        // What lies after the last snapshot is kept with it, in case this one is damaged.
        (State, _expired) = (State with { Marks = marks }, Math.Min(expired, _snapshotAt));
        _journal.Set(ref _tidying, true);
        SaveSnapshot(State with { Last = Stored is null ? null : Stored with { Findings = [] } });
    }

    private void Tidy(long saved)
    {
        if (saved > _snapshotAt && _snapshotAt > 0)
            DeleteSnapshots(new SnapshotSelectionCriteria(_snapshotAt - 1));
        _snapshotAt = saved;
        if (_journal.DamagedSnapshots.TryGetValue(PersistenceId, out var damaged) && saved >= damaged)
            _journal.DamagedSnapshots.TryRemove(PersistenceId, out _);
        if (_expired > 0)
            DeleteMessages(_expired);
        else
            EndTidying();
    }

    private void EndTidying(string? trouble = null)
    {
        if (trouble is not null)
            Log.Warning("Pack {0}: {1}", _id, trouble);
        _journal.Set(ref _tidying, false);
        OnTidied();
    }
}
