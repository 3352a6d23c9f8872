using Microsoft.Data.Sqlite;

namespace GaugeActors.Storage;

/// <summary>A data folder, checked and held for one process. Nothing is written to a file that fails a check.</summary>
internal sealed class JournalFolder : IDisposable
{
    public const string FileName = "journal.db";

    // The check reads the whole file, which past this size would hold the start up. Each entry has its own checksum too.
    private const long LargestChecked = 256 << 20;

    private const int SqliteCorrupt = 11, SqliteNotADatabase = 26;

    private readonly FileStream _lock;
    private readonly string _path;

    private JournalFolder(string path)
    {
        (_lock, _path, ConnectionString) = (Lock(Path.GetDirectoryName(path)!), path, new SqliteConnectionStringBuilder { DataSource = path }.ToString());

        // An earlier station of this process may have left a connection to a file that has since been replaced.
        ClearPool();
    }

    public string ConnectionString { get; }

    /// <summary>Takes the folder's lock. The journal is not touched.</summary>
    /// <exception cref="IOException">The folder can't be used. The message says why, and what to do.</exception>
    public static JournalFolder Open(string folder) => new(Path.GetFullPath(Path.Combine(folder, FileName)));

    /// <summary>Runs work on a connection of its own, once the file has passed its checks.</summary>
    public static void Use(string path, SqliteOpenMode mode, Action<SqliteConnection> work)
    {
        try
        {
            using var connection = new SqliteConnection(new SqliteConnectionStringBuilder { DataSource = path, Mode = mode, Pooling = false }.ToString());
            connection.Open();
            Check(connection, path);
            work(connection);
        }
        catch (SqliteException error)
        {
            throw error.SqliteErrorCode is SqliteCorrupt or SqliteNotADatabase
                ? Damaged(path, error.Message)
                : new IOException($"The journal {path} can't be used: {error.Message}", error);
        }
    }

    public static object? Execute(System.Data.Common.DbConnection connection, string sql)
    {
        using var command = connection.CreateCommand();
        command.CommandText = sql;
        return command.ExecuteScalar();
    }

    /// <summary>Makes the journal ready for writing: creates it, or converts one of format 1. If that fails, the lock is released.</summary>
    /// <exception cref="IOException">The journal can't be used. The message says why, and what to do.</exception>
    public void Prepare()
    {
        try
        {
            JournalFormat.ConvertIfOlder(_path);
            Use(_path, SqliteOpenMode.ReadWriteCreate, JournalFormat.SetUp);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public void Dispose()
    {
        ClearPool();
        _lock.Dispose();
    }

    private void ClearPool()
    {
        using var pooled = new SqliteConnection(ConnectionString);
        SqliteConnection.ClearPool(pooled);
    }

    // The system drops this lock when its process dies, so none is left after a power cut.
    private static FileStream Lock(string folder)
    {
        const int WouldBlock = 11, SharingViolation = 32, MacWouldBlock = 35;
        try
        {
            Directory.CreateDirectory(folder);
            return new FileStream(Path.Combine(folder, "journal.lock"), FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
        }
        catch (IOException error) when ((error.HResult & 0xFFFF) is WouldBlock or SharingViolation or MacWouldBlock)
        {
            throw new IOException($"Another GaugeActors is using {folder}. Stop it, or give this one a folder of its own.", error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new IOException($"The folder {folder} can't be written: {error.Message}", error);
        }
    }

    private static void Check(SqliteConnection connection, string path)
    {
        if (Execute(connection, "PRAGMA application_id") is not (long)JournalFormat.ApplicationId && Execute(connection, "SELECT count(*) FROM sqlite_master") is not 0L)
            throw new IOException($"{path} is another program's database; expected a GaugeActors journal. It is left as it is.");
        if (Execute(connection, "PRAGMA user_version") is long format and > JournalFormat.Version)
            throw new IOException($"The journal {path} has format {format}, from a newer GaugeActors; this one reads format {JournalFormat.Version}. It is left as it is.");
        if (new FileInfo(path).Length <= LargestChecked && Execute(connection, "PRAGMA quick_check(1)") is string verdict and not "ok")
            throw Damaged(path, verdict.ReplaceLineEndings(" "));
    }

    private static IOException Damaged(string path, string detail) =>
        new($"The journal {path} is damaged ({detail.TrimEnd('.')}). It is left as it is; run from a backup, or from a new folder.");
}
