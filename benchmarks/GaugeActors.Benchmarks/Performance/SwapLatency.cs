using System.Diagnostics;
using GaugeActors.Simulation;

namespace GaugeActors.Benchmarks.Performance;

/// <summary>How long a request for a swap waits for its answer. It takes turns with a bare stored event, on the same journal.</summary>
internal static class SwapLatency
{
    private const int Working = 64, Spare = 8, BaysPerBus = 8, WarmUp = 100, Requests = 1000, EventBytes = 250;

    public static async IAsyncEnumerable<Row> MeasureAsync(Scratch scratch)
    {
        var (rig, random, folder) = (new SimulatedRig(TimeProvider.System), new Random(1), scratch.NewFolder());
        foreach (var indexes in Enumerable.Range(0, Working + Spare).Chunk(BaysPerBus))
        {
            var bus = rig.AddHdqLine($"line{indexes[0]}");
            foreach (var index in indexes)
                rig.AddBay($"{index}", bus, "bq26220", LiveSystem.Cell).Insert(index < Working ? LiveSystem.WorkingCell(rig.Clock, random) : new ModelCell(rig.Clock, charge: 0.99));
        }

        foreach (var bay in rig.Bays)
            _ = new SimulatedDoor(bay);

        // The packs are read far more often than by default, so that requests meet their commits.
        await using var system = await LiveSystem.StartStationAsync(rig, folder, options =>
        {
            options.Timers.Update = TimeSpan.FromSeconds(1);
            options.HandOut.MarginPercent = 100;
        });
        var bare = await EmptyActors.BesideAsync(system, folder);
        var (requests, events, payload) = (new List<double>(), new List<double>(), new byte[EventBytes]);
        for (var turn = 0; turn < WarmUp + Requests; turn++)
        {
            var id = $"swap-{turn}";
            events.Add(await TimeAsync(() => bare.StoreAsync(payload), random));
            Task<SwapStatus>? cancelled = null;
            requests.Add(await TimeAsync(
                () =>
                {
                    // The cancellation is queued behind the request, so that no bay opens and has to be checked.
                    var answer = system.Station.StartSwapAsync(new RequestSwap(id) { Customer = id, Order = SwapOrder.OutThenIn });
                    cancelled = system.Station.CancelSwapAsync(id);
                    return answer;
                },
                random));
            await cancelled!;
            while ((await system.Station.GetSwapAsync(id)).EndedAt is null)
                await Task.Delay(2);
        }

        yield return Row.Compare("A swap request's answer, 99th percentile, 64 packs at work", Percentile(requests, 0.99), "A bare stored event", Percentile(events, 0.99), "ms", most: 2);
        yield return Row.Compare("Its median", Percentile(requests, 0.5), "A bare stored event", Percentile(events, 0.5), "ms");
    }

    // The pause lets the last turn's writes finish, and keeps the turns out of step with the packs' updates.
    private static async Task<double> TimeAsync(Func<Task> work, Random random)
    {
        await Task.Delay(random.Next(5, 15));
        var began = Stopwatch.GetTimestamp();
        await work();
        return Stopwatch.GetElapsedTime(began).TotalMilliseconds;
    }

    private static double Percentile(List<double> times, double share) => times.Skip(WarmUp).Order().ElementAt((int)Math.Ceiling(share * Requests) - 1);
}
