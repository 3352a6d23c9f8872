using Akka.Actor;
using Akka.Persistence;
using Akka.Persistence.Sql.Hosting;
using GaugeActors.Actors;
using GaugeActors.Storage;
using LinqToDB;

namespace GaugeActors.Benchmarks.Performance;

/// <summary>Persistent actors that do nothing but persist ready-made bytes, each waiting for its last commit as a pack does.</summary>
internal sealed class EmptyActors(LiveSystem system, string folder, IActorRef[] actors) : IAsyncDisposable
{
    /// <summary>On the journal of a station that has no bays.</summary>
    public static async Task<EmptyActors> TunedAsync(int count, string folder) =>
        await StartAsync(await LiveSystem.StartAsync(akka => akka.WithGaugeActors(options => options.Journal.Folder = folder)), count, folder, SqliteJournal.Plugin, SqliteJournal.SnapshotPlugin);

    /// <summary>On Akka.Persistence.Sql with a connection string and no other setting.</summary>
    public static async Task<EmptyActors> UntunedAsync(int count, string folder) =>
        await StartAsync(await LiveSystem.StartAsync(akka => akka.WithSqlPersistence($"Data Source={Path.Combine(folder, JournalFolder.FileName)}", ProviderName.SQLiteMS)), count, folder, "", "");

    /// <summary>One of them, on the journal of a station that is at work. The station stays its owner's to dispose.</summary>
    public static Task<EmptyActors> BesideAsync(LiveSystem station, string folder) => StartAsync(station, 1, folder, SqliteJournal.Plugin, SqliteJournal.SnapshotPlugin);

    /// <summary>Has each store one event, and ends when they have answered.</summary>
    public Task StoreAsync(byte[] payload) => AskAllAsync(actors, new Burst(1, payload));

    public Task<Effort> RunAsync(int rounds, byte[] payload) => Effort.OfAsync(folder, () => AskAllAsync(actors, new Burst(rounds, payload)));

    public ValueTask DisposeAsync() => system.DisposeAsync();

    private static async Task<EmptyActors> StartAsync(LiveSystem system, int count, string folder, string journal, string snapshots)
    {
        IActorRef[] actors = [.. Enumerable.Range(0, count).Select(index => system.System.ActorOf(
            Props.Create(() => new Writer(RawInserts.PersistenceId(index), journal, snapshots)).WithDispatcher(journal.Length > 0 ? ActorDefaults.Dispatcher : Deploy.NoDispatcherGiven)))];
        await AskAllAsync(actors, new Burst(0, []));
        return new EmptyActors(system, folder, actors);
    }

    private static Task<Burst[]> AskAllAsync(IActorRef[] actors, Burst burst) => Task.WhenAll(actors.Select(actor => actor.Ask<Burst>(burst, LiveSystem.Patience)));

    private sealed record Burst(int Events, byte[] Payload);

    private sealed class Writer : ReceivePersistentActor
    {
        public Writer(string id, string journal, string snapshots)
        {
            (PersistenceId, JournalPluginId, SnapshotPluginId) = (id, journal, snapshots);
            Command<Burst>(Write);
        }

        public override string PersistenceId { get; }

        private void Write(Burst burst)
        {
            if (burst.Events == 0)
                Sender.Tell(burst);
            else
                Persist(burst.Payload, _ => Write(burst with { Events = burst.Events - 1 }));
        }
    }
}
