using GaugeActors.Storage;
using Microsoft.Data.Sqlite;

namespace GaugeActors.Tests.Runtime;

/// <summary>The SQLite file of format 2, as a station makes and fills it.</summary>
public sealed class JournalLayoutTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_new_journal_has_small_pages_only_its_keys_and_no_writer_ids()
    {
        await using (var bench = await new Bench { Folder = _folder.Path, Configure = options => options.Journal.SnapshotEvery = 2 }.StartAsync())
            bench.Draw(1, Minutes(5));

        Assert.Equal([2L, 1024L, "wal"], [Ask("PRAGMA user_version"), Ask("PRAGMA page_size"), Ask("PRAGMA journal_mode")]);
        Assert.Equal("journal,journal_uq,snapshot,sqlite_autoindex_snapshot_1", Ask("SELECT group_concat(name ORDER BY name) FROM sqlite_master"));
        Assert.NotEqual(0L, Ask("SELECT count(*) FROM journal"));
        Assert.NotEqual(0L, Ask("SELECT count(*) FROM snapshot"));
        Assert.Equal(0L, Ask("SELECT count(writer_uuid) FROM journal"));
    }

    [Fact]
    public void The_log_is_reused_after_16_MB_and_cut_back_after_it_has_grown()
    {
        using var folder = JournalFolder.Open(_folder.Path);
        folder.Prepare();
        using var writer = new SqliteConnection(folder.ConnectionString);
        writer.Open();
        JournalFolder.Execute(writer, SqliteJournal.Pragmas);
        long LogAfterWriting(int megabytes)
        {
            JournalFolder.Execute(writer, FormattableString.Invariant($"INSERT INTO snapshot VALUES ('a', random(), 0, zeroblob({megabytes}000000), '', 0)"));
            return new FileInfo(_folder["journal.db-wal"]).Length / 1_000_000;
        }

        Assert.Equal([10, 41, 20], [LogAfterWriting(10), LogAfterWriting(30), LogAfterWriting(1)]);
    }

    private object? Ask(string sql) => Sql.Run(_folder["journal.db"], sql);
}
