using Akka.Actor;
using Akka.Persistence;
using GaugeActors.Actors;
using GaugeActors.Events;
using GaugeActors.Storage;

namespace GaugeActors.History;

/// <summary>The events up to the one asked for are in history blocks, so they may be deleted from the journal.</summary>
internal sealed record HistoryThinned;

/// <summary>
/// Thins one pack's events up to a given one, for its parent. It ends with an empty block, numbered by the first event
/// that is not thinned. Only that block is ever rewritten, so a thinning that is cut short loses nothing.
/// </summary>
internal sealed class HistoryThinner : ReceiveActor
{
    private const int MostEventsInBlock = 2000;

    private readonly IActorRef _events, _blocks;
    private readonly string _packId;
    private readonly long _upTo;
    private readonly List<(long Sequence, IPackEvent Event)> _replayed = [];
    private long _from;

    public HistoryThinner(StationJournal journal, string packId, long upTo)
    {
        var persistence = Persistence.Instance.Apply(Context.System);
        (_events, _blocks, _packId, _upTo) = (persistence.JournalFor(journal.Plugin), persistence.SnapshotStoreFor(journal.SnapshotPlugin), packId, upTo);
        Receive<LoadSnapshotResult>(newest => ReplayFrom(
            newest.Snapshot?.Snapshot is HistoryBlock { LastSequence: > 0 } block ? block.LastSequence + 1 : newest.Snapshot?.Metadata.SequenceNr ?? 1));
        Receive<ReplayedMessage>(replayed => _replayed.Add((replayed.Persistent.SequenceNr, (replayed.Persistent.Payload as IPackEvent)!)));
        Receive<RecoverySuccess>(_ => Save(Thinning.Thin(_replayed.Where(each => each.Event is not null)) with { LastSequence = LastReplayed }));
        Receive<SaveSnapshotSuccess>(_ => _from > upTo, _ => Finish(new HistoryThinned()));
        Receive<SaveSnapshotSuccess>(_ => ReplayFrom(LastReplayed + 1));
        Receive<LoadSnapshotFailed>(failed => Fail(failed.Cause));
        Receive<ReplayMessagesFailure>(failed => Fail(failed.Cause));
        Receive<SaveSnapshotFailure>(failed => Fail(failed.Cause));
        _blocks.Tell(new LoadSnapshot(StationJournal.HistoryId(packId), SnapshotSelectionCriteria.Latest, long.MaxValue));
    }

    private long LastReplayed => _replayed.Count < MostEventsInBlock ? _upTo : _replayed[^1].Sequence;

    public static Props Props(StationJournal journal, string packId, long upTo) =>
        Akka.Actor.Props.Create(() => new HistoryThinner(journal, packId, upTo)).WithDispatcher(ActorDefaults.Dispatcher);

    private void ReplayFrom(long from)
    {
        _from = from;
        _replayed.Clear();
        if (from > _upTo)
            Save(new HistoryBlock());
        else
            _events.Tell(new ReplayMessages(from, _upTo, MostEventsInBlock, StationJournal.PackId(_packId), Self));
    }

    private void Save(HistoryBlock block) => _blocks.Tell(new SaveSnapshot(new SnapshotMetadata(StationJournal.HistoryId(_packId), _from, DateTime.UtcNow), block));

    private void Fail(Exception cause) => Finish(new DeleteMessagesFailure(cause, _upTo));

    private void Finish(object outcome)
    {
        Context.Parent.Tell(outcome);
        Context.Stop(Self);
    }
}
