using Microsoft.Data.Sqlite;
using static System.FormattableString;

namespace GaugeActors.Storage;

/// <summary>The layout of the SQLite file, and the conversion of a file of format 1 to it. The conversion changes no row.</summary>
internal static class JournalFormat
{
    /// <summary>Raised when an older release could no longer read what this one writes.</summary>
    public const int Version = 2;

    /// <summary>"GAct", in SQLite's header.</summary>
    public const int ApplicationId = 0x47416374;

    private const int SqliteFull = 13;

    // The copy's greatest size against the original's: long rows fill small pages less well.
    private const double MostGrowth = 1.5;

    /// <summary>Creates the tables of an empty file. Only what differs is set, so that a start needs no write lock.</summary>
    public static void SetUp(SqliteConnection connection)
    {
        if (JournalFolder.Execute(connection, "PRAGMA user_version") is 0L)
            Run(connection, Layout("main"));

        // SQLite syncs the folder as it changes the mode, which makes a conversion's rename durable before any event is stored.
        if (JournalFolder.Execute(connection, "PRAGMA journal_mode") is not "wal")
            Run(connection, "PRAGMA journal_mode=WAL");
    }

    /// <summary>Copies the rows into a new file, which replaces the old one only when it is whole and on the disk.</summary>
    /// <param name="path">The journal, whose folder is locked.</param>
    /// <param name="beforeCopying">SQL by which a test limits the database <c>copy</c>.</param>
    public static void ConvertIfOlder(string path, string beforeCopying = "")
    {
        if (!IsFormat1(path))
            return;

        path = File.ResolveLinkTarget(path, returnFinalTarget: true)?.FullName ?? path;
        var (folder, copy, log) = (Path.GetDirectoryName(path)!, path + ".converting", new FileInfo(path + "-wal"));
        var neededMb = Math.Ceiling(MostGrowth * (new FileInfo(path).Length + (log.Exists ? log.Length : 0)) / 1e6);
        var tooFull = Invariant($"The disk is too full to convert the journal in {folder} to format {Version}, which needs {neededMb} MB free. Make room, and start again; the journal is left in format 1.");
        try
        {
            // Checked first, as a service that is restarted would otherwise fill the disk again and again.
            File.Delete(copy);
            if (new DriveInfo(folder).AvailableFreeSpace < neededMb * 1e6)
                throw new IOException(tooFull);

            File.Create(copy).Dispose();
            if (!OperatingSystem.IsWindows())
                File.SetUnixFileMode(copy, File.GetUnixFileMode(path));
            JournalFolder.Use(path, SqliteOpenMode.ReadWrite, connection => CopyRows(connection, copy, beforeCopying));
            File.Move(copy, path, overwrite: true);
        }
        catch (IOException error) when (error.InnerException is SqliteException { SqliteErrorCode: SqliteFull })
        {
            throw new IOException(tooFull, error);
        }
        catch (UnauthorizedAccessException error)
        {
            throw new IOException($"The folder {folder} can't be written: {error.Message}", error);
        }
        finally
        {
            if (File.Exists(copy))
                File.Delete(copy);
        }
    }

    // Akka.Persistence.Sql's tables and columns. A commit writes each page that it touches, so pages are small, and there is
    // no AUTOINCREMENT counter and no index that recovery does not use.
    private static string Layout(string database) => Invariant($"""
        PRAGMA {database}.page_size=1024;
        BEGIN;
        PRAGMA {database}.application_id={ApplicationId};
        PRAGMA {database}.user_version={Version};
        CREATE TABLE {database}.journal (
            ordering INTEGER PRIMARY KEY, created INTEGER NOT NULL, deleted Bit NOT NULL, persistence_id NVarChar(255) NOT NULL, sequence_number INTEGER NOT NULL,
            message VarBinary NOT NULL, tags NVarChar(100), manifest NVarChar(500), identifier INTEGER, writer_uuid NVarChar(128));
        CREATE UNIQUE INDEX {database}.journal_uq ON journal (persistence_id, sequence_number);
        CREATE TABLE {database}.snapshot (
            persistence_id NVarChar(255) NOT NULL, sequence_number INTEGER NOT NULL, created INTEGER NOT NULL, snapshot VarBinary, manifest NVarChar(500), serializer_id INTEGER,
            PRIMARY KEY (persistence_id, sequence_number));
        COMMIT;
        """);

    // SQLite can't open a file in WAL mode on a full disk, so this reads the header: user_version is at byte 60, application_id at 68.
    private static bool IsFormat1(string path)
    {
        var header = new byte[72];
        using var file = File.Exists(path) ? new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite) : Stream.Null;
        file.ReadAtLeast(header, header.Length, throwOnEndOfStream: false);
        return header.AsSpan(60, 4) is [0, 0, 0, 1] && header.AsSpan(68).SequenceEqual("GAct"u8);
    }

    private static void CopyRows(SqliteConnection connection, string copy, string beforeCopying)
    {
        // Leaving WAL mode moves the log into the file and removes it for good, so that it can't be taken for the new file's log.
        Run(connection, "PRAGMA synchronous=EXTRA; PRAGMA journal_mode=DELETE");
        Run(connection, $"ATTACH '{copy.Replace("'", "''", StringComparison.Ordinal)}' AS copy; PRAGMA copy.journal_mode=OFF; PRAGMA copy.synchronous=FULL; {Layout("copy")}");
        Run(connection, $"PRAGMA copy.cache_size=-32000; {beforeCopying}");

        // Format 1 made each table when it was first used, so either may be missing.
        foreach (var table in (string[])["journal", "snapshot"])
        {
            if (JournalFolder.Execute(connection, $"SELECT group_concat(name) FROM pragma_table_info('{table}', 'main')") is string columns)
                Run(connection, $"INSERT INTO copy.{table} ({columns}) SELECT {columns} FROM main.{table}");
        }
    }

    // Unlike a query for one value, this reports an error in any of the statements.
    private static void Run(SqliteConnection connection, string sql)
    {
        using var command = new SqliteCommand(sql, connection);
        command.ExecuteNonQuery();
    }
}
