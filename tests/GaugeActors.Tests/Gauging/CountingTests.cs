using CsCheck;
using GaugeActors.Gauging;

namespace GaugeActors.Tests.Gauging;

public class CountingTests
{
    [Fact]
    public void With_no_history_it_starts_from_the_resting_voltage_and_admits_doubt()
    {
        var run = new GaugeRun(volts: 3.71).Flow(0, 1, 3.71);
        Assert.InRange(run.Estimate.SocPercent, 45, 55);
        Assert.InRange(run.Estimate.SocMarginAh!.Value, 0.1, 0.3);

        // Half of a capacity that may be 30 % out is missing.
        Assert.InRange(run.Estimate.DepthMarginAh, 0.3, 0.4);
    }

    [Fact]
    public void A_first_voltage_that_turns_out_to_be_under_load_gets_a_much_wider_margin() =>
        Assert.True(new GaugeRun().Flow(-2, 1).Estimate.DepthMarginAh >= 0.8);

    [Fact]
    public void On_the_flat_of_an_LFP_curve_the_margin_is_wide() =>
        Assert.True(new GaugeRun(GaugeRun.Plain with { FullVoltage = 3.6, EmptyVoltage = 2.5 }, 3.3).Estimate.DepthMarginAh > 0.6);

    [Fact]
    public void With_no_voltage_and_no_memory_the_charge_is_unknown_until_the_charger_says_full()
    {
        var run = new GaugeRun(volts: null);
        Assert.Null(run.State.Estimate);
        run.Take(run.Gauge.Update(run.State, new Sample { ChargerSaysFull = true }));
        Assert.Equal(100, run.Estimate.SocPercent);
    }

    [Fact]
    public void Saved_variables_beat_the_voltage_unless_no_load_could_explain_the_difference()
    {
        var saved = new SavedVariables { CapacityAh = 1.8, RemainingAh = 1.35, CycleCount = 41 };
        var run = new GaugeRun(saved: saved);
        Assert.Equal((75, 41), (Math.Round(run.Estimate.SocPercent, 6), run.State.CycleCount));
        Assert.InRange(new GaugeRun(volts: 3.2, saved: saved).Estimate.SocPercent, 0, 5);
    }

    [Fact]
    public void A_discharge_gives_current_remaining_charge_and_run_times()
    {
        var run = new GaugeRun().ToFull().Flow(-0.5, 60);
        Assert.Equal(-0.5, run.State.CurrentA!.Value, 9);
        Assert.Equal(1.5, run.Estimate.RemainingAh, 9);
        Assert.Equal(75, run.Estimate.SocPercent, 6);
        Assert.Equal(3 * 3600, run.Estimate.SecondsToEmpty!.Value, 3);
        Assert.Null(run.Estimate.SecondsToFull);
        Assert.Equal(150, run.Gauge.AtLoad(run.State, 0.01)!.Value.RunTime.TotalHours, 6);
    }

    [Fact]
    public void A_charge_gives_time_to_full_and_is_credited_at_the_cells_efficiency()
    {
        var run = new GaugeRun(GaugeRun.Plain with { ChargeEfficiency = 0.9 }).ToFull().Flow(-1, 60).Flow(1, 30);
        Assert.Equal(1.45, run.Estimate.RemainingAh, 9);
        Assert.InRange(run.Estimate.SecondsToFull!.Value / (0.55 / 0.9 * 3600), 1.2, 2.5);
        Assert.Null(run.Estimate.SecondsToEmpty);
    }

    [Fact]
    public void Cold_and_load_hide_charge_without_losing_it()
    {
        var run = new GaugeRun(GaugeRun.Plain with { ColdLossPercent = 5, LoadLossPercent = 2 }).ToFull();
        run.TemperatureC = 0;
        run.Flow(-2, 30);
        Assert.Equal(2 * 0.88, run.Estimate.FullAh, 6);
        Assert.Equal(1 - 2 * 0.12, run.Estimate.RemainingAh, 6);

        run.TemperatureC = 25;
        Assert.Equal(1 - 2 * 0.02, run.Flow(0, 1).Estimate.RemainingAh, 6);
    }

    [Fact]
    public void Shallow_cycles_add_up_across_full_charges()
    {
        var run = new GaugeRun();
        for (var cycle = 0; cycle < 7; cycle++)
            run.ToFull().Flow(-1, 30);
        Assert.Equal(2, run.State.CycleCount);
    }

    [Fact]
    public void The_highest_temperature_is_kept()
    {
        var run = new GaugeRun { TemperatureC = 48 }.Flow(0, 1);
        run.TemperatureC = 20;
        Assert.Equal(48, run.Flow(0, 1).State.MaxTemperatureC);
    }

    [Fact]
    public void A_coarse_counter_polled_each_second_still_gives_a_steady_current()
    {
        const double Count = 0.0006;
        var run = new GaugeRun();
        for (var second = 1; second <= 1200; second++)
        {
            var counts = Math.Floor(second * 0.2 / 3600 / Count) - Math.Floor((second - 1) * 0.2 / 3600 / Count);
            run.Take(run.Gauge.Update(run.State, new Sample { Elapsed = Seconds(1), DischargedAh = counts * Count, ResolutionAh = Count }));
            if (second > 120)
                Assert.InRange(run.State.CurrentA!.Value, -0.23, -0.17);
        }
    }

    [Fact]
    public void Self_discharge_follows_the_flowcharts_example_without_its_truncation()
    {
        // 6554 counts left, 24 SCR counts, 5 counts to a step. The flowchart's integers give 58, or 48 in its own order.
        var cell = GaugeRun.Plain with { CapacityAh = 6554, SelfDischargePercentPerDay = 4.6875 / 5 };
        var run = new GaugeRun(cell).ToFull();
        run.Take(run.Gauge.SelfDischarge(run.State, hours: 24));
        Assert.Equal(61.2, 6554 - run.Estimate.RemainingAh, 1);
    }

    [Theory]
    [InlineData(-5, 3)]
    [InlineData(25, 24)]
    [InlineData(45, 96)]
    public void A_day_of_self_discharge_doubles_with_each_ten_degrees(double celsius, double hours) =>
        Assert.Equal(hours, 24 * Gauge.SelfDischargeWeight(celsius), 9);

    [Fact]
    public void The_sense_resistor_rules_give_the_notes_figures()
    {
        Assert.Equal(625, SenseResistor.LargestMilliohms(125, 0.2), 9);
        Assert.Equal([0.001, 0.0005, 0.000_025], new double[] { 10, 20, 400 }.Select(r => Math.Round(SenseResistor.OffsetCurrentA(10, r), 9)));
        Assert.Equal(0.5, SenseResistor.PowerW(5, 20), 9);
    }

    [Fact]
    public void Whatever_the_samples_the_estimate_stays_within_its_bounds() =>
        Gen.Select(Gen.Double[-6, 6], Gen.Double[0, 900], Gen.Double[2.5, 4.3]).Array[1, 200].Sample(
            steps =>
            {
                var run = new GaugeRun(GaugeRun.Plain with { ColdLossPercent = 5, LoadLossPercent = 2 });
                foreach (var (amps, seconds, volts) in steps)
                {
                    var estimate = run.Step(amps, seconds, volts).Estimate;
                    Assert.InRange(estimate.SocPercent, 0, 100.000_001);
                    Assert.InRange(estimate.DepthMarginAh, 0.001, 10);
                }
            },
            seed: "0000000000a1",
            iter: 200,
            threads: 1);
}
