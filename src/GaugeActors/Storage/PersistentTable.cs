using Akka.Persistence;
using GaugeActors.Events;

namespace GaugeActors.Storage;

/// <summary>A small table that is kept in the journal. Each change is one whole row, and old changes are dropped.</summary>
internal abstract class PersistentTable<TRow, TSnapshot> : ReceivePersistentActor
    where TRow : IStored
    where TSnapshot : class, IStored
{
    private readonly StationJournal _journal;
    private bool _waiting;

    protected PersistentTable(StationJournal journal, string? station, string id, Func<TSnapshot, TRow[]> rows)
    {
        (_journal, JournalPluginId, SnapshotPluginId) = (journal, journal.Plugin, journal.SnapshotPlugin);
        PersistenceId = station is null ? id : $"{id}@{station}";
        journal.Health.SetWaiting(ref _waiting, true);
        Recover<SnapshotOffer>(offer => Array.ForEach(offer.Snapshot is TSnapshot sound ? rows(sound) : SkipDamaged(), Apply));
        Recover<TRow>(Apply);
        Recover<Damaged>(_ => SkipDamaged());
        Recover<RecoveryCompleted>(_ => journal.Health.SetWaiting(ref _waiting, false));
        Command<SaveSnapshotSuccess>(saved =>
        {
            DeleteSnapshots(new SnapshotSelectionCriteria(saved.Metadata.SequenceNr - 1));
            DeleteMessages(saved.Metadata.SequenceNr - journal.SnapshotEvery);
        });
        Command<SaveSnapshotFailure>(_ => { });
        Command<DeleteSnapshotsSuccess>(_ => { });
        Command<DeleteMessagesSuccess>(_ => { });
    }

    public override string PersistenceId { get; }

    protected abstract void Apply(TRow row);

    protected abstract TSnapshot Snapshot();

    protected void Store(TRow row, Action? then = null)
    {
        _journal.Health.SetWaiting(ref _waiting, true);
        Persist(row, _ =>
        {
            _journal.Health.SetWaiting(ref _waiting, false);
            _journal.Health.Wrote();
            Apply(row);
            if (LastSequenceNr % _journal.SnapshotEvery == 0)
                SaveSnapshot(Snapshot());
            then?.Invoke();
        });
    }

    protected override void OnPersistFailure(Exception cause, object @event, long sequenceNr) => _journal.Health.Fail(cause, Log);

    protected override void OnRecoveryFailure(Exception reason, object? message = null) => _journal.Health.Fail(reason, Log);

    protected override void PostStop()
    {
        _journal.Health.SetWaiting(ref _waiting, false);
        base.PostStop();
    }

    private TRow[] SkipDamaged()
    {
        _journal.Health.NoteDamage($"Entry {LastSequenceNr} of \"{PersistenceId}\" is damaged, and is passed over.", Log);
        return [];
    }
}
