using System.Data.Common;
using GaugeActors.Hub.Ledger;
using GaugeActors.Uplink.Protocol;

namespace GaugeActors.Hub.Storage;

/// <summary>Stores stays, which are the facts, and keeps each pack's row equal to what its stays add up to.</summary>
internal static class StayStore
{
    /// <summary>Packs are dealt into this many partitions, and each has one writer. It is part of the format, as nodes must agree on it.</summary>
    public const int Partitions = 16;

    private const string PutStay = "INSERT INTO stays VALUES (@0, @1, @2, @3) ON CONFLICT (pack, station, id) DO UPDATE SET report = excluded.report";

    private const string PutPack = """
        INSERT INTO packs VALUES (@0, @1, @2, @3, @4, @5, @6, @7, @8, @9) ON CONFLICT (id) DO UPDATE SET station = excluded.station, is_present = excluded.is_present,
            seen_at = excluded.seen_at, health = excluded.health, is_flagged = excluded.is_flagged, twin_at = excluded.twin_at, ledger = excluded.ledger
        """;

    public static int PartitionOf(string packId) => (int)((uint)Akka.Util.MurmurHash.StringHash(packId) % Partitions);

    /// <summary>How an id is compared in a search.</summary>
    public static string Fold(string id) => id.ToLowerInvariant();

    public static string Reverse(string id) => string.Concat(Fold(id).EnumerateRunes().Reverse());

    public static List<StayReport> StaysOf(HubSession session, string packId) =>
        session.Rows(row => UplinkWire.FromBytes<StayReport>((byte[])row[0]), "SELECT report FROM stays WHERE pack = @0", packId);

    /// <summary>Whether a station's stay is stored as far on as it was once reported.</summary>
    public static bool Has(HubSession session, string station, StayMark mark) => session
        .Rows(row => UplinkWire.FromBytes<StayReport>((byte[])row[0]), "SELECT report FROM stays WHERE pack = @0 AND station = @1 AND id = @2", mark.PackId, station, (long)mark.Id)
        .Exists(stay => stay.DurationMs >= mark.DurationMs || stay.NamedAs is not null);

    public static void Put(HubSession session, IReadOnlyList<StayReport> reports)
    {
        var byPack = reports.ToLookup(report => report.PackId);

        // Sharding gives a partition one writer. This holds even while a node that was frozen finishes its last write.
        if (session.IsPostgres)
        {
            foreach (var partition in byPack.Select(pack => PartitionOf(pack.Key)).Distinct().Order())
                session.Run("SELECT pg_advisory_xact_lock(26220, @0)", partition);
        }

        var ledgers = LedgersOf(session, [.. byPack.Select(pack => pack.Key)]);
        List<object?[]> stays = [], packs = [], withdrawn = [];
        var learning = new LearningStore();
        foreach (var pack in byPack)
        {
            var (ledger, changed) = Add(session, pack.Key, ledgers.GetValueOrDefault(pack.Key) ?? new(), [.. pack.Select(report => report.Learning is null ? report : report with { Learning = null })]);
            stays.AddRange(changed.Select(stay => new object?[] { stay.PackId, stay.Station, (long)stay.Id, UplinkWire.ToBytes(stay) }));
            learning.Take(pack, changed, ledger.Latest);
            if (ledger.Latest is null)
                withdrawn.Add([pack.Key]);
            else
                packs.Add(Row(pack.Key, ledger));
        }

        session.RunEach(PutStay, stays);
        session.RunEach(PutPack, packs);
        session.RunEach("DELETE FROM packs WHERE id = @0", withdrawn);
        learning.Write(session);
    }

    // An id whose stays were all withdrawn has no row, and so is in no list. Its stays are kept, so that a late report can't bring it back.
    private static Dictionary<string, PackLedger> LedgersOf(HubSession session, string[] ids)
    {
        var ledgers = RowsFor(ids, "SELECT id, ledger FROM packs WHERE id", row => KeyValuePair.Create(row.GetString(0), UplinkWire.FromBytes<PackLedger>((byte[])row[1]))).ToDictionary();
        foreach (var id in RowsFor(Array.FindAll(ids, id => !ledgers.ContainsKey(id)), "SELECT DISTINCT pack FROM stays WHERE pack", row => row.GetString(0)))
            ledgers[id] = new PackLedger { HasWithdrawnStays = true };
        return ledgers;

        IEnumerable<T> RowsFor<T>(string[] wanted, string select, Func<DbDataReader, T> read) => wanted.Chunk(HubSession.IdsPerQuery).SelectMany(some => session.RowsIn(read, select, some));
    }

    private static (PackLedger Ledger, IReadOnlyCollection<StayReport> Changed) Add(HubSession session, string packId, PackLedger ledger, List<StayReport> reports)
    {
        var (changed, next) = (new Dictionary<(string, ulong), StayReport>(), (PackLedger?)ledger);
        foreach (var report in reports)
        {
            if ((next = next?.With(report)) is not null)
                changed[(report.Station, report.Id)] = next.Latest!;
        }

        if (next is not null)
            return (next, changed.Values);

        var all = StaysOf(session, packId).ToDictionary(stay => (stay.Station, stay.Id));
        changed.Clear();
        foreach (var report in reports)
            changed[(report.Station, report.Id)] = all[(report.Station, report.Id)] = all.TryGetValue((report.Station, report.Id), out var known) ? PackLedger.Merge(known, report) : report;
        return (PackLedger.Of(all.Values), changed.Values);
    }

    private static object?[] Row(string id, PackLedger ledger)
    {
        var latest = ledger.Latest!;
        var isFlagged = latest.Figures?.Flags.Length > 0;
        return
        [
            id, Fold(id), Reverse(id), latest.Station, latest.HasEnded ? 0 : 1, latest.EndedAtMs, (double?)latest.Figures?.CapacityHealthPercent, isFlagged ? 1 : 0, ledger.TwinAtMs,
            UplinkWire.ToBytes(ledger),
        ];
    }
}
