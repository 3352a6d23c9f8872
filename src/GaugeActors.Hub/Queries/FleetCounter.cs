using GaugeActors.Hub.Storage;
using static System.FormattableString;

namespace GaugeActors.Hub.Queries;

/// <summary>The packs whose capacity health is from one figure up to, but not at, the next. Null is no bound.</summary>
internal sealed record HealthBand(int? FromPercent, int? ToPercent, long Packs);

/// <summary>How many packs the fleet has, how many are in each list, and the spread of their health.</summary>
internal sealed record FleetCounts(
    DateTimeOffset CountedAt, long Packs, long InBays, long ToRetire, long Quarantined, long Unseen, long InTwoPlaces, IReadOnlyList<HealthBand> Health, long UnknownHealth);

/// <summary>Counts the fleet's packs. That reads every row, so a count is kept for a second for each thousand packs.</summary>
internal sealed class FleetCounter
{
    private const int PacksPerSecondKept = 1000, MostSecondsKept = 600, Unknown = -1;

    private static readonly int[] Edges = [60, 65, 70, 75, 80, 85, 90, 95, 100];

    private static readonly string ByBand = Invariant($"""
        SELECT CASE WHEN health IS NULL THEN {Unknown} {string.Join(' ', Edges.Select((edge, band) => Invariant($"WHEN health < {edge} THEN {band}")))} ELSE {Edges.Length} END AS band,
            count(*), sum(is_present), sum(is_flagged) FROM packs GROUP BY band
        """);

    private readonly Lock _counting = new();
    private FleetCounts? _counts;
    private long _countedAt;

    /// <exception cref="IOException">The database failed.</exception>
    public FleetCounts Get(HubDatabase database, TimeProvider clock)
    {
        lock (_counting)
        {
            if (_counts is null || clock.GetElapsedTime(_countedAt) >= TimeSpan.FromSeconds(Math.Min(MostSecondsKept, _counts.Packs / PacksPerSecondKept)))
                (_counts, _countedAt) = (database.Read(session => Count(session, clock.GetUtcNow())), clock.GetTimestamp());
            return _counts;
        }
    }

    private static FleetCounts Count(HubSession session, DateTimeOffset now)
    {
        var bands = session.Rows(row => (Band: row.GetInt32(0), Packs: row.GetInt64(1), Present: row.GetInt64(2), Flagged: row.GetInt64(3)), ByBand);
        long In(int band) => bands.Find(each => each.Band == band).Packs;
        return new FleetCounts(
            now,
            bands.Sum(band => band.Packs),
            bands.Sum(band => band.Present),
            bands.Sum(band => band.Flagged),
            session.Number("SELECT count(DISTINCT pack) FROM holds WHERE is_released = 0"),
            PackFilters.CountUnseenSince(session, now.AddDays(-PackFilters.UnseenDays).ToUnixTimeMilliseconds()),
            PackFilters.CountInTwoPlaces(session, now.ToUnixTimeMilliseconds()),
            [.. Enumerable.Range(0, Edges.Length + 1).Select(band => new HealthBand(band > 0 ? Edges[band - 1] : null, band < Edges.Length ? Edges[band] : null, In(band)))],
            In(Unknown));
    }
}
