using Akka.Actor;
using GaugeActors.Events;
using GaugeActors.History;
using GaugeActors.Storage;
using GaugeActors.Uplink.Protocol;
using Microsoft.Data.Sqlite;

namespace GaugeActors.Uplink.Reading;

/// <summary>The uplink's way to its station. Each method throws <see cref="IOException"/> or <see cref="TimeoutException"/> if the journal is away.</summary>
/// <param name="ask">Asks the station's actor. In virtual time it answers at once, and then so does everything in the uplink.</param>
/// <param name="listPacks">Gives the id of every pack in the journal.</param>
internal sealed class StationAccess(Func<object, CancellationToken, Task<object?>> ask, Func<IReadOnlyList<string>> listPacks)
{
    /// <summary>The packs in the SQLite journal in a folder. It steps through the index from one pack to the next, and so reads no events.</summary>
    public static IReadOnlyList<string> PacksIn(string folder)
    {
        try
        {
            using var connection = new SqliteConnection(
                new SqliteConnectionStringBuilder { DataSource = Path.Combine(folder, JournalFolder.FileName), Mode = SqliteOpenMode.ReadOnly, Pooling = false }.ToString());
            connection.Open();
            using var next = connection.CreateCommand();
            next.CommandText = "SELECT min(persistence_id) FROM journal WHERE persistence_id > @after";
            var (after, ids) = (next.Parameters.AddWithValue("@after", StationJournal.PackPrefix), new List<string>());
            for (; next.ExecuteScalar() is string id && id.StartsWith(StationJournal.PackPrefix, StringComparison.Ordinal); after.Value = id)
                ids.Add(id[StationJournal.PackPrefix.Length..]);
            return ids;
        }
        catch (SqliteException error)
        {
            throw new IOException($"The journal's packs can't be listed: {error.Message}", error);
        }
    }

    public IReadOnlyList<string> ListPacks() => listPacks();

    public async Task<T> AskAsync<T>(object request, CancellationToken cancel) => await ask(request, cancel).ConfigureAwait(false) switch
    {
        Status.Failure failure => throw new IOException(failure.Cause.Message, failure.Cause),
        T answer => answer,
        Refusal refusal => throw new IOException(refusal.Reason),
        _ => throw new TimeoutException("The station did not answer; its journal may be away."),
    };

    public async Task<StationReport> StatusAsync(CancellationToken cancel) => Reports.Status(
        (await AskAsync<BaysAnswer>(new GetBays(), cancel).ConfigureAwait(false)).Bays,
        (await AskAsync<PacksAnswer>(new GetPacks(), cancel).ConfigureAwait(false)).Packs,
        await AskAsync<StationHealth>(new GetHealth(), cancel).ConfigureAwait(false));

    /// <summary>What was saved under a key. If that is lost, the hub is only sent again what it has.</summary>
    public async Task<T> LoadAsync<T>(string key, CancellationToken cancel) =>
        UplinkWire.FromBytes<T>((await AskAsync<UplinkRecord>(new LoadUplinkRecord(key), cancel).ConfigureAwait(false)).Bytes);

    public Task SaveAsync<T>(string key, T value, CancellationToken cancel) =>
        AskAsync<UplinkRecord>(new SaveUplinkRecord(key, new UplinkRecord { Bytes = UplinkWire.ToBytes(value) }), cancel);
}
