using GaugeActors.Simulation;

namespace GaugeActors.Tests.Reliability;

public sealed class RetentionTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly Bench _bench;

    public RetentionTests() => _bench = new Bench(0.9)
    {
        Folder = _folder.Path,
        Configure = options =>
        {
            options.Timers.Update = options.Timers.Presence = options.Timers.VoltageCheck = Minutes(20);
            (options.Journal.Retention, options.Journal.SnapshotEvery) = (Hours(48), 20);
        },
    };

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task The_file_levels_off_while_totals_and_every_cycle_are_kept()
    {
        await using var bench = await _bench.StartAsync();
        bench.Cell.Follow(new Routine(0.5, 1, Hours(1)));
        bench.Run(Hours(24 * 6));
        var (events, pages) = (Count("SELECT count(*) FROM journal"), Count("PRAGMA page_count"));
        bench.Run(Hours(24 * 12));
        Assert.InRange(Count("SELECT count(*) FROM journal"), 0.8 * events, 1.2 * events);
        Assert.InRange(Count("PRAGMA page_count"), pages, 1.2 * pages);

        bench.Cell.Rest();
        await bench.Station.CrashAsync();
        await bench.StartAsync();
        bench.AssertTotalsMatchTheChip();
        var history = bench.Station.Ask<HistoryPage>(new GetHistory(bench.Pack.Id) { Limit = 2000 });
        Assert.Null(history.NextBefore);
        Assert.InRange(bench.Clock.GetUtcNow() - history.Entries[^1].At, Hours(48), Hours(66));
        Assert.InRange(bench.Pack.CycleCount, 40, 70);
        Assert.Equal(Enumerable.Range(1, bench.Pack.CycleCount), bench.Station.Ask<HealthReport>(new GetHealthReport(bench.Pack.Id)).Cycles.Select(cycle => cycle.Cycle));
    }

    [Fact]
    public async Task A_pack_that_stays_away_is_pruned_too_and_is_whole_when_it_returns()
    {
        await using var bench = await _bench.StartAsync();
        bench.Draw(0.1, Hours(15));
        bench.Run(Hours(1));
        var (before, pack) = (bench.Pack, bench.Bay.Pull()!);
        bench.Run(Hours(24));
        await bench.Station.CrashAsync();
        (await bench.StartAsync()).Run(Hours(23));
        Assert.InRange(Count("SELECT count(*) FROM journal WHERE persistence_id LIKE 'pack-%'"), 45, 100);
        bench.Run(Hours(3));
        Assert.InRange(Count("SELECT count(*) FROM journal WHERE persistence_id LIKE 'pack-%'"), 8, 9);

        bench.Bay.Insert(pack);
        bench.Run(Hours(1));
        Assert.Equal((before.DischargedAh, null), (bench.Pack.DischargedAh, bench.Pack.Quarantine));
    }

    private long Count(string sql) => (long)Sql.Run(_folder["journal.db"], sql)!;
}
