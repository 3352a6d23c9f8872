using GaugeActors.Hub.Storage;

namespace GaugeActors.Hub.Queries;

/// <summary>Where a page ended.</summary>
/// <param name="Number">The part of a search, or the time by which a list is ordered; otherwise 0.</param>
/// <param name="Id">The last pack's id.</param>
internal readonly record struct PackKey(long Number, string Id)
{
    public static PackKey Start { get; } = new(0, "");

    public static PackKey? Parse(string text) =>
        text.Split(':', 2) is [var first, var id] && long.TryParse(first, System.Globalization.NumberStyles.None, null, out var number) && Refusal.OfId(id) is null ? new PackKey(number, id) : null;

    public override string ToString() => FormattableString.Invariant($"{Number}:{Id}");
}

/// <summary>Gives the keys of up to <paramref name="limit"/> packs after a key, in order.</summary>
internal delegate List<PackKey> PackFilter(HubSession session, PackKey after, int limit);

/// <summary>The fleet's lists of packs. Each walks one index from the last key, so a page costs the same in a fleet of any size.</summary>
internal static class PackFilters
{
    /// <summary>A pack has not been seen for long after this many days, unless the caller says otherwise.</summary>
    public const double UnseenDays = 30;

    // An id leaves the list of those in two places this long after it last was: one of the two packs has then been withdrawn or renamed.
    private const long TwinListedMs = 30 * TimeSpan.MillisecondsPerDay;

    // A pack at rest is seldom reported, so one in a bay counts as seen whenever its station is heard.
    private const string IsUnseen = "seen_at < @0 AND (is_present = 0 OR NOT EXISTS (SELECT 1 FROM stations WHERE name = packs.station AND heard_at >= @0))";

    // It sorts after every other character.
    private const string Last = "\U0010FFFF";

    public static PackFilter All { get; } = ById("SELECT id FROM packs WHERE id > @0 ORDER BY id LIMIT @1");

    public static PackFilter ToRetire { get; } = ById("SELECT id FROM packs WHERE is_flagged = 1 AND id > @0 ORDER BY id LIMIT @1");

    public static PackFilter Quarantined { get; } = ById("SELECT DISTINCT pack FROM holds WHERE is_released = 0 AND pack > @0 ORDER BY pack LIMIT @1");

    /// <summary>The packs in a station's bays.</summary>
    public static PackFilter At(string station) => ById("SELECT id FROM packs WHERE is_present = 1 AND station = @2 AND id > @0 ORDER BY id LIMIT @1", station);

    public static PackFilter InTwoPlaces(long nowMs) => ById("SELECT id FROM packs WHERE twin_at > 0 AND twin_at > @2 AND id > @0 ORDER BY id LIMIT @1", nowMs - TwinListedMs);

    public static long CountInTwoPlaces(HubSession session, long nowMs) => session.Number("SELECT count(*) FROM packs WHERE twin_at > 0 AND twin_at > @0", nowMs - TwinListedMs);

    /// <summary>The longest unseen first.</summary>
    public static PackFilter UnseenSince(long sinceMs) => (session, after, limit) => session.Rows(
        row => new PackKey(row.GetInt64(0), row.GetString(1)),
        $"SELECT seen_at, id FROM packs WHERE {IsUnseen} AND (seen_at, id) > (@1, @2) ORDER BY seen_at, id LIMIT @3", sinceMs, after.Number, after.Id, limit);

    public static long CountUnseenSince(HubSession session, long sinceMs) => session.Number($"SELECT count(*) FROM packs WHERE {IsUnseen}", sinceMs);

    /// <summary>The ids that start with the text, and then the others that end with it, whatever their case.</summary>
    public static PackFilter Search(string text) => (session, after, limit) =>
    {
        var (start, end) = (StayStore.Fold(text), StayStore.Reverse(text));
        var keys = after.Number > 0 ? [] : session.Rows(
            row => new PackKey(0, row.GetString(0)),
            "SELECT id FROM packs WHERE folded >= @0 AND folded < @1 AND (folded > @0 OR id > @2) ORDER BY folded, id LIMIT @3",
            From(start, StayStore.Fold(after.Id)), start + Last, after.Id, limit);
        var lastId = after.Number > 0 ? after.Id : "";
        return keys.Count == limit ? keys :
        [
            .. keys,
            .. session.Rows(
                row => new PackKey(1, row.GetString(0)),
                "SELECT id FROM packs WHERE reversed >= @0 AND reversed < @1 AND (reversed > @0 OR id > @2) AND substr(folded, 1, length(@4)) <> @4 ORDER BY reversed, id LIMIT @3",
                From(end, StayStore.Reverse(lastId)), end + Last, lastId, limit - keys.Count, start),
        ];
    };

    private static string From(string prefix, string lastKey) => lastKey.StartsWith(prefix, StringComparison.Ordinal) ? lastKey : prefix;

    private static PackFilter ById(string sql, params object[] values) =>
        (session, after, limit) => session.Rows(row => new PackKey(0, row.GetString(0)), sql, [after.Id, limit, .. values]);
}
