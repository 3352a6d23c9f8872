using Akka.Actor;
using Akka.Persistence;
using GaugeActors.Packs;
using GaugeActors.Stations;

namespace GaugeActors.History;

/// <summary>Reads one page of history. It replays from the journal as a recovery would, so any plugin will do, and no pack waits for it.</summary>
internal sealed class HistoryReader : ReceiveActor
{
    // The most events searched for one page of notable ones.
    private const int MostSearched = 5000;

    private readonly StationContext _station;
    private readonly GetHistory _query;
    private readonly IActorRef _asker, _journal;
    private readonly List<HistoryEntry> _entries = [];
    private long? _from, _oldestFound;
    private bool _waiting;

    public HistoryReader(StationContext station, GetHistory query, IActorRef asker)
    {
        (_station, _query, _asker) = (station, query, asker);
        _journal = Persistence.Instance.Apply(Context.System).JournalFor(station.JournalPlugin);
        Receive<ReplayedMessage>(replayed => Add(replayed.Persistent));
        Receive<RecoverySuccess>(done => Continue(done.HighestSequenceNr));
        Receive<ReplayMessagesFailure>(failed => Finish(new Status.Failure(new IOException($"The journal can't be read: {failed.Cause.Message}"))));

        // An empty range, to learn the newest event's number.
        station.Journal.Set(ref _waiting, true);
        _journal.Tell(new ReplayMessages(1, 0, 0, JournaledPack.IdOf(query.PackId), Self));
    }

    public static Refusal? Check(GetHistory query) =>
        query.Limit is < 1 or > GetHistory.MostEntries ? Refusal.Invalid($"Expected a limit of 1 to {GetHistory.MostEntries}, found {query.Limit}.")
        : query.Before < 1 ? Refusal.Invalid($"Expected before to be 1 or more, found {query.Before}.")
        : null;

    protected override void PostStop() => _station.Journal.Set(ref _waiting, false);

    private void Add(IPersistentRepresentation stored)
    {
        _oldestFound ??= stored.SequenceNr;
        if (stored.Payload is not IPackEvent happened)
            return;

        var entry = HistoryWords.Describe(stored.SequenceNr, happened);
        if (!_query.NotableOnly || entry is { Text: not null, Kind: not HistoryKind.Maintenance })
            _entries.Add(entry);
    }

    private void Continue(long newest)
    {
        if (newest == 0)
        {
            Finish(Refusal.NoPack(_query.PackId));
        }
        else if (_from is null)
        {
            var to = Math.Min(newest, _query.Before - 1 ?? newest);
            _from = Math.Max(1, to + 1 - (_query.NotableOnly ? MostSearched : _query.Limit));
            _journal.Tell(new ReplayMessages(_from.Value, to, long.MaxValue, JournaledPack.IdOf(_query.PackId), Self));
        }
        else
        {
            // If the range's first event is gone, so are all before it.
            List<HistoryEntry> page = [.. _entries.TakeLast(_query.Limit).Reverse()];
            Finish(new HistoryPage(page, page.Count < _entries.Count ? page[^1].Sequence : _from > 1 && _oldestFound == _from ? _from : null));
        }
    }

    private void Finish(object answer)
    {
        _asker.Tell(answer);
        Context.Stop(Self);
    }
}
