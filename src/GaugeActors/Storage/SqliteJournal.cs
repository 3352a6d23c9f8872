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

    /// <summary>
    /// Run on each connection. Without a timeout of SQLite's own, a writer that meets another sleeps for 150 ms. The log is copied to the
    /// file every 16 MB, so a page that changes often is copied seldom; one that a long read made grow is cut back to 20 MB.
    /// </summary>
    public const string Pragmas = "PRAGMA synchronous=FULL; PRAGMA busy_timeout=250; PRAGMA wal_autocheckpoint=16000; PRAGMA journal_size_limit=20000000;";

    private const string Identifier = "gauge-actors";

    /// <exception cref="IOException">The journal can't be created, converted or opened.</exception>
    public static void Add(AkkaConfigurationBuilder builder, JournalFolder folder, JournalOptions options)
    {
        folder.Prepare();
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

        builder.WithSqlPersistence(
            new SqlJournalOptions(isDefaultPlugin: false, Identifier)
            {
                ConnectionString = connectionString,
                ProviderName = ProviderName.SQLiteMS,
                DataOptions = data,
                AutoInitialize = false,
                TagStorageMode = TagMode.Csv,
            },
            new SqlSnapshotOptions(isDefaultPlugin: false, Identifier)
            {
                ConnectionString = connectionString,
                ProviderName = ProviderName.SQLiteMS,
                DataOptions = data,
                AutoInitialize = false,
            });
    }
}
