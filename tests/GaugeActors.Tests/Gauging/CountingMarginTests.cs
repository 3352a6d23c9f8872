using GaugeActors.Gauging;
using GaugeActors.Gauging.Counting;
using Xunit.Abstractions;

namespace GaugeActors.Tests.Gauging;

public class CountingMarginTests(ITestOutputHelper output)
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

    [Theory]
    [InlineData("full")]
    [InlineData("rest, then a discharge")]
    [InlineData("rest, then a charge")]
    public void Every_margin_covers_a_capacity_that_is_not_learned_yet_from(string start)
    {
        var (random, rows, covered) = (new Random(18), 0, new int[3]);
        for (var pack = 0; pack < 100; pack++)
        {
            var (trueAh, share) = (2 * (0.7 + 0.35 * random.NextDouble()), start == "full" ? 1 : 0.1 + 0.85 * random.NextDouble());
            var restingV = RestingCurve.Voltage(GaugeRun.Plain, share) + 0.06 * (random.NextDouble() - 0.5);
            var run = start == "full" ? new GaugeRun().ToFull() : new GaugeRun(volts: restingV).Flow(0, 1, restingV);
            for (var amps = start.EndsWith("a charge", StringComparison.Ordinal) ? 1 : -1; share is > 0 and <= 1; share += amps / 30.0 / trueAh, run.Flow(amps, 2), rows++)
            {
                var estimate = run.Estimate;
                covered[0] += Math.Abs(estimate.SocPercent / 100 - share) * estimate.FullAh <= estimate.SocMarginAh ? 1 : 0;
                covered[1] += Math.Abs(estimate.DepthAh - (1 - share) * trueAh) <= estimate.DepthMarginAh ? 1 : 0;
                covered[2] += Math.Abs(estimate.FullAh - trueAh) <= estimate.FullMarginAh ? 1 : 0;
            }
        }

        output.WriteLine($"State of charge, depth and full charge were covered in {string.Join(", ", covered.Select(count => $"{100.0 * count / rows:F1} %"))} of {rows} rows.");
        Assert.All(covered, count => Assert.InRange(count, 0.95 * rows, rows));
    }

    [Fact]
    public void A_fall_to_empty_lies_within_the_margin_which_narrows_once_the_capacity_is_learned()
    {
        static double MarginPercent(GaugeRun run) => 100 * run.Estimate.SocMarginAh!.Value / run.Estimate.FullAh;
        var run = new GaugeRun().ToFull();
        Assert.InRange(MarginPercent(run), 0.5, 1.5);

        run.Flow(-1, 1.72 * 60);
        Assert.Equal(14, run.Estimate.SocPercent, 6);
        Assert.InRange(MarginPercent(run), 14, 15);

        run.ToEmpty(0.1).ToFull().Flow(-1, 1.56 * 60);
        Assert.Equal(14, run.Estimate.SocPercent, 0);
        Assert.InRange(MarginPercent(run), 2, 4);
    }

    [Fact]
    public void A_pack_charged_from_a_resting_start_is_sure_enough_to_hand_out_before_it_is_full()
    {
        var run = new GaugeRun(volts: 3.5).Flow(0, 1, 3.5).Flow(1, 75);
        Assert.InRange(run.Estimate.SocPercent, 80, 85);
        Assert.InRange(100 * run.Estimate.SocMarginAh!.Value / run.Estimate.FullAh, 15, 25);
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
