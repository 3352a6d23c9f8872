using Akka.Actor;
using Akka.Persistence;
using GaugeActors.Events;
using GaugeActors.Storage;

namespace GaugeActors.History;

/// <summary>A request that a <see cref="JournalRequestActor"/> serves. Any may be answered with a <see cref="Status.Failure"/>.</summary>
internal interface IJournalRequest : INoSerializationVerificationNeeded;

/// <summary>Asks for a pack's next events, thinned or not. Answered with <see cref="EventPage"/>.</summary>
internal sealed record ReadEvents(string PackId, long After, int Limit) : IJournalRequest;

/// <summary>Some of a pack's events, oldest first.</summary>
/// <param name="Events">The events; one that fails its checksum is a <see cref="Damaged"/>.</param>
/// <param name="UpTo">What to ask for the next page with.</param>
/// <param name="HasMore">There may be more.</param>
/// <param name="IsAfterGap">Events before these are gone.</param>
internal sealed record EventPage(IReadOnlyList<(long Sequence, IStored Event)> Events, long UpTo, bool HasMore, bool IsAfterGap) : INoSerializationVerificationNeeded;

/// <summary>Asks for a run of any actor's events, oldest first. Answered with what <c>Answer</c> makes of them.</summary>
internal sealed record ReadRange(string PersistenceId, long From, long To, Func<IReadOnlyList<object>, object> Answer) : IJournalRequest;

/// <summary>Answered with the <see cref="UplinkRecord"/>, which is empty if there is none or it is damaged.</summary>
internal sealed record LoadUplinkRecord(string Key) : IJournalRequest;

/// <summary>Answered with the record, once it has replaced the one before.</summary>
internal sealed record SaveUplinkRecord(string Key, UplinkRecord Record) : IJournalRequest;

/// <summary>Serves one <see cref="IJournalRequest"/> from the journal's plugins, so that no pack waits for it.</summary>
internal sealed class JournalRequestActor : ReceiveActor
{
    private readonly JournalHealth _health;
    private readonly IActorRef _asker, _snapshots;
    private bool _waiting;

    public JournalRequestActor(StationJournal journal, IJournalRequest request, IActorRef asker)
    {
        var persistence = Persistence.Instance.Apply(Context.System);
        (_health, _asker, _snapshots) = (journal.Health, asker, persistence.SnapshotStoreFor(journal.SnapshotPlugin));
        _health.SetWaiting(ref _waiting, true);
        Receive<ReplayMessagesFailure>(failed => Fail(failed.Cause));
        Receive<LoadSnapshotFailed>(failed => Fail(failed.Cause));
        Receive<SaveSnapshotFailure>(failed => Fail(failed.Cause));
        switch (request)
        {
            case ReadEvents read:
                Read(read, persistence.JournalFor(journal.Plugin));
                break;
            case ReadRange range:
                var events = new List<object>();
                Receive<ReplayedMessage>(replayed => events.Add(replayed.Persistent.Payload));
                Receive<RecoverySuccess>(_ => Finish(range.Answer(events)));
                persistence.JournalFor(journal.Plugin).Tell(new ReplayMessages(range.From, range.To, long.MaxValue, range.PersistenceId, Self));
                break;
            case LoadUplinkRecord load:
                Receive<LoadSnapshotResult>(loaded => Finish(loaded.Snapshot?.Snapshot as UplinkRecord ?? new()));
                _snapshots.Tell(new LoadSnapshot(load.Key, SnapshotSelectionCriteria.Latest, long.MaxValue));
                break;
            case SaveUplinkRecord save:
                Receive<SaveSnapshotSuccess>(_ => Finish(save.Record));
                _snapshots.Tell(new SaveSnapshot(new SnapshotMetadata(save.Key, 1, DateTime.UtcNow), save.Record));
                break;
        }
    }

    protected override void PostStop() => _health.SetWaiting(ref _waiting, false);

    private void Read(ReadEvents read, IActorRef journal)
    {
        var (events, next) = (new List<(long Sequence, IStored Event)>(), read.After + 1);
        EventPage Replayed() => new(events, events.Count == 0 ? read.After : events[^1].Sequence, events.Count >= read.Limit, events.Count > 0 && events[0].Sequence > next);

        Receive<ReplayedMessage>(replayed => events.Add((replayed.Persistent.SequenceNr, (IStored)replayed.Persistent.Payload)));
        Receive<RecoverySuccess>(_ => Replayed().IsAfterGap, _ => _snapshots.Tell(new LoadSnapshot(StationJournal.HistoryId(read.PackId), new SnapshotSelectionCriteria(next), next)));
        Receive<RecoverySuccess>(_ => Finish(Replayed()));
        Receive<LoadSnapshotResult>(loaded => Finish(loaded.Snapshot?.Snapshot is HistoryBlock block && block.LastSequence >= next ? Thinned(block, read.After) : Replayed()));
        journal.Tell(new ReplayMessages(next, long.MaxValue, read.Limit, StationJournal.PackId(read.PackId), Self));
    }

    // Thinning always keeps a pack's first event, unless that was gone already.
    private static EventPage Thinned(HistoryBlock block, long after)
    {
        List<(long Sequence, IStored Event)> kept = [.. Thinning.Read(block).Where(each => each.Sequence > after).Select(each => (each.Sequence, (IStored)each.Event))];
        return new EventPage(kept, block.LastSequence, HasMore: true, IsAfterGap: after == 0 && kept is not [(1, _), ..]);
    }

    private void Fail(Exception cause) => Finish(new Status.Failure(new IOException($"The journal fails: {cause.Message}")));

    private void Finish(object answer)
    {
        _asker.Tell(answer);
        Context.Stop(Self);
    }
}
