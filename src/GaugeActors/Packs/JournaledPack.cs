using Akka.Event;
using Akka.Persistence;
using GaugeActors.Operations;
using GaugeActors.Stations;
using GaugeActors.Storage;

namespace GaugeActors.Packs;

/// <summary>The storage half of a pack's actor: recovery, persisting and snapshots.</summary>
internal abstract class JournaledPack : ReceivePersistentActor
{
    private readonly JournalActivity _journal;
    private readonly int _snapshotEvery;
    private bool _waiting;

    protected JournaledPack(StationContext station, string packId)
    {
        (_journal, _snapshotEvery, PersistenceId) = (station.Journal, station.Options.Journal.SnapshotEvery, IdOf(packId));
        (JournalPluginId, SnapshotPluginId) = (station.JournalPlugin, station.SnapshotPlugin);
        _journal.Set(ref _waiting, true);

        Recover<SnapshotOffer>(offer => State = (PackState)offer.Snapshot);
        Recover<IPackEvent>(happened => State = State.Apply(happened));
        Recover<RecoveryCompleted>(_ =>
        {
            Stored = State.Last;
            _journal.Set(ref _waiting, false);
        });

        // The snapshot before the newest is kept, in case the newest is damaged.
        Command<SaveSnapshotSuccess>(saved => DeleteSnapshots(new SnapshotSelectionCriteria(saved.Metadata.SequenceNr - _snapshotEvery - 1)));
        Command<SaveSnapshotFailure>(failed => Log.Warning("No snapshot of pack {0} was saved: {1}", packId, failed.Cause.Message));
        Command<DeleteSnapshotsFailure>(failed => Log.Warning("Old snapshots of pack {0} remain: {1}", packId, failed.Cause.Message));
        Command<DeleteSnapshotsSuccess>(_ => { });
    }

    public override string PersistenceId { get; }

    /// <summary>What is stored, and any readings since that were not worth storing.</summary>
    protected PackState State { get; private set; } = new();

    /// <summary>The last reading that was stored.</summary>
    protected PackGauged? Stored { get; private set; }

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
            if (LastSequenceNr % _snapshotEvery == 0)
                SaveSnapshot(State);
            then();
        });
    }

    /// <summary>Applies a reading without storing it.</summary>
    protected void Remember(PackGauged reading) => State = State.Apply(reading);

    /// <summary>Stores the last reading if it credited counts that are not stored yet, and then goes on.</summary>
    protected void StoreCreep(Action then)
    {
        if (State.Last is { } last && last.Ledger.MovedAh != Stored?.Ledger.MovedAh)
            Store(last, then);
        else
            then();
    }

    // Akka would carry on after a rejected event, with work half done. Stopping leads to a clean recovery instead.
    protected override void OnPersistRejected(Exception cause, object @event, long sequenceNr)
    {
        base.OnPersistRejected(cause, @event, sequenceNr);
        Context.Stop(Self);
    }

    protected override void OnPersistFailure(Exception cause, object @event, long sequenceNr)
    {
        _journal.Failed(cause);
        base.OnPersistFailure(cause, @event, sequenceNr);
    }

    protected override void OnRecoveryFailure(Exception reason, object? message = null)
    {
        _journal.Failed(reason);
        base.OnRecoveryFailure(reason, message);
    }

    protected override void PostStop()
    {
        _journal.Set(ref _waiting, false);
        base.PostStop();
    }
}
