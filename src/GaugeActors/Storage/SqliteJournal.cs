using System.Data.Common;
using Akka.Hosting;
using Akka.Persistence.Sql.Config;
using Akka.Persistence.Sql.Hosting;
using LinqToDB;
using Microsoft.Data.Sqlite;

namespace GaugeActors.Storage;

/// <summary>Sets Akka.Persistence.Sql up on a SQLite file, under plugin names of our own.</summary>
internal static class SqliteJournal
{
    public const string FileName = "journal.db";
    public const string Plugin = "akka.persistence.journal." + Identifier;
    public const string SnapshotPlugin = "akka.persistence.snapshot-store." + Identifier;

    private const string Identifier = "gauge-actors";

    public static void Add(AkkaConfigurationBuilder builder, string folder)
    {
        var connectionString = Prepare(folder);
        var data = new DataOptions()
            .UseConnectionString(ProviderName.SQLiteMS, connectionString)
            .UseAfterConnectionOpened(MakeDurable, async (connection, _) =>
            {
                // The driver's async calls are synchronous. Without this yield they block the stream that
                // gathers batches, and every event gets a commit of its own.
                await Task.CompletedTask.ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
                MakeDurable(connection);
            });

        // The provider's name must be given beside the data options too, or no indexes are created.
        builder.WithSqlPersistence(
            new SqlJournalOptions(isDefaultPlugin: false, Identifier)
            {
                ConnectionString = connectionString,
                ProviderName = ProviderName.SQLiteMS,
                DataOptions = data,
                AutoInitialize = true,
                TagStorageMode = TagMode.Csv,
            },
            new SqlSnapshotOptions(isDefaultPlugin: false, Identifier)
            {
                ConnectionString = connectionString,
                ProviderName = ProviderName.SQLiteMS,
                DataOptions = data,
                AutoInitialize = true,
            });
    }

    // Opening the file now turns a bad folder into one clear error at start, not a failure of every pack later.
    private static string Prepare(string folder)
    {
        var path = Path.GetFullPath(Path.Combine(folder, FileName));
        var connectionString = new SqliteConnectionStringBuilder { DataSource = path }.ToString();
        try
        {
            Directory.CreateDirectory(folder);
            using var connection = new SqliteConnection(connectionString);
            connection.Open();
            Execute(connection, "PRAGMA journal_mode=WAL");
            return connectionString;
        }
        catch (Exception error) when (error is SqliteException or IOException or UnauthorizedAccessException)
        {
            throw new IOException($"The journal {path} can't be opened: {error.Message}", error);
        }
    }

    private static void MakeDurable(DbConnection connection) => Execute(connection, "PRAGMA synchronous=FULL");

    private static void Execute(DbConnection connection, string sql)
    {
        using var command = connection.CreateCommand();
        command.CommandText = sql;
        command.ExecuteNonQuery();
    }
}
