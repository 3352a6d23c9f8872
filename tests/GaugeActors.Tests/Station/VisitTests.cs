using GaugeActors.Events;
using GaugeActors.Storage;

namespace GaugeActors.Tests.Station;

public class VisitTests
{
    [Fact]
    public async Task The_margin_grows_while_a_pack_is_away_also_over_a_restart_and_is_the_gauges_own_at_its_return()
    {
        await using var swap = await new SwapBench().StartAsync();
        swap.ChargeTo(0.8);
        var leftAh = swap.Pack.FullMarginAh!.Value;
        swap.Leave();
        await swap.RestartAsync(down: Hours(24 * 40));
        var awayAh = swap.Pack.FullMarginAh!.Value;
        Assert.Equal(leftAh + 0.16, awayAh, 0.01);

        swap.Return();
        Assert.Equal(awayAh, swap.Pack.FullMarginAh!.Value, 0.011);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(90)]
    public async Task A_restart_between_visits_loses_nothing_that_the_model_learned(int minutesAtRest)
    {
        await using var swap = await new SwapBench(SimulatedLogs.Profile.Cell).StartAsync();
        byte[] GaugeState() => GaugeSerializer.Write(new LearningImported { Gauge = swap.Station.Ask<PackExport>(new ExportPack(SwapBench.Id)).Open().Learning!.Gauge });
        swap.Cell.Fade(0.85, 1.4);
        swap.ChargeTo(0.85);

        // A resting pack's readings are not worth storing, yet the gauge learns from them.
        swap.Cell.Rest();
        swap.Station.Run(Minutes(minutesAtRest));
        var (left, capacityAh) = (GaugeState(), swap.Pack.CapacityAh!.Value);
        swap.Leave();
        await swap.RestartAsync(down: Hours(1));
        Assert.Equal(left, GaugeState());

        swap.Return();
        Assert.Equal(capacityAh, swap.Pack.CapacityAh!.Value, 0.02);
    }

    [Fact]
    public async Task Time_to_ready_is_given_while_charging_and_comes_true()
    {
        await using var swap = await new SwapBench().StartAsync();
        Assert.Null(swap.Pack.SecondsToReady);
        swap.ChargeTo(0.35);
        var (foreseen, toFull) = (swap.Pack.SecondsToReady!.Value, swap.Pack.SecondsToFull!.Value);
        Assert.InRange(foreseen, 1800, toFull - 1800);

        swap.Station.Run(Seconds(foreseen - 120));
        Assert.InRange(swap.Pack.SecondsToReady!.Value, 1, 240);
        swap.Station.Run(Minutes(5));
        Assert.Equal((0, true), (swap.Pack.SecondsToReady, swap.Pack.SocPercent >= 80));
    }

    [Fact]
    public async Task The_report_has_each_visit_with_the_latest_last_and_an_export_carries_them()
    {
        await using var swap = await new SwapBench(SimulatedLogs.Profile.Cell).StartAsync();
        for (var visit = 0; visit < 2; visit++)
        {
            swap.ChargeTo(0.7);
            swap.Leave(capacityLoss: 0.05);
            swap.Return();
        }

        swap.ChargeTo(0.6);
        await swap.RestartAsync(down: Minutes(1));
        var visits = swap.Report.Visits;
        Assert.Equal(3, visits.Count);
        Assert.Equal(swap.Pack.CapacityAh!.Value, visits[^1].CapacityAh, 1e-6);

        await using var other = await new SwapBench(SimulatedLogs.Profile.Cell).StartAsync();
        other.Station.Ask<PackAnswer>(new ImportPack(swap.Station.Ask<PackExport>(new ExportPack(SwapBench.Id))));
        Assert.All(visits, visit => Assert.Contains(visit, other.Report.Visits));
    }

    [Fact]
    public void Of_many_visits_a_bounded_number_are_kept_from_the_whole_life()
    {
        var kept = Enumerable.Range(0, 1000).Aggregate(Array.Empty<VisitSummary>(), (visits, day) => VisitSummary.Merge(visits, [new() { UnixSeconds = day * 86_400L }]));
        Assert.Equal((120, 0, 999 * 86_400L), (kept.Length, kept[0].UnixSeconds, kept[^1].UnixSeconds));
        Assert.InRange(kept.Zip(kept[1..], (one, next) => (next.At - one.At).TotalDays).Max(), 1, 20);
    }
}
