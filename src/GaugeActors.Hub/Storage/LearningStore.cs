using GaugeActors.Uplink.Protocol;

namespace GaugeActors.Hub.Storage;

/// <summary>Keeps the newest of what stations learned of each pack. An instance gathers the changes of one transaction.</summary>
internal sealed class LearningStore
{
    private const string Put = """
        INSERT INTO learning VALUES (@0, @1, @2, @3) ON CONFLICT (pack) DO UPDATE SET station = excluded.station, left_at = excluded.left_at, state = excluded.state
        """;

    private readonly List<object?[]> _newest = [], _perhapsNewest = [], _withdrawn = [];

    /// <summary>What other stations learned of these packs.</summary>
    public static PackLearning[] For(HubSession session, string station, IEnumerable<string> packIds) =>
    [
        .. packIds.SelectMany(id => session.Rows(
            row => new PackLearning { PackId = id, Station = row.GetString(0), LeftAtMs = row.GetInt64(1), State = (byte[])row[2] },
            "SELECT station, left_at, state FROM learning WHERE pack = @0 AND station <> @1", id, station)),
    ];

    /// <param name="reports">One pack's, as they came.</param>
    /// <param name="stored">The same stays, as they are now stored.</param>
    /// <param name="latest">The pack's last stay; null if it has none left.</param>
    public void Take(IEnumerable<StayReport> reports, IReadOnlyCollection<StayReport> stored, StayReport? latest)
    {
        // What was learned in a stay that is withdrawn was learned of another pack.
        var withdrawn = stored.Where(stay => stay.NamedAs is not null).ToList();
        _withdrawn.AddRange(withdrawn.Select(stay => new object?[] { stay.PackId, stay.Station, stay.StartedAtMs }));

        // Clocks may be wrong, so learning is the newest if its stay is the last. If the pack has only just gone on to another, a sure time decides.
        foreach (var report in reports.Where(report => report.Learning is not null && !withdrawn.Exists(stay => IsSame(stay, report))))
        {
            var isLast = IsSame(latest, report);
            if (isLast || (latest is { HasEnded: false } && report.Station != latest.Station))
                (isLast || !report.IsTimeSure ? _newest : _perhapsNewest).Add([report.PackId, report.Station, report.EndedAtMs, report.Learning]);
        }
    }

    public void Write(HubSession session)
    {
        session.RunEach("DELETE FROM learning WHERE pack = @0 AND station = @1 AND left_at >= @2", _withdrawn);
        session.RunEach(Put, _newest);
        session.RunEach($"{Put} WHERE excluded.left_at >= learning.left_at", _perhapsNewest);
    }

    private static bool IsSame(StayReport? one, StayReport other) => (one?.Station, one?.Id) == (other.Station, other.Id);
}
