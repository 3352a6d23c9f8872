using GaugeActors.Storage;
using Microsoft.Data.Sqlite;

namespace GaugeActors.Benchmarks.Performance;

/// <summary>The most that the disk and SQLite allow: one prepared insert, one thread, and a row for every pack in each commit.</summary>
internal sealed class RawInserts : IDisposable
{
    private readonly SqliteConnection _connection;
    private readonly string _folder;
    private readonly string[] _ids;
    private long _sequence;

    /// <param name="packs">How many persistence ids.</param>
    /// <param name="folder">Where to write.</param>
    /// <param name="like">The folder of a station, whose tables and indexes are copied.</param>
    public RawInserts(int packs, string folder, string like)
    {
        (_connection, _folder, _ids) = (Scratch.Open(folder), folder, [.. Enumerable.Range(0, packs).Select(PersistenceId)]);
        using var station = Scratch.Open(like);
        JournalFolder.Execute(_connection, $"PRAGMA page_size={JournalFolder.Execute(station, "PRAGMA page_size")}");
        JournalFolder.Execute(_connection, "PRAGMA journal_mode=WAL");
        JournalFolder.Execute(_connection, SqliteJournal.Pragmas);
        JournalFolder.Execute(_connection, (string)JournalFolder.Execute(station, "SELECT group_concat(sql, ';') FROM sqlite_master WHERE name NOT LIKE 'sqlite%'")!);
    }

    /// <summary>As long as a real pack's.</summary>
    public static string PersistenceId(int index) => $"pack-{index:X16}";

    public Task<Effort> RunAsync(int rounds, byte[] payload) => Effort.OfAsync(_folder, () => Task.Run(() => Insert(rounds, payload)));

    public void Dispose() => _connection.Dispose();

    private void Insert(int rounds, byte[] payload)
    {
        using var insert = _connection.CreateCommand();
        insert.CommandText = """
            INSERT INTO journal (created, deleted, persistence_id, sequence_number, message, manifest, identifier)
            VALUES ($created, 0, $id, $sequence, $message, 'u', 26220)
            """;
        var (created, id, sequence) = (insert.Parameters.Add("$created", SqliteType.Integer), insert.Parameters.Add("$id", SqliteType.Text), insert.Parameters.Add("$sequence", SqliteType.Integer));
        insert.Parameters.AddWithValue("$message", payload);
        for (var round = 0; round < rounds; round++)
        {
            using var commit = _connection.BeginTransaction();
            (insert.Transaction, created.Value, sequence.Value) = (commit, DateTime.UtcNow.Ticks, ++_sequence);
            foreach (var each in _ids)
            {
                id.Value = each;
                insert.ExecuteNonQuery();
            }

            commit.Commit();
        }
    }
}
