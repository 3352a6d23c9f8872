using Akka.Hosting;
using Akka.Persistence.Sql.Config;
using Akka.Persistence.Sql.Hosting;
using LinqToDB;

namespace GaugeActors.Cluster.Database;

/// <summary>Sets Akka.Persistence.Sql up on the fleet's tables, under plugin names of our own.</summary>
internal static class PostgresJournal
{
    private const string Identifier = "gauge-actors-fleet";
    private const string Plugin = "akka.persistence.journal." + Identifier;
    private const string SnapshotPlugin = "akka.persistence.snapshot-store." + Identifier;

    // The buffer must hold an event from every pack: an overflow stops them all.
    // This journal marks events with the node that wrote them. The replay filter would take a pack's return to an earlier
    // node for a second writer, and drop its events; the unique key leaves it nothing true to find.
    // The snapshots' breaker must never open: when half open it drops a request unanswered, and that pack then waits 30 s.
    private const string Tuning = $$"""
        {{Plugin}} { batch-size = 1000, buffer-size = 200000, replay-filter.mode = off, circuit-breaker.reset-timeout = 2s }
        {{SnapshotPlugin}} { circuit-breaker.max-failures = 2147483647 }
        """;

    /// <summary>Returns the plugins' paths.</summary>
    public static (string Journal, string Snapshots) Add(AkkaConfigurationBuilder builder, string connectionString)
    {
        builder.AddHocon(Tuning, HoconAddMode.Append).WithSqlPersistence(
            new SqlJournalOptions(isDefaultPlugin: false, Identifier)
            {
                ConnectionString = connectionString,
                ProviderName = ProviderName.PostgreSQL95,
                AutoInitialize = false,
                TagStorageMode = TagMode.Csv,
                DatabaseOptions = new JournalDatabaseOptions(DatabaseMapping.Default) { SchemaName = FleetDatabase.Schema },
            },
            new SqlSnapshotOptions(isDefaultPlugin: false, Identifier)
            {
                ConnectionString = connectionString,
                ProviderName = ProviderName.PostgreSQL95,
                AutoInitialize = false,
                DatabaseOptions = new SnapshotDatabaseOptions(DatabaseMapping.Default) { SchemaName = FleetDatabase.Schema },
            });
        return (Plugin, SnapshotPlugin);
    }
}
