using System.Globalization;
using System.Runtime.Versioning;
using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using GaugeActors.Storage;
using GaugeActors.Tests.Fleet;
using Microsoft.Data.Sqlite;

namespace GaugeActors.Tests.Compatibility;

/// <summary>Converting a SQLite journal of format 1. It runs alone, so that each kill comes where it is meant to.</summary>
[Collection(nameof(RunAlone))]
public sealed class ConversionTests(Postgres postgres) : IDisposable
{
    private readonly TempFolder _folder = new();

    private string Data => _folder["data"];

    private string Journal => _folder["data/journal.db"];

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Every_row_is_kept_with_those_that_were_only_in_the_log_and_it_is_done_once()
    {
        var rows = WriteKilledJournal(copies: 5);
        Start();
        AssertConverted(rows);
        Assert.Equal(["journal.db", "journal.lock"], Directory.GetFiles(Data).Select(Path.GetFileName).Order());

        var converted = File.ReadAllBytes(Journal);
        Start();
        Assert.Equal(converted, File.ReadAllBytes(Journal));
    }

    [Fact]
    public void A_converted_file_has_the_layout_of_a_new_one()
    {
        const string Layout = "SELECT group_concat(sql) FROM sqlite_master";
        Start();
        var fresh = Sql.Run(Journal, Layout);
        WriteKilledJournal(copies: 1);
        Start();
        Assert.Equal(fresh, Sql.Run(Journal, Layout));
    }

    [Theory]
    [InlineData("DROP TABLE snapshot")]
    [InlineData("DROP TABLE snapshot; DROP TABLE journal")]
    public void A_file_whose_tables_were_never_made_gets_them(string sql)
    {
        WriteKilledJournal(copies: 1);
        Sql.Run(Journal, sql);
        Start();
        Assert.Equal(0L, Sql.Run(Journal, "SELECT count(*) FROM snapshot, journal"));
    }

    [SkippableFact]
    [UnsupportedOSPlatform("windows")]
    public void A_linked_file_stays_where_it_is_and_keeps_its_permissions()
    {
        Skip.If(OperatingSystem.IsWindows(), "It needs Unix permissions.");
        const UnixFileMode Mode = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.GroupWrite;
        var rows = WriteKilledJournal(copies: 1);
        Directory.Move(Data, _folder["owner's disk"]);
        Directory.CreateDirectory(Data);
        var target = File.CreateSymbolicLink(Journal, _folder["owner's disk/journal.db"]).LinkTarget!;
        File.SetUnixFileMode(target, Mode);

        Start();
        AssertConverted(rows);
        Assert.Equal((target, Mode), (new FileInfo(Journal).LinkTarget, File.GetUnixFileMode(target)));
    }

    [Fact]
    public void A_damaged_file_is_refused_and_left_as_it_is()
    {
        Directory.CreateDirectory(Data);
        var sample = File.ReadAllBytes(Repository.File("tests/formats/1/journal.db"));
        byte[] damaged = [.. sample[..8192], .. new byte[sample.Length - 8192]];
        File.WriteAllBytes(Journal, damaged);
        Assert.Contains("is damaged", Assert.Throws<IOException>(Start).Message);
        Assert.Equal(damaged, File.ReadAllBytes(Journal));
        Assert.False(File.Exists(Journal + ".converting"));
    }

    [Fact]
    public void Killed_at_any_point_the_command_loses_no_row_and_the_next_start_finishes()
    {
        const int Copies = 120, Steps = 8;
        var rows = WriteKilledJournal(Copies);
        Directory.Move(Data, _folder["original"]);
        var (size, copy) = (Length(_folder["original/journal.db"]), Journal + ".converting");
        Func<bool>[] points =
        [
            () => File.Exists(copy),
            () => Length(Journal) > size,
            () => !File.Exists(Journal + "-wal"),
            .. Enumerable.Range(0, Steps + 1).Select<int, Func<bool>>(step => () => Length(copy) > 2 * size * step / Steps),
            () => false,
        ];

        var killedMidway = 0;
        foreach (var isReached in points)
        {
            CopyFiles(_folder["original"], Data);
            using (RunningStation.Launch("--simulate", "1", "--data", Data))
            {
                // The steps are milliseconds apart. The last point, and any that is missed, is the rename.
                var hasBegun = false;
                Assert.True(SpinWait.SpinUntil(() => isReached() || ((hasBegun |= File.Exists(copy)) && !File.Exists(copy)), Minutes(1)));
            }

            // Opening the files mends them, so a copy is looked at, and the next start meets them as the kill left them.
            killedMidway += File.Exists(copy) ? 1 : 0;
            CopyFiles(Data, _folder["killed"]);
            Assert.Equal(rows, Digest(_folder["killed/journal.db"]));
            Start();
            AssertConverted(rows);
        }

        Assert.InRange(killedMidway, Steps / 2, points.Length);
    }

    [Fact]
    public void A_disk_that_fills_during_the_copy_gets_a_refusal_and_format_1_is_kept()
    {
        var rows = WriteKilledJournal(copies: 5);
        var error = Assert.Throws<IOException>(() => JournalFormat.ConvertIfOlder(Journal, "PRAGMA copy.max_page_count=300"));
        Assert.StartsWith($"The disk is too full to convert the journal in {Data} to format 2, which needs ", error.Message);
        Assert.Equal((1L, rows), (Sql.Run(Journal, "PRAGMA user_version"), Digest(Journal)));
        Assert.False(File.Exists(Journal + ".converting"));

        Start();
        AssertConverted(rows);
    }

    [SkippableTheory]
    [InlineData(0)]
    [InlineData(1_000_000)]
    public async Task A_full_disk_gets_a_refusal_and_the_space_that_it_names_is_enough(long free)
    {
        Directory.CreateDirectory(Data);
        Skip.IfNot(
            OperatingSystem.IsLinux() && (await ChildProcess.RunAsync("mount", "-t", "tmpfs", "-o", "size=24m", "tmpfs", Data)).Status == 0,
            "It needs the right to mount a tmpfs.");
        try
        {
            var rows = WriteKilledJournal(copies: 20);
            var before = JournalBytes();
            LeaveFree(free);
            var run = await Command.RunAsync("run", "--simulate", "1", "--data", Data, "--urls", "http://127.0.0.1:0");
            var refusal = Regex.Match(run.Error, $@"^error: The disk is too full to convert the journal in {Regex.Escape(Data)} to format 2, which needs (\d+) MB free");
            Assert.True(run.Status == 1 && refusal.Success, run.Error);
            Assert.Equal(before, JournalBytes());

            LeaveFree(1_000_000 * long.Parse(refusal.Groups[1].Value, CultureInfo.InvariantCulture) + Environment.SystemPageSize);
            Start();
            AssertConverted(rows);
        }
        finally
        {
            await ChildProcess.RunAsync("umount", "--lazy", Data);
        }

        void LeaveFree(long bytes)
        {
            File.Delete(_folder["data/filler"]);
            File.WriteAllBytes(_folder["data/filler"], new byte[new DriveInfo(Data).AvailableFreeSpace - bytes]);
        }
    }

    [Fact]
    public async Task A_backup_leaves_its_source_alone_and_is_itself_of_format_1()
    {
        var rows = WriteKilledJournal(copies: 2);
        var before = JournalBytes();
        Assert.Equal(0, (await Command.RunAsync("backup", "--data", Data, "--out", _folder["backup"])).Status);
        Assert.Equal(before, JournalBytes());
        Assert.Equal((1L, rows), (Sql.Run(_folder["backup/journal.db"], "PRAGMA user_version"), Digest(_folder["backup/journal.db"])));
    }

    [SkippableFact]
    public async Task A_migration_leaves_its_source_alone()
    {
        var config = _folder.Write("station.conf", $"gauge-actors.fleet {{ database = \"{postgres.NewDatabase()}\", station = north }}");
        WriteKilledJournal(copies: 2);
        var before = JournalBytes();
        Assert.Equal(0, (await Command.RunAsync("migrate", "--config", config, "--data", Data)).Status);
        Assert.Equal(before, JournalBytes());
    }

    private static long Length(string path) => new FileInfo(path) is { Exists: true } file ? file.Length : 0;

    private static void CopyFiles(string from, string to)
    {
        Array.ForEach(Directory.CreateDirectory(to).GetFiles(), file => file.Delete());
        foreach (var file in Directory.GetFiles(from))
            File.Copy(file, Path.Combine(to, Path.GetFileName(file)));
    }

    // Every value and its type, but for the rows of the simulated pack that a killed command may have got as far as meeting.
    private static string Digest(string path)
    {
        using var connection = new SqliteConnection($"Data Source=\"{path}\";Pooling=False");
        connection.Open();
        using var command = new SqliteCommand("SELECT * FROM journal WHERE writer_uuid NOT NULL ORDER BY 1; SELECT * FROM snapshot ORDER BY 1, 2", connection);
        using var rows = command.ExecuteReader();
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        do
        {
            while (rows.Read())
            {
                for (var column = 0; column < rows.FieldCount; column++)
                    hash.AppendData(rows[column] as byte[] ?? Encoding.UTF8.GetBytes($"{rows[column].GetType()} {rows[column]};"));
            }
        }
        while (rows.NextResult());
        return Convert.ToHexString(hash.GetCurrentHash());
    }

    // The sample with its packs' rows repeated, as a kill leaves a folder: half of the copies are still in the log. Returns their digest.
    private string WriteKilledJournal(int copies)
    {
        var live = Path.Combine(Directory.CreateDirectory(_folder["live"]).FullName, "journal.db");
        File.Copy(Repository.File("tests/formats/1/journal.db"), live);
        using var connection = new SqliteConnection($"Data Source={live};Pooling=False");
        connection.Open();
        Repeat("early");
        JournalFolder.Execute(connection, "PRAGMA journal_mode=WAL; PRAGMA wal_autocheckpoint=0");
        Repeat("late");
        CopyFiles(_folder["live"], Data);
        Assert.NotEqual(0, Length(Journal + "-wal"));
        return Digest(live);

        void Repeat(string name)
        {
            var numbers = FormattableString.Invariant($"WITH RECURSIVE numbers(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE 2 * n < {copies})");
            var (id, isOriginal) = ($"persistence_id || '.{name}' || n", "persistence_id LIKE 'pack-%' AND persistence_id NOT LIKE '%.early%'");
            using var command = new SqliteCommand(
                $"""
                {numbers} INSERT INTO journal SELECT NULL, created, deleted, {id}, sequence_number, message, tags, manifest, identifier, writer_uuid
                FROM journal CROSS JOIN numbers WHERE {isOriginal};
                {numbers} INSERT INTO snapshot SELECT {id}, sequence_number, created, snapshot, manifest, serializer_id FROM snapshot CROSS JOIN numbers WHERE {isOriginal};
                """,
                connection);
            command.ExecuteNonQuery();
        }
    }

    private byte[] JournalBytes() => [.. File.ReadAllBytes(Journal), .. File.ReadAllBytes(Journal + "-wal")];

    private void Start()
    {
        using var folder = JournalFolder.Open(Data);
        folder.Prepare();
    }

    private void AssertConverted(string rows)
    {
        Assert.Equal([2L, 1024L, "wal", "ok"], ((string[])["user_version", "page_size", "journal_mode", "integrity_check"]).Select(name => Sql.Run(Journal, $"PRAGMA {name}")));
        Assert.Equal(rows, Digest(Journal));
        Assert.False(File.Exists(Journal + ".converting"));
    }
}
