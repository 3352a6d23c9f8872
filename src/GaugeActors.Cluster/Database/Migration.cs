using GaugeActors.Events;
using GaugeActors.Storage;
using GaugeActors.Time;
using Microsoft.Data.Sqlite;
using Npgsql;

namespace GaugeActors.Cluster.Database;

/// <summary>What became of one pack's history.</summary>
internal enum Outcome
{
    Copied,

    /// <summary>An earlier run copied it.</summary>
    AlreadyThere,

    /// <summary>The fleet has its own history of the pack, so this one is kept under another id.</summary>
    KeptApart,

    /// <summary>Both ids are taken.</summary>
    Skipped,
}

/// <summary>Copies a station's SQLite journal into the fleet's, in one transaction. The file is only read.</summary>
internal sealed class Migration
{
    private const string Journal = $"{FleetDatabase.Schema}.journal";
    private static readonly string PackPrefix = StationJournal.PackPrefix;
    private static readonly string ProvisionalPrefix = StationJournal.PackId(Stay.ProvisionalPrefix);

    private readonly NpgsqlConnection _fleet;
    private readonly string _station;

    private Migration(NpgsqlConnection fleet, string station) => (_fleet, _station) = (fleet, station);

    /// <summary>Returns each pack's id in the fleet, with what became of its history.</summary>
    /// <exception cref="IOException">The folder or the database can't be used; nothing was copied.</exception>
    public static List<(string PackId, Outcome Outcome)> Run(string folder, FleetOptions settings)
    {
        using var held = JournalFolder.Open(folder);
        List<(string, Outcome)> packs = [];
        JournalFolder.Use(Path.Combine(folder, JournalFolder.FileName), SqliteOpenMode.ReadOnly, file => FleetDatabase.Open(settings.Database).Use(fleet =>
        {
            using var transaction = fleet.BeginTransaction();
            var migration = new Migration(fleet, settings.Station);
            foreach (var history in LocalHistory.ReadAll(file))
            {
                if (history.Id.StartsWith(PackPrefix, StringComparison.Ordinal))
                    packs.Add(migration.MovePack(history.At(settings.Station)));
                else
                    migration.TryCopy(history, $"{history.Id}@{settings.Station}");
            }

            transaction.Commit();
            return packs;
        }));
        return packs;
    }

    // Two stations' totals for one pack overlap, as its chip counts while it is away. So histories are never added up.
    private (string PackId, Outcome Outcome) MovePack(LocalHistory history)
    {
        var id = history.Id.StartsWith(ProvisionalPrefix, StringComparison.Ordinal) ? history.Id.Insert(ProvisionalPrefix.Length, $"{_station}.") : history.Id;
        var (apart, last) = ($"{id}@{_station}", history.Events[^1]);
        var outcome = _fleet.Run(
            $"SELECT count(*) FROM {Journal} WHERE persistence_id IN ($1, $2) AND sequence_number = $3 AND created = $4", id, apart, last.Sequence, last.Created) is not 0L
            ? Outcome.AlreadyThere
            : TryCopy(history, id) ? Outcome.Copied
            : TryCopy(history, apart) ? Outcome.KeptApart
            : Outcome.Skipped;
        if (outcome is Outcome.KeptApart or Outcome.Skipped && history.Quarantine() is { } reason)
        {
            var now = DateTime.UtcNow.Ticks;
            var quarantined = GaugeSerializer.Write(new PackQuarantined { At = new Moment { UtcTicks = now }, Reason = reason });
            CopyEvents(id, [last with { Sequence = Highest(id) + 1, Created = now, Bytes = quarantined, Manifest = GaugeSerializer.ManifestOf<PackQuarantined>(), IsDeleted = false, Writer = Guid.NewGuid().ToString("N") }]);
        }

        return (id[PackPrefix.Length..], outcome);
    }

    private long Highest(string id) => (long)_fleet.Run($"SELECT coalesce(max(sequence_number), 0) FROM {Journal} WHERE persistence_id = $1", id)!;

    private bool TryCopy(LocalHistory history, string id)
    {
        if (Highest(id) > 0)
            return false;

        CopyEvents(id, history.Events);
        history.Snapshots.ForEach(entry => CopySnapshot(id, entry));
        history.Thinned.ForEach(entry => CopySnapshot(LocalHistory.ThinnedId(id), entry));
        return true;
    }

    private void CopySnapshot(string id, Entry entry) =>
        _fleet.Run($"INSERT INTO {FleetDatabase.Schema}.snapshot VALUES ($1, $2, $3, $4, $5, $6)", id, entry.Sequence, entry.Created, entry.Bytes, entry.Manifest, entry.Serializer);

    private void CopyEvents(string id, List<Entry> events)
    {
        using var copy = _fleet.BeginBinaryImport(
            $"COPY {Journal} (persistence_id, sequence_number, created, message, manifest, identifier, deleted, writer_uuid, tags) FROM STDIN (FORMAT BINARY)");
        foreach (var entry in events)
            copy.WriteRow(id, entry.Sequence, entry.Created, entry.Bytes, entry.Manifest, entry.Serializer, entry.IsDeleted, entry.Writer, "");
        copy.Complete();
    }
}
