using GaugeActors.Benchmarks.Demo;
using GaugeActors.Cli.Demo;
using GaugeActors.Simulation;
using GaugeActors.Web;
using GaugeActors.Web.Monitoring;

namespace GaugeActors.Tests.Demo;

/// <summary>The demo of a plain <c>run</c>. Times are the viewer's seconds, at the default speed.</summary>
public sealed class SwapStationTests
{
    [Fact]
    public async Task The_first_minute_shows_a_swap_a_learned_health_and_a_stopped_charger_and_the_figures_hold_as_packs_return()
    {
        await using var demo = await VirtualDemo.StartAsync();
        var (score, cycles) = (new DemoScore(demo), new Dictionary<string, int>());
        demo.Station.Updated += update => cycles.TryAdd(update.Pack.Id, update.Pack.CycleCount);
        demo.Watch(0.1);
        Assert.Equal(12, demo.Station.Packs.Count(pack => pack is { Stale: false, RemainingWh: not null }));
        Assert.All(demo.Station.Packs, pack => Assert.Null(HealthFigure.Of(pack)));
        Assert.Matches(@"^1?\d % charged; 80 % is needed$", PackIn(demo, "B1").WhyNotReady);

        // The rest of the minute is left for the process to start in.
        demo.Watch(30);
        Assert.Equal(10, demo.PackIn("B2")!.Cell.CurrentA, 3.5);
        demo.Watch(15);
        Assert.Contains(demo.Activity, activity => activity.Text.StartsWith("Swap 1 done: into A3", StringComparison.Ordinal));
        Assert.Contains(demo.Activity, activity => activity.Text.StartsWith("B1: Learned a health of", StringComparison.Ordinal));
        Assert.Equal("B2: Charging stopped. The pack reports that it is too hot.", Assert.Single(demo.Activity, activity => activity.Kind == ActivityKind.Charging).Text);
        Assert.Equal(0, demo.PackIn("B2")!.Cell.CurrentA);
        Assert.Equal(9, Assert.Single(demo.Station.Packs, pack => pack.WeakCell is not null).WeakCell!.Number);

        for (var second = 45; second < 130; second++)
        {
            demo.Watch(1);
            Assert.InRange(demo.Station.Packs.Count(pack => pack.IsReady), 2, 12);
            Assert.DoesNotContain(demo.Demo.Packs.All, pack => pack is { Bay: not null, Cell.CurrentA: < 0 });
        }

        Assert.All(demo.Swaps, swap => Assert.Equal((SwapState.Completed, 0), (swap.State, swap.Notes.Count)));
        Assert.Contains(demo.Station.Packs, pack => pack.CellVoltagesV is not null && pack.CycleCount > cycles[pack.Id]);
        Assert.Equal([PullReason.FadedCapacity], PackIn(demo, "A2").Flags);
        Assert.InRange(score.Charge.Mean, 0, 1.5);
        Assert.InRange(score.Health.Mean, 0, 4);
        Assert.All([score.Charge, score.Health, score.FullCharge, score.EnergyIn, score.EnergyOut], errors => Assert.InRange(errors.CoveredShare, 0.9, 1));
    }

    [Fact]
    public async Task A_rider_makes_way_for_a_viewers_swap_and_none_comes_while_the_customer_is_off()
    {
        await using var demo = await VirtualDemo.StartAsync(configure: PollSeldom);
        demo.Watch(19);
        Assert.Throws<GaugeRefusedException>(() => demo.Station.Ask<SwapStatus>(new RequestSwap("too-soon")));

        var way = demo.Demo.MakeWayAsync(CancellationToken.None);
        demo.Watch(2);
        Assert.Single(demo.Swaps);
        await way.WaitAsync(TimeSpan.FromSeconds(30));
        demo.Station.Ask<SwapStatus>(new RequestSwap("mine") { Packs = 2 });
        demo.Watch(8);
        Assert.Equal(("mine", SwapState.Completed), (demo.Swaps[^1].Id, demo.Swaps[^1].State));

        demo.Demo.Customer = new CustomerBehaviour(Acts: false);
        demo.Watch(40);
        Assert.Equal((2, 12), (demo.Swaps.Count, demo.Station.Packs.Count));
    }

    [Fact]
    public async Task After_a_restart_in_the_middle_of_a_swap_it_is_finished_and_the_packs_are_as_they_were()
    {
        using var folder = new TempFolder();
        var clock = new VirtualClock();
        IReadOnlyList<PackStatus> before;
        await using (var first = await VirtualDemo.StartAsync(folder.Path, clock, PollSeldom))
        {
            first.Watch(1);
            first.Station.Ask<SwapStatus>(new RequestSwap("cut-short"));
            first.Watch(4);
            before = first.Station.Packs;
        }

        await using var again = await VirtualDemo.StartAsync(folder.Path, new VirtualClock(clock.GetUtcNow()), PollSeldom);
        again.Watch(0.2);
        Assert.Equal(13, before.Count);
        Assert.Equal(before.Select(pack => (pack.Id, pack.Bay)), again.Station.Packs.Select(pack => (pack.Id, pack.Bay)));
        Assert.All(before.Zip(again.Station.Packs), pair => Assert.Equal(pair.Item1.SocPercent!.Value, pair.Item2.SocPercent!.Value, 1.0));
        again.Watch(5);
        Assert.Equal((SwapState.Completed, 12), (Assert.Single(again.Swaps).State, again.Station.Packs.Count));
    }

    [Fact]
    public void A_pack_that_is_pulled_by_hand_comes_back_before_any_riders()
    {
        using var demo = new SwapStation(DemoTime.At(1), folder: null);
        var pulled = demo.Rig.Bays.First().Chip;

        Assert.Equal([true, false, false, false], [demo.Pull("A1"), demo.Pull("A1"), demo.Insert("A2"), demo.Insert("nowhere")]);
        Assert.True(demo.Insert("A3"));

        Assert.Same(pulled, demo.Rig.Bays.Single(bay => bay.Name == "A3").Chip);
    }

    [Theory]
    [InlineData("")]
    [InlineData("[0.5, 0.25]")]
    [InlineData("[null]")]
    [InlineData("[{}]")]
    [InlineData("""[{"Serial": 1, "Chip": "pace", "Bay": "A1", "Charge": 0.5, "Cycles": 3}]""")]
    [InlineData("""[{"Serial": 1, "Chip": "pace", "Bay": "B1", "Charge": -4, "Cycles": 3}]""")]
    public void With_a_damaged_file_the_packs_start_afresh(string json)
    {
        using var folder = new TempFolder();
        folder.Write("simulated-packs.json", json);

        using var demo = new SwapStation(DemoTime.At(1), folder.Path);

        Assert.Equal(12, demo.Rig.Bays.Count(bay => bay.Chip is not null));
    }

    // Most of a run's time goes on polling.
    private static void PollSeldom(GaugeActorsOptions options) => options.Timers.Presence = TimeSpan.FromSeconds(8);

    private static PackStatus PackIn(VirtualDemo demo, string bay) => demo.Station.Packs.Single(pack => pack.Bay == bay);
}
