using GaugeActors.Simulation;
using Xunit.Abstractions;

namespace GaugeActors.Tests.Runtime;

public class WeekTests(ITestOutputHelper output)
{
    [Fact]
    public async Task A_week_of_64_packs_with_glitches_and_killed_actors_loses_no_count()
    {
        var week = await RunAsync(seed: 7, days: 7);
        output.WriteLine($"{week.Glitches} glitches, {week.Kills} kills; the worst total is {week.WorstCounts:F2} counts out.");
        Assert.InRange(week.WorstCounts, 0, 3);
        Assert.True(week is { Glitches: > 100_000, Kills: > 500 });
    }

    [Fact]
    public async Task The_same_seed_gives_the_same_run_and_another_seed_another()
    {
        var first = await RunAsync(seed: 1, days: 0.5);
        Assert.Equal(first, await RunAsync(seed: 1, days: 0.5));
        Assert.NotEqual(first.Trace, (await RunAsync(seed: 2, days: 0.5)).Trace);
    }

    private static async Task<Outcome> RunAsync(int seed, double days)
    {
        var (clock, random) = (new VirtualClock(), new Random(seed));
        var rig = new SimulatedRig(clock, seed);
        for (var line = 0; line < 8; line++)
        {
            var bus = rig.AddHdqLine($"{line}");
            (bus.GlitchRate, bus.TransferTime) = (0.01, TimeSpan.FromMilliseconds(4));
            for (var slot = 0; slot < 8; slot++)
            {
                var cell = new ModelCell(clock, charge: 0.1 + 0.8 * random.NextDouble());
                cell.Follow(new Routine(0.2 + 2 * random.NextDouble(), 0.5 + random.NextDouble(), Hours(3 * random.NextDouble())));
                rig.AddBay($"{line}-{slot}", bus, slot % 2 == 0 ? "bq26220" : "bq2019").Insert(cell);
            }
        }

        await using var station = await VirtualStation.StartAsync(rig, options => options.Timers.Presence = Minutes(1));
        var (trace, kills, totals) = (default(HashCode), 0, new Dictionary<string, (double In, double Out)>());
        station.Updated += update =>
        {
            var (pack, before) = (update.Pack, totals.GetValueOrDefault(update.Pack.Id));
            Assert.True(pack.ChargedAh >= before.In && pack.DischargedAh >= before.Out, "A total fell.");
            totals[pack.Id] = (pack.ChargedAh, pack.DischargedAh);
            trace.Add((pack.Id, pack.MeasuredAt, pack.SocPercent, pack.Stale));
        };

        var bays = rig.Bays.ToList();
        for (; clock.Elapsed.TotalDays < days; kills++)
        {
            station.Run(Seconds(random.Next(120, 1200)));
            var bay = bays[random.Next(bays.Count)];
            var path = random.Next(5) switch
            {
                0 => $"bus-{bay.Options.Bus}",
                1 or 2 => $"bus-{bay.Options.Bus}/bay-{bay.Name}",
                _ => $"packs/pack-{((SimulatedMonitor)bay.Chip!).Id}",
            };
            KillInMidPoll(rig.Buses.Single(bus => bus.Name == bay.Options.Bus), station, path, random.Next(400));
        }

        bays.ForEach(bay => ((ModelCell)bay.Chip!.Cell).Rest());
        station.Run(Minutes(10));
        Assert.Equal(64, totals.Count);
        var worstAh = bays.Zip(station.Packs, (bay, pack) =>
            Math.Max(Math.Abs(pack.ChargedAh - bay.Chip!.CountedChargeAh), Math.Abs(pack.DischargedAh - bay.Chip.CountedDischargeAh))).Max();
        return new Outcome(worstAh / Bench.CountAh, rig.Buses.Sum(bus => bus.Glitches), kills, trace.ToHashCode());
    }

    private static void KillInMidPoll(SimulatedBus bus, VirtualStation station, string path, int transfers) => bus.BeforeTransfer += _ =>
    {
        if (transfers-- != 0)
            return;
        station.Kill(path);
        bus.BeforeTransfer = null;
    };

    private sealed record Outcome(double WorstCounts, long Glitches, int Kills, int Trace);
}
