using System.Data.Common;
using System.Security.Cryptography;
using Microsoft.Data.Sqlite;
using Npgsql;

namespace GaugeActors.Hub.Storage;

/// <summary>The hub's database: a SQLite file, or a schema in PostgreSQL. docs/reference/formats.md describes its tables.</summary>
internal sealed class HubDatabase : IDisposable
{
    public const string FileName = "hub.db";

    private const int Format = 1;
    public const string Schema = "gaugeactors_hub";

    // Three nodes then fit in the 100 connections that PostgreSQL allows by default.
    private const string PoolDefault = "Maximum Pool Size=30";

    // A node that freezes in a transaction would keep its locks, and so stop the other nodes' writers, until it woke.
    private const string LimitIdling = "SET LOCAL idle_in_transaction_session_timeout = '10s'";

    // NAME is text that sorts by its bytes on both databases, as paging and searching need.
    private const string Tables = """
        CREATE TABLE hub (format INTEGER NOT NULL, id BIGINT NOT NULL, hold_changes BIGINT NOT NULL);
        CREATE TABLE stays (pack NAME NOT NULL, station NAME NOT NULL, id BIGINT NOT NULL, report BYTES NOT NULL, PRIMARY KEY (pack, station, id)) CLUSTERED;
        CREATE TABLE packs (
            id NAME PRIMARY KEY, folded NAME NOT NULL, reversed NAME NOT NULL, station NAME NOT NULL, is_present INTEGER NOT NULL, seen_at BIGINT NOT NULL,
            health DOUBLE PRECISION, is_flagged INTEGER NOT NULL, twin_at BIGINT NOT NULL, ledger BYTES NOT NULL);
        CREATE INDEX packs_folded ON packs (folded);
        CREATE INDEX packs_reversed ON packs (reversed);
        CREATE INDEX packs_present ON packs (station, id) WHERE is_present = 1;
        CREATE INDEX packs_seen ON packs (seen_at, id);
        CREATE INDEX packs_flagged ON packs (id) WHERE is_flagged = 1;
        CREATE INDEX packs_twins ON packs (id) WHERE twin_at > 0;
        CREATE TABLE learning (pack NAME PRIMARY KEY, station NAME NOT NULL, left_at BIGINT NOT NULL, state BYTES NOT NULL);
        CREATE TABLE holds (pack NAME NOT NULL, id BIGINT NOT NULL, change BIGINT NOT NULL, is_released INTEGER NOT NULL, hold BYTES NOT NULL, PRIMARY KEY (pack, id));
        CREATE INDEX holds_change ON holds (change);
        CREATE INDEX holds_standing ON holds (pack) WHERE is_released = 0;
        CREATE TABLE stations (
            name NAME PRIMARY KEY, credential BYTES, code BYTES, code_until BIGINT NOT NULL DEFAULT 0, is_revoked INTEGER NOT NULL DEFAULT 0,
            heard_at BIGINT NOT NULL DEFAULT 0, online_until BIGINT NOT NULL DEFAULT 0, report BYTES);
        CREATE TABLE orders (at BIGINT NOT NULL, who TEXT, what TEXT NOT NULL);
        CREATE INDEX orders_at ON orders (at);
        """;

    private readonly NpgsqlDataSource? _postgres;
    private readonly string _sqlite = "";

    // SQLite has one writer. Waiting here is fair, and quicker than its own retries.
    private readonly Lock _writing = new();

    private HubDatabase(string? postgres, string folder)
    {
        if (postgres is not null)
            _postgres = NpgsqlDataSource.Create(new NpgsqlConnectionStringBuilder($"{PoolDefault};{postgres}") { SearchPath = Schema, MaxAutoPrepare = 50 }.ConnectionString);
        else
            _sqlite = new SqliteConnectionStringBuilder { DataSource = Path.Combine(Directory.CreateDirectory(folder).FullName, FileName) }.ConnectionString;
    }

    /// <summary>Made with the database, so that a station can tell a new hub from the one that has its history.</summary>
    public ulong Id { get; private set; }

    public bool IsPostgres => _postgres is not null;

    /// <summary>The statements that make an empty database.</summary>
    public static string TablesFor(bool isPostgres) => Tables.Replace("NAME", isPostgres ? "TEXT COLLATE \"C\"" : "TEXT", StringComparison.Ordinal)
        .Replace("BYTES", isPostgres ? "BYTEA" : "BLOB", StringComparison.Ordinal).Replace("CLUSTERED", isPostgres ? "" : "WITHOUT ROWID", StringComparison.Ordinal);

    /// <param name="postgres">An Npgsql connection string; null for SQLite.</param>
    /// <param name="folder">The folder of the SQLite file.</param>
    /// <exception cref="IOException">It can't be opened, or is of a newer format.</exception>
    public static HubDatabase Open(string? postgres, string folder)
    {
        HubDatabase? database = null;
        try
        {
            database = new HubDatabase(postgres, folder);
            if (postgres is null)
                database.Read(session => session.Run("PRAGMA journal_mode = WAL"));
            database.Id = database.Write(database.Prepare);
            return database;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            database?.Dispose();
            throw new IOException($"The hub's database can't be opened: {error.Message}", error);
        }
    }

    /// <exception cref="IOException">The database failed.</exception>
    public T Read<T>(Func<HubSession, T> work) => Use(work, writes: false);

    /// <summary>Runs in one transaction, which is durable when this returns.</summary>
    /// <exception cref="IOException">The database failed. All of the work is stored, or none of it.</exception>
    public T Write<T>(Func<HubSession, T> work)
    {
        if (IsPostgres)
            return Use(work, writes: true);
        lock (_writing)
            return Use(work, writes: true);
    }

    public void Dispose()
    {
        _postgres?.Dispose();
        if (_postgres is null)
        {
            using var connection = new SqliteConnection(_sqlite);
            SqliteConnection.ClearPool(connection);
        }
    }

    private T Use<T>(Func<HubSession, T> work, bool writes)
    {
        try
        {
            using var connection = (DbConnection?)_postgres?.CreateConnection() ?? new SqliteConnection(_sqlite);
            connection.Open();
            if (writes && !IsPostgres)
            {
                using var pragmas = connection.CreateCommand();
                pragmas.CommandText = "PRAGMA synchronous = FULL; PRAGMA cache_size = -32000; PRAGMA wal_autocheckpoint = 8000";
                pragmas.ExecuteNonQuery();
            }

            using var session = new HubSession(connection, writes ? connection.BeginTransaction() : null, IsPostgres);
            if (writes && IsPostgres)
                session.Run(LimitIdling);
            var result = work(session);
            session.Commit();
            return result;
        }
        catch (Exception error) when (error is DbException or TimeoutException or System.Net.Sockets.SocketException or ObjectDisposedException)
        {
            throw new IOException(error.Message, error);
        }
    }

    private ulong Prepare(HubSession session)
    {
        if (IsPostgres)
        {
            // Nodes that start together take turns. A role that was given the schema may have no right to make one.
            session.Run("SELECT pg_advisory_xact_lock(26220, -1)");
            if (session.Number($"SELECT count(*) FROM pg_namespace WHERE nspname = '{Schema}'") == 0)
                session.Run($"CREATE SCHEMA {Schema}");
        }

        if (session.Number(IsPostgres ? $"SELECT count(*) FROM pg_tables WHERE schemaname = '{Schema}'" : "SELECT count(*) FROM sqlite_master") == 0)
        {
            session.Run(TablesFor(IsPostgres));
            session.Run("INSERT INTO hub VALUES (@0, @1, 0)", Format, BitConverter.ToInt64(RandomNumberGenerator.GetBytes(sizeof(long))));
        }

        return session.Number("SELECT format FROM hub") is var format && format == Format
            ? (ulong)session.Number("SELECT id FROM hub")
            : throw new IOException($"it is of format {format}, from a newer GaugeActors; this one reads format {Format}.");
    }
}
