using GaugeActors.Gauging;

namespace GaugeActors.Tests.Gauging;

public class LearningTests
{
    [Fact]
    public void A_discharge_from_full_to_empty_teaches_the_charge_delivered_down_to_the_empty_voltage() =>
        Assert.Equal(1.9, new GaugeRun().ToFull().ToEmpty(1.9).Estimate.CapacityAh, 6);

    [Fact]
    public void A_pack_larger_than_its_design_is_learned_too() => Assert.Equal(2.1, new GaugeRun().ToFull().ToEmpty(2.1).Estimate.CapacityAh, 6);

    [Fact]
    public void Each_step_is_limited_from_the_last_value_so_a_worn_pack_is_reached_in_the_end()
    {
        var run = new GaugeRun();
        Assert.Equal([1.8, 1.6, 1.4, 1.3], Enumerable.Range(0, 4).Select(_ => Math.Round(run.ToFull().ToEmpty(1.3).Estimate.CapacityAh, 6)));
    }

    [Fact]
    public void Compensation_is_not_applied_twice_to_a_learned_capacity() =>
        Assert.Equal(1.9, new GaugeRun(GaugeRun.Plain with { LoadLossPercent = 8 }).ToFull().ToEmpty(1.9).Estimate.FullAh, 6);

    [Fact]
    public void A_little_charge_from_braking_does_not_spoil_it() =>
        Assert.Equal(1.9, new GaugeRun().ToFull().Flow(-1, 60).Flow(1, 1).Flow(-1, 1).ToEmpty(0.9).Estimate.CapacityAh, 6);

    [Fact]
    public void A_discharge_that_did_not_start_from_full_says_so() => AssertSkipped(new GaugeRun().ToEmpty(0.8), "did not start from full");

    [Fact]
    public void A_cold_discharge_says_so()
    {
        var run = new GaugeRun().ToFull();
        run.TemperatureC = 9;
        run.Flow(-1, 1).TemperatureC = 25;
        AssertSkipped(run.ToEmpty(1.8), "colder than 10 °C");
    }

    [Fact]
    public void A_discharge_broken_by_a_charge_says_so() => AssertSkipped(new GaugeRun().ToFull().Flow(-1, 60).Flow(1, 10).ToEmpty(1), "charged part-way");

    [Fact]
    public void A_discharge_with_much_self_discharge_says_so()
    {
        var run = new GaugeRun().ToFull();
        AssertSkipped(run.Take(run.Gauge.SelfDischarge(run.State, hours: 24 * 300)).ToEmpty(1.6), "self-discharge");
    }

    [Fact]
    public void A_discharge_with_uncounted_charge_says_so()
    {
        var run = new GaugeRun().ToFull();
        AssertSkipped(run.Take(run.Gauge.Update(run.State, new Sample { UncountedAh = 0.01 })).ToEmpty(1.8), "not counted");
    }

    [Fact]
    public void A_discharge_saved_by_one_host_is_finished_by_another()
    {
        var saved = Gauge.Save(new GaugeRun().ToFull().Flow(-1, 60).State);
        Assert.Equal(1.9, new GaugeRun(saved: saved).ToEmpty(0.9).Estimate.CapacityAh, 6);
    }

    private static void AssertSkipped(GaugeRun run, string reason)
    {
        Assert.Equal(2, run.Estimate.CapacityAh);
        Assert.Contains(reason, run.Findings.Single(finding => finding.Kind == FindingKind.LearningSkipped).Reason);
    }
}
