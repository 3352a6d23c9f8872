using Akka.Persistence;
using GaugeActors.Stations;

namespace GaugeActors.Storage;

/// <summary>A small table that is kept in the journal. Each change is one whole row, and old changes are dropped.</summary>
internal abstract class Book<TRow, TSnapshot> : ReceivePersistentActor
    where TRow : IStored
    where TSnapshot : class, IStored
{
    private readonly StationContext _station;
    private bool _waiting;

    protected Book(StationContext station, string id, Func<TSnapshot, TRow[]> rows)
    {
        (_station, PersistenceId, JournalPluginId, SnapshotPluginId) = (station, station.Name is null ? id : $"{id}@{station.Name}", station.JournalPlugin, station.SnapshotPlugin);
        station.Journal.Set(ref _waiting, true);
        Recover<SnapshotOffer>(offer => Array.ForEach(offer.Snapshot is TSnapshot sound ? rows(sound) : PassOver(), Apply));
        Recover<TRow>(Apply);
        Recover<Damaged>(_ => PassOver());
        Recover<RecoveryCompleted>(_ => station.Journal.Set(ref _waiting, false));
        Command<SaveSnapshotSuccess>(saved =>
        {
            DeleteSnapshots(new SnapshotSelectionCriteria(saved.Metadata.SequenceNr - 1));
            DeleteMessages(saved.Metadata.SequenceNr - station.Options.Journal.SnapshotEvery);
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
        _station.Journal.Set(ref _waiting, true);
        Persist(row, _ =>
        {
            _station.Journal.Set(ref _waiting, false);
            _station.Journal.Wrote();
            Apply(row);
            if (LastSequenceNr % _station.Options.Journal.SnapshotEvery == 0)
                SaveSnapshot(Snapshot());
            then?.Invoke();
        });
    }

    protected override void OnPersistFailure(Exception cause, object @event, long sequenceNr) => _station.Journal.Fail(cause, Log);

    protected override void OnRecoveryFailure(Exception reason, object? message = null) => _station.Journal.Fail(reason, Log);

    protected override void PostStop()
    {
        _station.Journal.Set(ref _waiting, false);
        base.PostStop();
    }

    private TRow[] PassOver()
    {
        _station.Journal.NoteDamage($"Entry {LastSequenceNr} of \"{PersistenceId}\" is damaged, and is passed over.", Log);
        return [];
    }
}
