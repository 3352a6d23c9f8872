using GaugeActors.Gauging;
using GaugeActors.Gauging.Counting;

namespace GaugeActors.Tests.Gauging;

public class CountingMarginTests
{
    private static readonly Gauge Gauge = new(GaugeRun.Plain);

    [Fact]
    public void The_margin_covers_a_worn_pack_before_learning_while_the_step_limit_holds_it_back_and_after()
    {
        var run = new GaugeRun(GaugeRun.Plain).ToFull();
        for (var cycle = 0; cycle < 4; cycle++)
        {
            Assert.InRange(Math.Abs(run.Estimate.FullAh - 1.55), 0, run.Estimate.FullMarginAh!.Value);
            run = run.ToEmpty(1.55).ToFull();
        }

        Assert.InRange(run.Estimate.FullMarginAh!.Value, 0.02, 0.1);
    }

    [Fact]
    public void Time_away_widens_the_margin_and_the_return_keeps_it()
    {
        var learned = new GaugeRun(GaugeRun.Plain).ToFull().ToEmpty(1.9).State;
        var back = Gauge.Update(Gauge.Forget(Gauge.Away(learned, Hours(24 * 30))), new Sample { VoltageV = 3.7 }).State.Estimate!;
        Assert.Equal(1.9, back.CapacityAh, 6);
        Assert.Equal(learned.Estimate!.FullMarginAh!.Value + 0.12, back.FullMarginAh!.Value, 6);
    }

    [Theory]
    [InlineData(2.0, 5, 1.9)]
    [InlineData(1.95, 0, 1.9)]
    [InlineData(1.7, 5, 1.7)]
    public void A_record_in_the_pack_replaces_a_learned_capacity_only_if_it_is_newer_and_was_learned_too(double recordAh, int cycles, double keptAh)
    {
        var learned = new GaugeRun(GaugeRun.Plain).ToFull().ToEmpty(1.9).State;
        var adopted = Gauge.Adopt(learned, new SavedVariables { CapacityAh = recordAh, RemainingAh = recordAh - 0.5, CycleCount = cycles });
        Assert.Equal(keptAh, adopted.Count.CapacityAh, 6);
        Assert.Equal(0.5, adopted.Count.DepthAh, 6);
    }

    [Fact]
    public void Full_charge_is_stated_for_the_cells_load_whatever_was_last_drawn()
    {
        var run = new GaugeRun(GaugeRun.Plain with { LoadLossPercent = 5, LoadA = 4 }).ToFull().Flow(-0.2, 60);
        Assert.Equal(1.8, run.Estimate.FullAh, 6);
        Assert.Equal(1.79 / 0.2 * 3600, run.Estimate.SecondsToEmpty!.Value, 1.0);
    }

    [Fact]
    public void The_wait_is_a_plain_sum_until_the_taper_and_longer_within_it()
    {
        double To(double missingAh) => Taper.Seconds(GaugeRun.Plain, fromAh: 1.5, missingAh, chargeA: 1, voltageV: 3.7);
        Assert.Equal(3600, To(0.5), 6);
        Assert.InRange(To(0.1), 1.4 * 3600 + 60, To(0) - 600);
    }
}
