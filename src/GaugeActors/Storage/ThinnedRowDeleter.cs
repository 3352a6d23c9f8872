using Akka.Actor;
using Akka.Event;
using GaugeActors.Actors;
using GaugeActors.Time;
using Microsoft.Data.Sqlite;

namespace GaugeActors.Storage;

/// <summary>
/// Every other day, deletes from the SQLite journal the events that have been thinned. Each page of that table holds events of
/// several packs, so deleting one pack's at a time, as the journal plugin does, would rewrite each page several times.
/// </summary>
internal sealed class ThinnedRowDeleter : ReceiveActor
{
    // So that the packs' own writes wait for a fraction of a second at most.
    private const int RowsInOneCommit = 20_000;

    private static readonly TimeSpan FirstAfter = TimeSpan.FromMinutes(10), Interval = TimeSpan.FromDays(2);

    private readonly JournalHealth _health;
    private readonly ActorTimers _timers;
    private bool _waiting;

    public ThinnedRowDeleter(string connectionString, JournalHealth health, TimeProvider clock)
    {
        (_health, _timers) = (health, new ActorTimers(clock, Self));
        _timers.Start(new Rows(0, null), FirstAfter);
        Receive<Rows>(rows => rows.After >= rows.Last, _ => Finish());
        Receive<Rows>(rows =>
        {
            health.SetWaiting(ref _waiting, true);
            _ = Task.Run(() => DeleteSome(connectionString, rows)).PipeTo(Self);
        });
        Receive<Status.Failure>(failed =>
        {
            Context.GetLogger().Warning("Thinned events remain in the journal: {0}", failed.Cause.GetBaseException().Message);
            Finish();
        });
    }

    public static Props Props(string connectionString, JournalHealth health, TimeProvider clock) =>
        Akka.Actor.Props.Create(() => new ThinnedRowDeleter(connectionString, health, clock)).WithDispatcher(ActorDefaults.Dispatcher);

    protected override void PostStop()
    {
        _timers.Dispose();
        _health.SetWaiting(ref _waiting, false);
    }

    private static Rows DeleteSome(string connectionString, Rows rows)
    {
        using var connection = new SqliteConnection($"{connectionString};Pooling=False");
        connection.Open();
        long? Run(FormattableString sql) => JournalFolder.Execute(connection, FormattableString.Invariant(sql)) as long?;

        // The cache holds all the pages of one commit, so each is written once.
        // The number of a pack's newest history block is that of its first event which has not been thinned.
        const string Pack = StationJournal.PackPrefix, History = StationJournal.HistoryPrefix;
        Run($"{SqliteJournal.Pragmas} PRAGMA cache_size=-16000");
        var last = rows.Last ?? Run($"""
            SELECT max(ordering)
            FROM (SELECT persistence_id AS id, max(sequence_number) AS unthinned FROM snapshot WHERE persistence_id GLOB '{History}*' GROUP BY 1)
            CROSS JOIN journal ON persistence_id = '{Pack}' || substr(id, {History.Length + 1}) AND sequence_number = unthinned - 1
            """) ?? 0;
        var upTo = Math.Min(last, Run($"SELECT ordering FROM journal WHERE ordering > {rows.After} ORDER BY 1 LIMIT 1 OFFSET {RowsInOneCommit}") ?? last);
        Run($"""
            DELETE FROM journal WHERE ordering > {rows.After} AND ordering <= {upTo} AND +persistence_id GLOB '{Pack}*' AND sequence_number < (
                SELECT max(sequence_number) FROM snapshot WHERE persistence_id = '{History}' || substr(journal.persistence_id, {Pack.Length + 1}))
            """);
        return new Rows(upTo, last);
    }

    private void Finish()
    {
        _health.SetWaiting(ref _waiting, false);
        _timers.Start(new Rows(0, null), Interval);
    }

    /// <summary>The range of the journal's <c>ordering</c> that is still to be searched. Its end is null until that has been looked up.</summary>
    private sealed record Rows(long After, long? Last);
}
