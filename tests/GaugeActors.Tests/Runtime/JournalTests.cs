using GaugeActors.Configuration;
using GaugeActors.Simulation;
using GaugeActors.Storage;
using Microsoft.Data.Sqlite;

namespace GaugeActors.Tests.Runtime;

/// <summary>Against a real SQLite file.</summary>
public sealed class JournalTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Stopped_and_started_again_a_station_carries_on(bool inOrder)
    {
        await using var bench = new Bench { Folder = _folder.Path, Configure = options => options.Journal.SnapshotEvery = 20 };
        await bench.StartAsync();
        bench.ChargeToFull();
        await (inOrder ? bench.DisposeAsync().AsTask() : bench.Station.CrashAsync());

        bench.Cell.Draw(0.8);
        bench.Clock.Advance(Minutes(30));
        bench.Cell.Rest();
        await bench.StartAsync();

        Assert.Equal(80, bench.Pack.SocPercent!.Value, 0.5);
        bench.AssertTotalsMatchTheChip();
        Assert.InRange(Query("SELECT sequence_number FROM snapshot").Count, 1, 3);
    }

    [Fact]
    public async Task Recovery_gives_the_state_that_was_live()
    {
        await using var bench = await new Bench(0.9) { Folder = _folder.Path }.StartAsync();
        bench.Cell.Draw(1);
        bench.Run(Minutes(30));
        var live = bench.Pack;
        await bench.Station.CrashAsync();

        bench.Bay.Pull();
        await bench.StartAsync();
        Assert.Equal(live with { Bay = null, Stale = true, Charging = ChargingDecision.Absent }, bench.Station.Pack(live.Id));
    }

    [Fact]
    public async Task The_journal_has_its_indexes_and_holds_no_type_names()
    {
        await using (var bench = await new Bench { Folder = _folder.Path }.StartAsync())
            bench.Draw(1, Minutes(2));

        Assert.Contains("journal_uq", Query("SELECT name FROM sqlite_master WHERE type = 'index'"));
        Assert.Contains("USING INDEX", Query("EXPLAIN QUERY PLAN SELECT * FROM journal WHERE persistence_id = 'a' AND sequence_number > 5", column: 3)[0]);
        Assert.Equal(["wal"], Query("PRAGMA journal_mode"));
        Assert.Equal(["g", "in", "mb", "me", "u"], Query("SELECT DISTINCT manifest FROM journal ORDER BY 1"));
    }

    [Fact]
    public void A_folder_that_was_replaced_is_not_written_through_a_connection_to_the_old_file()
    {
        static void Write(JournalFolder folder)
        {
            using var pooled = new SqliteConnection(folder.ConnectionString);
            pooled.Open();
            JournalFolder.Execute(pooled, "CREATE TABLE IF NOT EXISTS written (x)");
        }

        // A snapshot that was under way at the stop opens its connection after the folder is given up.
        var old = JournalFolder.Open(_folder.Path);
        old.Dispose();
        Write(old);
        Directory.Delete(_folder.Path, recursive: true);

        using var replaced = JournalFolder.Open(_folder.Path);
        Write(replaced);
        Assert.Equal(["written"], Query("SELECT name FROM sqlite_master"));
    }

    [Fact]
    public void The_write_buffer_has_room_for_an_event_from_every_pack() =>
        Assert.True(OptionsLoader.Reference.GetInt($"{SqliteJournal.Plugin}.buffer-size") > StationRules.MostBays);

    [Fact]
    public async Task Packs_that_were_met_together_take_their_snapshots_at_different_times()
    {
        await using var station = await VirtualStation.StartAsync(WorkingPacks(40), options => (options.Timers.Presence, options.Journal.SnapshotEvery) = (Hours(1), 50), _folder.Path);
        station.Run(Minutes(50));

        var firsts = Query("SELECT min(sequence_number) FROM snapshot WHERE persistence_id LIKE 'pack-%' GROUP BY persistence_id");
        Assert.Equal(40, firsts.Count);
        Assert.InRange(firsts.CountBy(first => first).Max(together => together.Value), 1, 6);
    }

    [Fact]
    public async Task Many_packs_share_each_commit()
    {
        await using var station = await VirtualStation.StartAsync(WorkingPacks(200), options => (options.Timers.Presence, options.Journal.SnapshotEvery) = (Hours(1), 100_000), _folder.Path);
        station.Run(Minutes(1));
        Query("PRAGMA wal_checkpoint(TRUNCATE)");
        var before = Query("SELECT 1 FROM journal").Count;

        // An open reader keeps the write-ahead log from being reused, so that it holds every commit.
        using var reader = Open();
        Query("BEGIN; SELECT 1 FROM journal", reader);
        station.Run(Minutes(5));

        Assert.Equal(1000, Query("SELECT 1 FROM journal").Count - before);
        Assert.InRange(CommitsInLog(), 5, 250);
    }

    [Fact]
    public void The_stored_format_is_the_published_one()
    {
        var (path, schema) = (Repository.File("docs/journal.proto"), GaugeSerializer.Schema().ReplaceLineEndings("\n"));
        File.WriteAllText(Path.Combine(AppContext.BaseDirectory, "journal.proto"), schema);
        Assert.Equal(File.ReadAllText(path), schema);
        Assert.DoesNotContain("bcl.", schema);
    }

    private static SimulatedRig WorkingPacks(int count)
    {
        var rig = new SimulatedRig(new VirtualClock());
        var bus = rig.AddHdqLine("line");
        for (var bay = 0; bay < count; bay++)
        {
            var cell = new ModelCell(rig.Clock, charge: 0.9);
            cell.Draw(1);
            rig.AddBay($"{bay}", bus, "bq26220").Insert(cell);
        }

        return rig;
    }

    // A frame of SQLite's write-ahead log is a 24-byte header and a page; bytes 4 to 7 are non-zero in the last of a commit.
    private int CommitsInLog()
    {
        using var file = new FileStream(_folder["journal.db-wal"], FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        var log = new byte[file.Length];
        file.ReadExactly(log);
        var frame = 24 + System.Buffers.Binary.BinaryPrimitives.ReadInt32BigEndian(log.AsSpan(8));
        return Enumerable.Range(0, (log.Length - 32) / frame).Count(index => BitConverter.ToInt32(log, 32 + index * frame + 4) != 0);
    }

    private SqliteConnection Open()
    {
        var connection = new SqliteConnection($"Data Source={_folder["journal.db"]};Pooling=False");
        connection.Open();
        return connection;
    }

    private List<string> Query(string sql, SqliteConnection? on = null, int column = 0)
    {
        using var own = on is null ? Open() : null;
        using var command = new SqliteCommand(sql, on ?? own);
        using var rows = command.ExecuteReader();
        var values = new List<string>();
        while (rows.Read())
            values.Add(rows.GetString(column));
        return values;
    }
}
