namespace GaugeActors.Benchmarks.Performance;

/// <summary>Stored updates a second. The contenders take turns, so that a change in the machine's load meets them all.</summary>
internal static class Throughput
{
    private const int Packs = 1000, ManyPacks = 10_000;

    // The first updates are left out: the code is not yet optimised, and the model still holds rival beliefs.
    private const int WarmUpRounds = 30;

    public static async IAsyncEnumerable<Row> AgainstJournalsAsync(Scratch scratch)
    {
        // 200 rounds in all, so that each pack pays for one snapshot. The baselines take none.
        const int Turns = 8, Rounds = 25;
        await using var station = await Treadmill.StartAsync(Packs, scratch.NewFolder());
        await using var tuned = await EmptyActors.TunedAsync(Packs, scratch.NewFolder());
        using var raw = new RawInserts(Packs, scratch.NewFolder(), like: station.Folder);
        await station.RunAsync(WarmUpRounds);
        await tuned.RunAsync(WarmUpRounds, LikeItsEvents(station));
        await raw.RunAsync(WarmUpRounds, LikeItsEvents(station));

        var (ours, empty, inserts) = (default(Effort), default(Effort), default(Effort));
        for (var turn = 0; turn < Turns; turn++)
        {
            ours += await station.RunAsync(Rounds);
            var payload = LikeItsEvents(station);
            empty += await tuned.RunAsync(Rounds, payload);
            inserts += await raw.RunAsync(Rounds, payload);
        }

        yield return Row.Compare("Stored updates a second, 1,000 packs", ours.PerSecond, "Empty persistent actors, same journal", empty.PerSecond, "", least: 0.75);
        yield return Row.Compare("The same", ours.PerSecond, "Raw batched inserts", inserts.PerSecond, "", least: 0.2);

        await using var untuned = await EmptyActors.UntunedAsync(Packs, scratch.NewFolder());
        await untuned.RunAsync(1, LikeItsEvents(station));
        yield return Row.Compare("The same", ours.PerSecond, "Akka.Persistence.Sql as it comes", (await untuned.RunAsync(3, LikeItsEvents(station))).PerSecond, "", least: 10);
        yield return Row.Compare("Processor time for such an update", ours.ProcessorMicroseconds, "Empty persistent actors", empty.ProcessorMicroseconds, "µs");
    }

    public static async IAsyncEnumerable<Row> AgainstFewerPacksAsync(Scratch scratch)
    {
        // These two can't take turns, as the smaller would pay for the larger's heap. It runs before and after instead, and once to warm the code up.
        await MeasureAsync(Packs, scratch);
        var few = await MeasureAsync(Packs, scratch);
        var many = await MeasureAsync(ManyPacks, scratch);
        few += await MeasureAsync(Packs, scratch);
        yield return Row.Compare("Time for an update, 10,000 packs", many.WallMicroseconds, "1,000 packs", few.WallMicroseconds, "µs", most: 1.3);
        yield return Row.Compare("Processor time for that", many.ProcessorMicroseconds, "1,000 packs", few.ProcessorMicroseconds, "µs", most: 1.3);
    }

    // Packs of the same age are compared, since an update's cost changes with it.
    private static async Task<Effort> MeasureAsync(int packs, Scratch scratch)
    {
        const int Rounds = 10;
        await using var station = await Treadmill.StartAsync(packs, scratch.NewFolder());
        await station.RunAsync(Rounds / 2);
        GC.Collect();
        return await station.RunAsync(Rounds);
    }

    private static byte[] LikeItsEvents(Treadmill station)
    {
        var payload = new byte[Scratch.Query(station.Folder, $"SELECT sum(length(message)) / count(*) FROM (SELECT message FROM journal ORDER BY ordering DESC LIMIT {10 * Packs})")];
        new Random(1).NextBytes(payload);
        return payload;
    }
}
