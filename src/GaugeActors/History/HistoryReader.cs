using Akka.Actor;
using Akka.Persistence;
using GaugeActors.Events;
using GaugeActors.Storage;

namespace GaugeActors.History;

/// <summary>
/// Reads one page of history: first from the journal, as a recovery would, and then from the blocks of thinned events.
/// So any plugin will do, and no pack waits for it.
/// </summary>
internal sealed class HistoryReader : ReceiveActor
{
    // The most events searched for one page of notable ones.
    private const int MostSearched = 5000;

    private readonly JournalHealth _health;
    private readonly GetHistory _query;
    private readonly IActorRef _asker, _events, _blocks;
    private readonly List<HistoryEntry> _entries = [];
    private bool _waiting;
    private int _searched;

    // Every event from this number up, that the page could hold, has been searched.
    private long _searchedFrom;

    public HistoryReader(StationJournal journal, GetHistory query, IActorRef asker)
    {
        var persistence = Persistence.Instance.Apply(Context.System);
        (_health, _query, _asker, _events, _blocks) = (journal.Health, query, asker, persistence.JournalFor(journal.Plugin), persistence.SnapshotStoreFor(journal.SnapshotPlugin));
        Receive<RecoverySuccess>(found => found.HighestSequenceNr == 0, _ => Finish(Refusal.NoPack(query.PackId)));
        Receive<RecoverySuccess>(found => ReadJournal(Math.Min(found.HighestSequenceNr, query.Before - 1 ?? long.MaxValue)));
        Receive<ReplayMessagesFailure>(failed => Fail(failed.Cause));

        // An empty range, to learn the newest event's number.
        _health.SetWaiting(ref _waiting, true);
        _events.Tell(new ReplayMessages(1, 0, 0, StationJournal.PackId(query.PackId), Self));
    }

    public static Refusal? Check(GetHistory query) =>
        query.Limit is < 1 or > GetHistory.MostEntries ? Refusal.Invalid($"Expected a limit of 1 to {GetHistory.MostEntries}, found {query.Limit}.")
        : query.Before < 1 ? Refusal.Invalid($"Expected before to be 1 or more, found {query.Before}.")
        : null;

    protected override void PostStop() => _health.SetWaiting(ref _waiting, false);

    private void ReadJournal(long to)
    {
        var from = Math.Max(1, to + 1 - (_query.NotableOnly ? MostSearched : _query.Limit));
        _searchedFrom = to + 1;
        _events.Tell(new ReplayMessages(from, to, long.MaxValue, StationJournal.PackId(_query.PackId), Self));
        Become(() =>
        {
            Receive<ReplayedMessage>(replayed => Search(replayed.Persistent.SequenceNr, replayed.Persistent.Payload));
            Receive<RecoverySuccess>(_ => _searchedFrom == from, _ => Answer(isAtEnd: from == 1));

            // The range's first event is gone from the journal, so all before it are too.
            Receive<RecoverySuccess>(_ => ReadOlderBlock());
            Receive<LoadSnapshotResult>(loaded => OnBlock(loaded.Snapshot));
            Receive<ReplayMessagesFailure>(failed => Fail(failed.Cause));
            Receive<LoadSnapshotFailed>(failed => Fail(failed.Cause));
        });
    }

    private void ReadOlderBlock()
    {
        if (_searchedFrom == 1 || _entries.Count >= _query.Limit || _searched >= MostSearched)
            Answer(isAtEnd: _searchedFrom == 1);
        else
            _blocks.Tell(new LoadSnapshot(StationJournal.HistoryId(_query.PackId), new SnapshotSelectionCriteria(_searchedFrom - 1), _searchedFrom - 1));
    }

    private void OnBlock(SelectedSnapshot? loaded)
    {
        if (loaded is null)
        {
            Answer(isAtEnd: true);
            return;
        }

        if (loaded.Snapshot is not HistoryBlock)
            _health.NoteDamage($"The thinned history of pack {_query.PackId} from event {loaded.Metadata.SequenceNr} is damaged, and is passed over.", Akka.Event.Logging.GetLogger(Context));
        foreach (var (sequence, happened) in Thinning.Read(loaded.Snapshot as HistoryBlock ?? new()).Reverse().Where(each => each.Sequence < _searchedFrom))
            Search(sequence, happened);
        _searchedFrom = loaded.Metadata.SequenceNr;
        ReadOlderBlock();
    }

    private void Search(long sequence, object stored)
    {
        (_searchedFrom, _searched) = (Math.Min(_searchedFrom, sequence), _searched + 1);
        if (stored is IPackEvent happened && HistoryText.Describe(sequence, happened) is var entry
            && (!_query.NotableOnly || entry is { Text: not null, Kind: not HistoryKind.Maintenance }))
        {
            _entries.Add(entry);
        }
    }

    private void Answer(bool isAtEnd)
    {
        List<HistoryEntry> page = [.. _entries.OrderByDescending(entry => entry.Sequence).Take(_query.Limit)];
        Finish(new HistoryPage(page, page.Count < _entries.Count ? page[^1].Sequence : isAtEnd ? null : _searchedFrom));
    }

    private void Fail(Exception cause) => Finish(new Status.Failure(new IOException($"The journal can't be read: {cause.Message}")));

    private void Finish(object answer)
    {
        _asker.Tell(answer);
        Context.Stop(Self);
    }
}
