using GaugeActors.Events;
using GaugeActors.Storage;
using Microsoft.Data.Sqlite;

namespace GaugeActors.Cluster.Database;

/// <summary>An event or a snapshot, as Akka.Persistence.Sql stores it.</summary>
internal sealed record Entry(long Sequence, long Created, byte[] Bytes, string Manifest, int Serializer, bool IsDeleted, string? Writer);

/// <summary>All that a station's SQLite journal holds under one persistence id, oldest first.</summary>
internal sealed record LocalHistory(string Id, List<Entry> Events, List<Entry> Snapshots, List<Entry> Thinned)
{
    /// <summary>Reads one history at a time, so a journal of any size fits in memory.</summary>
    public static IEnumerable<LocalHistory> ReadAll(SqliteConnection file)
    {
        if (JournalFolder.Execute(file, "SELECT count(*) FROM sqlite_master WHERE name = 'journal'") is 0L)
            yield break;

        var hasSnapshots = JournalFolder.Execute(file, "SELECT count(*) FROM sqlite_master WHERE name = 'snapshot'") is 1L;
        using var command = new SqliteCommand("SELECT DISTINCT persistence_id FROM journal ORDER BY 1", file);
        using var ids = command.ExecuteReader();
        while (ids.Read())
        {
            var id = ids.GetString(0);
            yield return new LocalHistory(
                id,
                Read(file, "message, manifest, identifier, deleted, writer_uuid FROM journal", id),
                hasSnapshots ? Read(file, "snapshot, manifest, serializer_id, 0, NULL FROM snapshot", id) : [],
                hasSnapshots && id.StartsWith(StationJournal.PackPrefix, StringComparison.Ordinal) ? Read(file, "snapshot, manifest, serializer_id, 0, NULL FROM snapshot", ThinnedId(id)) : []);
        }
    }

    /// <summary>The persistence id of the thinned history that goes with a pack's.</summary>
    public static string ThinnedId(string id) => StationJournal.HistoryId(id[StationJournal.PackPrefix.Length..]);

    /// <summary>Names the station in each insertion, so that a pack which is still in its bay carries on unbroken.</summary>
    public LocalHistory At(string station)
    {
        Entry Named(Entry entry) => entry.Manifest != GaugeSerializer.ManifestOf<PackInserted>() && entry.Manifest != GaugeSerializer.ManifestOf<PackState>() ? entry : GaugeSerializer.Read(entry.Bytes, entry.Manifest) switch
        {
            PackInserted inserted => entry with { Bytes = GaugeSerializer.Write(inserted with { Station = station }) },
            PackState { Insertion: { } inserted } state => entry with { Bytes = GaugeSerializer.Write(state with { Insertion = inserted with { Station = station } }) },
            _ => entry,
        };
        return this with { Events = Events.ConvertAll(Named), Snapshots = Snapshots.ConvertAll(Named) };
    }

    /// <summary>Why the pack is quarantined or has a lasting alarm, if it does.</summary>
    public string? Quarantine() => Snapshots.Concat(Events.Where(entry => !entry.IsDeleted)).OrderBy(entry => entry.Sequence)
        .Aggregate(new PackState(), (state, entry) => GaugeSerializer.Read(entry.Bytes, entry.Manifest) switch
        {
            PackState snapshot => snapshot,
            IPackEvent happened => state.Apply(happened),
            Damaged { WasAHold: true } => state.WithDamagedHistory(),
            _ => state,
        }) is var last ? last.Quarantine ?? last.Alarms.FirstOrDefault()?.Text : null;

    private static List<Entry> Read(SqliteConnection file, string columnsFrom, string id)
    {
        using var command = new SqliteCommand($"SELECT sequence_number, created, {columnsFrom} WHERE persistence_id = $id ORDER BY 1", file);
        command.Parameters.AddWithValue("$id", id);
        using var row = command.ExecuteReader();
        List<Entry> entries = [];
        while (row.Read())
            entries.Add(new(row.GetInt64(0), row.GetInt64(1), (byte[])row[2], row.GetString(3), row.GetInt32(4), row.GetBoolean(5), row[6] as string));
        return entries;
    }
}
