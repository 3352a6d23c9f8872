using System.Diagnostics;

namespace GaugeActors.Benchmarks.Performance;

/// <summary>How long a healthy pack waits, from when its poll is due until it is published, on HDQ lines with and without dead packs.</summary>
internal static class DeadNeighbours
{
    // Half of the lines stay whole. On the rest, of each 16 packs two fall silent and two answer with noise.
    private const int Buses = 16;
    private static readonly int?[] Silent = [1, 9], Garbled = [5, 13];

    private static readonly TimeSpan PollEvery = TimeSpan.FromSeconds(10), Window = TimeSpan.FromSeconds(30);

    // One window has too few polls for a 99th percentile, and a longer one would flatter us, as the dead are asked ever less often.
    private const int Trials = 5;

    public static async IAsyncEnumerable<Row> MeasureAsync(Scratch scratch)
    {
        var (whole, stricken) = (new List<double>(), new List<double>());
        for (var trial = 0; trial < Trials; trial++)
        {
            var delays = await TrialAsync(scratch, trial);
            whole.AddRange(delays.Whole);
            stricken.AddRange(delays.Stricken);
        }

        yield return Row.Compare("A healthy pack's poll delay, 99th percentile, a quarter dead", Percentile(stricken), "None dead", Percentile(whole), "ms", most: 2);
    }

    private static async Task<(List<double> Whole, List<double> Stricken)> TrialAsync(Scratch scratch, int trial)
    {
        await using var station = await WiredStation.StartAsync("bq26220", Buses, scratch.NewFolder(), timers => timers.UpdateOnRequest = true);
        var ids = (await station.System.Station.GetPacksAsync()).ToDictionary(pack => pack.Bay!, pack => pack.Id);

        // Probes that began together spread out once they take time.
        await Task.Delay(TimeSpan.FromSeconds(3));
        var (whole, stricken) = (new List<Task<List<double>>>(), new List<Task<List<double>>>());
        foreach (var (index, bus) in station.Rig.Buses.Index())
        {
            var isStricken = index % 2 == 1;
            station.Wires[index].Garbled = isStricken ? Garbled : [];

            // Each stricken line has the same schedule as a whole one.
            var seeds = new Random(trial * Buses + index / 2);
            foreach (var (channel, bay) in bus.Bays.Index())
            {
                if (isStricken && Silent.Contains(channel))
                    bay.Pull();

                var isMeasured = !Silent.Contains(channel) && !Garbled.Contains(channel);
                var polls = PollAsync(ids[bay.Name], new Random(seeds.Next()), isMeasured);
                (isStricken ? stricken : whole).Add(polls);
            }
        }

        return (await GatherAsync(whole), await GatherAsync(stricken));

        async Task<List<double>> PollAsync(string id, Random schedule, bool isMeasured)
        {
            var (delays, watch) = (new List<double>(), Stopwatch.StartNew());
            for (var period = TimeSpan.Zero; period < Window; period += PollEvery)
            {
                await Task.Delay(Math.Max(0, (int)(period + schedule.NextDouble() * PollEvery - watch.Elapsed).TotalMilliseconds));
                var (due, poll) = (watch.Elapsed, station.PollAsync(id));
                if (!isMeasured)
                    continue;
                await poll.WaitAsync(LiveSystem.Patience);
                delays.Add((watch.Elapsed - due).TotalMilliseconds);
            }

            return delays;
        }
    }

    private static async Task<List<double>> GatherAsync(List<Task<List<double>>> polls) => [.. (await Task.WhenAll(polls)).SelectMany(each => each)];

    private static double Percentile(List<double> delays) => delays.Order().ElementAt((int)Math.Ceiling(0.99 * delays.Count) - 1);
}
