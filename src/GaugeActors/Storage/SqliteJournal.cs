using System.Data.Common;
using Akka.Hosting;
using Akka.Persistence.Sql.Config;
using Akka.Persistence.Sql.Hosting;
using LinqToDB;

namespace GaugeActors.Storage;

/// <summary>Sets Akka.Persistence.Sql up on a SQLite file, under plugin names of our own.</summary>
internal static class SqliteJournal
{
    public const string Plugin = "akka.persistence.journal." + Identifier;
    public const string SnapshotPlugin = "akka.persistence.snapshot-store." + Identifier;

    /// <summary>Run on each connection. Without a timeout of SQLite's own, a writer that meets another sleeps for 150 ms.</summary>
    public const string Pragmas = "PRAGMA synchronous=FULL; PRAGMA busy_timeout=250;";

    private const string Identifier = "gauge-actors";

    public static void Add(AkkaConfigurationBuilder builder, JournalFolder folder, JournalOptions options)
    {
        void MakeDurable(DbConnection connection) => JournalFolder.Execute(connection, $"{Pragmas} {options.AfterOpening?.Invoke()}");
        var connectionString = folder.ConnectionString;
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
}
