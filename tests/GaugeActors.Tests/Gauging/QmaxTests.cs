using GaugeActors.Gauging;

namespace GaugeActors.Tests.Gauging;

public class QmaxTests
{
    [Fact]
    public void Two_relaxed_readings_far_enough_apart_teach_Qmax()
    {
        var run = Worn(0.9).Rest(30).Draw(1, 56).Rest(40);
        Assert.Equal(2, run.Findings(FindingKind.RestReading).Count);
        Assert.StartsWith("Qmax", Assert.Single(run.Findings(FindingKind.CapacityLearned)).Reason);
        Assert.Equal(93, run.Estimate.CapacityHealthPercent, 1.5);
    }

    [Fact]
    public void Readings_under_37_percent_apart_teach_nothing() =>
        Assert.Empty(Worn(0.9).Rest(30).Draw(1, 36).Rest(40).Findings(FindingKind.CapacityLearned));

    [Theory]
    [InlineData(8)]
    [InlineData(43)]
    public void A_reading_too_cold_or_too_hot_teaches_nothing(double celsius)
    {
        var run = Worn(0.9).Rest(30).Draw(1, 56);
        run.Cell.SetTemperature(celsius);
        AssertSkipped(run.Rest(60), $"{celsius} °C");
    }

    [Fact]
    public void A_reset_between_the_readings_teaches_nothing()
    {
        var run = Worn(0.9).Rest(30);
        AssertSkipped(run.Take(run.Gauge.Update(run.State, new Sample { UncountedAh = 0.01 })).Draw(1, 56).Rest(40), "count was broken");
    }

    [Fact]
    public void A_reading_on_the_flat_of_an_LFP_curve_teaches_nothing()
    {
        var run = new GaugeRun(CellProfile.Shipped("a123-lfp")!.Cell, volts: 3.3).Flow(0, 30, 3.3);
        Assert.Contains("flat", run.Findings.Single(finding => finding.Kind == FindingKind.LearningSkipped).Reason);
    }

    [Fact]
    public void Fast_Qmax_needs_no_rest_after_a_charge_or_a_discharge()
    {
        var run = Worn(0.2).Rest(30).Charge(1, 115);
        Assert.All(run.Findings(FindingKind.CapacityLearned), finding => Assert.StartsWith("A charge of", finding.Reason));
        Assert.Equal(93, run.Estimate.CapacityHealthPercent, 3.0);
        while (!run.State.IsEmpty)
            run.Draw(0.5, 1);
        Assert.StartsWith("Fast Qmax", run.Findings(FindingKind.CapacityLearned)[^1].Reason);
        Assert.Equal(93, run.Estimate.CapacityHealthPercent, 1.5);
    }

    [Fact]
    public void A_cell_that_loses_a_fifth_and_doubles_its_resistance_is_tracked_on_partial_cycles_alone()
    {
        const int Cycles = 40;
        var run = new ModelRun(0.8);
        for (var cycle = 1; cycle <= Cycles; cycle++)
        {
            run.Cell.Fade(1 - 0.2 * cycle / Cycles, 1 + (double)cycle / Cycles);
            while (run.Cell.Charge > 0.3)
                run.Drive(1);
            for (run.Rest(45).Cell.StartCharge(0.6); run.Cell.Charge < 0.8;)
                run.Pass(1);
            Assert.Equal(100 - 20.0 * cycle / Cycles, run.Rest(45).Estimate.CapacityHealthPercent, 3.0);
        }

        Assert.DoesNotContain(run.Steps, step => step.State.IsFull || step.State.IsEmpty);
        Assert.Equal(2, 100 / run.Estimate.ResistanceHealthPercent!.Value, 0.06);

        var (foreseen, depth) = (run.Gauge.AtLoad(run.State, 2)!.Value.RemainingAh, run.Cell.DepthAh);
        while (run.Cell.VoltageV > 3)
            run.Draw(2, 1 / 6.0);
        Assert.Equal(run.Cell.DepthAh - depth, foreseen, 0.03 * 1.6);
    }

    [Fact]
    public void A_pack_that_is_worn_when_first_met_is_learned_within_a_few_cycles()
    {
        var run = new ModelRun(0.85, prepare: cell => cell.Fade(0.8, 2));
        for (var cycle = 0; cycle < 2; cycle++)
            run.Rest(45).Drive(60).Rest(45).Charge(0.8, 60);
        Assert.Equal(80, run.Rest(45).Estimate.CapacityHealthPercent, 2.4);
        Assert.Empty(run.Findings(FindingKind.NoProfileFits));
    }

    private static ModelRun Worn(double charge) => new(charge, prepare: cell => cell.Fade(0.93));

    private static void AssertSkipped(ModelRun run, string reason)
    {
        Assert.Empty(run.Findings(FindingKind.CapacityLearned));
        Assert.Contains(reason, Assert.Single(run.Findings(FindingKind.LearningSkipped)).Reason);
    }
}
