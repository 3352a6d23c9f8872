using GaugeActors.Hub.Queries;
using GaugeActors.Hub.Storage;
using Microsoft.Data.Sqlite;

namespace GaugeActors.Tests.Hub;

public sealed class PackFilterTests
{
    // In each fleet the last 20 packs are at one station, flagged, held, long unseen and in two places. The ids are six digits.
    private const string Fleet = """
        WITH RECURSIVE numbers (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n < @0), ids AS (SELECT printf('%06d', n) AS id, n > @0 - 20 AS is_rare FROM numbers)
        INSERT INTO packs SELECT id, id, substr(id, 6, 1) || substr(id, 5, 1) || substr(id, 4, 1) || substr(id, 3, 1) || substr(id, 2, 1) || substr(id, 1, 1),
            iif(is_rare, 'north', 'south'), 1, iif(is_rare, 1, 1000), 90, is_rare, is_rare, x'' FROM ids;
        INSERT INTO holds SELECT id, 1, 1, 1 - is_flagged, x'' FROM packs
        """;

    [Fact]
    public void A_page_of_any_list_takes_sqlite_no_more_steps_in_a_fleet_ten_times_the_size() =>
        Assert.All(Steps(1000).Zip(Steps(10_000), (small, large) => (double)large / small), ratio => Assert.InRange(ratio, 0.8, 1.2));

    private static List<int> Steps(int packs)
    {
        using var folder = new TempFolder();
        using var database = HubDatabase.Open(null, folder.Path);
        database.Write(session => session.Run(Fleet, packs));

        var (connection, steps) = (new SqliteConnection($"Data Source={folder[HubDatabase.FileName]};Pooling=false"), 0);
        using var session = new HubSession(connection, null, isPostgres: false);
        connection.Open();
        SQLitePCL.raw.sqlite3_progress_handler(connection.Handle, 1, _ => steps++ * 0, null);
        var (start, middle) = (PackKey.Start, new PackKey(0, FormattableString.Invariant($"{packs / 2:000000}")));
        (PackFilter Filter, PackKey After)[] pages =
        [
            (PackFilters.All, middle), (PackFilters.At("north"), start), (PackFilters.At("south"), middle), (PackFilters.ToRetire, start), (PackFilters.Quarantined, start),
            (PackFilters.InTwoPlaces(nowMs: 0), start), (PackFilters.UnseenSince(2), start), (PackFilters.UnseenSince(2000), middle with { Number = 1000 }),
            (PackFilters.Search("0"), middle), (PackFilters.Search("7"), start), (PackFilters.Search("7"), new(1, "000057")),
        ];
        return
        [
            .. pages.Select(page =>
            {
                steps = 0;
                Assert.Equal(10, PackQueries.Page(session, page.Filter, page.After, limit: 10, nowMs: 0).Packs.Count);
                return steps;
            }),
        ];
    }
}
