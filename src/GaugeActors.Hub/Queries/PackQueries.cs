using GaugeActors.Hub.Ledger;
using GaugeActors.Hub.Storage;
using GaugeActors.Uplink.Protocol;

namespace GaugeActors.Hub.Queries;

/// <summary>A page of packs.</summary>
/// <param name="Packs">The packs.</param>
/// <param name="Next">What to ask for the next page with; null at the end.</param>
internal sealed record PackPage(IReadOnlyList<FleetPack> Packs, string? Next);

/// <summary>Reads packs from their rows, their holds and their stations.</summary>
internal static class PackQueries
{
    /// <summary>Null if no station has reported it, and it was never held.</summary>
    public static FleetPack? Find(HubSession session, string id, long nowMs) =>
        Read(session, [id], nowMs).Single() is var pack && (pack.Station is not null || HoldStore.Of(session, id).Count > 0) ? pack : null;

    public static PackPage Page(HubSession session, PackFilter filter, PackKey after, int limit, long nowMs)
    {
        var keys = filter(session, after, limit + 1);
        return new PackPage(
            [.. keys.Take(limit).Select(key => key.Id).Chunk(HubSession.IdsPerQuery).SelectMany(ids => Read(session, ids, nowMs))], keys.Count > limit ? keys[limit - 1].ToString() : null);
    }

    private static IEnumerable<FleetPack> Read(HubSession session, string[] ids, long nowMs)
    {
        var rows = session.RowsIn(
            row => KeyValuePair.Create(row.GetString(0), (Ledger: UplinkWire.FromBytes<PackLedger>((byte[])row[1]), IsOnline: !row.IsDBNull(2) && row.GetInt64(2) > nowMs)),
            "SELECT id, ledger, (SELECT online_until FROM stations WHERE name = packs.station) FROM packs WHERE id", ids).ToDictionary();
        var holds = session.RowsIn(row => UplinkWire.FromBytes<Hold>((byte[])row[0]), "SELECT hold FROM holds WHERE is_released = 0 AND pack", ids).ToLookup(hold => hold.PackId);
        return ids.Select(id => rows.TryGetValue(id, out var row) ? FleetPack.Of(id, row.Ledger, row.IsOnline, holds[id]) : FleetPack.Of(id, new(), isStationOnline: false, holds[id]));
    }
}
