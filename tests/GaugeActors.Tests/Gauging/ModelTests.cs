using CsCheck;
using GaugeActors.Gauging;

namespace GaugeActors.Tests.Gauging;

public class ModelTests
{
    private static Cell Design => SimulatedLogs.Profile.Cell;

    [Theory]
    [InlineData(0.95)]
    [InlineData(0.6)]
    [InlineData(0.15)]
    public void A_resting_pack_is_placed_by_its_first_reading(double charge)
    {
        // One reading can't tell a long rest from a short one, which costs most where the curve is flattest.
        var run = new ModelRun(charge);
        Assert.InRange(Math.Abs(run.Error), 0, Math.Min(1.5, 100 * run.Estimate.DepthMarginAh / Design.CapacityAh));
    }

    [Theory]
    [InlineData(1, 2, 25)]
    [InlineData(4, 6, 25)]
    [InlineData(1, 2, 8)]
    public void A_pack_met_under_load_is_found_without_a_rest_and_within_its_margin(int series, double capacityAh, double celsius)
    {
        var design = Design with { Series = series, CapacityAh = capacityAh };
        var run = new ModelRun(0.8, design, firstLoadA: capacityAh / 2, cell => cell.SetTemperature(celsius)).Drive(20);
        Assert.InRange(run.Error, -0.7, 0.7);
        Assert.InRange(100 * run.Estimate.DepthMarginAh / capacityAh, Math.Abs(run.Error), 3);
        Assert.Equal(run.Cell.VoltageV, run.Estimate.ModelVoltageV!.Value, 0.01 * series);
    }

    [Fact]
    public void The_sensors_offset_is_learned_and_a_day_of_it_moves_no_charge()
    {
        var run = new ModelRun(0.7) { OffsetA = -0.012 }.Rest(24 * 60);
        Assert.Equal(-0.012, run.Estimate.SensorOffsetA!.Value, 0.001);
        Assert.InRange(run.Error, -1, 1);
    }

    [Fact]
    public void A_real_standby_load_is_not_taken_for_an_offset()
    {
        var run = new ModelRun(0.9);
        run.Cell.Draw(0.012);
        Assert.InRange(run.Pass(48 * 60, stepSeconds: 60).Error, -1.5, 1.5);
    }

    [Fact]
    public void In_a_drive_the_charge_shown_only_falls_in_small_steps_and_reaches_zero_at_empty()
    {
        var run = new ModelRun(0.993).Drive(600);
        var shown = run.Steps.Select(step => step.State.Estimate!.SocPercent).ToList();
        Assert.All(shown.Zip(shown.Skip(1), (before, after) => before - after).SkipLast(1), fall => Assert.InRange(fall, -1e-9, 1.5));
        Assert.Equal((true, 0), (run.State.IsEmpty, shown[^1]));
        Assert.InRange(shown[^2], 0, 2);
    }

    [Theory]
    [InlineData(0.4, 25)]
    [InlineData(3, 25)]
    [InlineData(3, 5)]
    public void The_charge_energy_and_time_foreseen_at_a_stated_load_are_delivered(double amps, double celsius)
    {
        var run = new ModelRun(0.8, prepare: cell => cell.SetTemperature(celsius)).Drive(10);
        var foreseen = run.Gauge.AtLoad(run.State, amps)!.Value;
        var (hours, wh) = (0.0, 0.0);
        for (; run.Draw(amps, 1 / 6.0).Cell.VoltageV > 3; hours += 1 / 360.0)
            wh += run.Cell.VoltageV * amps / 360;

        Assert.Equal(hours * amps, foreseen.RemainingAh, 0.03);
        Assert.Equal(hours, foreseen.RunTime.TotalHours, 0.03 * hours);
        Assert.Equal(wh, foreseen.RemainingWh, 0.03 * wh);
    }

    [Fact]
    public void Time_to_full_allows_for_the_taper()
    {
        var run = new ModelRun(0.5).Charge(1, 5);
        var (foreseen, plainSum) = (run.Estimate.SecondsToFull!.Value / 60, 60 * run.Estimate.DepthAh);
        var minutes = 0;
        for (; !run.State.IsFull; minutes++)
            run.Pass(1);

        Assert.Equal(minutes, foreseen, 0.1 * minutes);
        Assert.True(minutes > 1.15 * plainSum, $"{minutes} minutes against {plainSum}");
    }

    [Fact]
    public void The_low_levels_come_once_each_under_pulses_and_clear_on_charge()
    {
        var run = new ModelRun(0.3, Design with { LowVoltage = 3.4 }).Drive(600).Rest(60);
        Assert.Equal([ChargeLevel.Normal, ChargeLevel.Low, ChargeLevel.Critical], run.Steps.Select(step => step.State.Level).Distinct());
        Assert.Equal(run.Steps.Select(step => step.State.Level).Order(), run.Steps.Select(step => step.State.Level));
        Assert.Contains("by its voltage", run.Findings(FindingKind.Low)[0].Reason);
        Assert.Equal(ChargeLevel.Normal, run.Charge(1, 30).State.Level);
    }

    [Fact]
    public void Findings_explain_what_the_count_does_not()
    {
        var run = new ModelRun(0.9, firstLoadA: 2) { OffsetA = 0.03 };
        run.Drive(60).Rest(60).Charge(1, 200).Drive(30);
        var corrected = run.Steps.SelectMany(step => step.Findings).Sum(finding => finding.CorrectionAh);
        Assert.Equal(run.Steps[0].State.Estimate!.DepthAh - run.CountedAh - corrected, run.Estimate.DepthAh, 0.025);
        Assert.NotEmpty(run.Findings(FindingKind.Corrected));
    }

    [Fact]
    public void Of_several_profiles_the_one_that_fits_is_chosen()
    {
        var run = new ModelRun(0.9, Design with { Profiles = [CellProfile.Shipped("a123-lfp")!, CellProfile.Shipped("lg-18650hg2")!, SimulatedLogs.Profile] });
        Assert.Null(run.Estimate.Profile);
        Assert.Equal("simulated", run.Drive(60).Estimate.Profile);
        Assert.Contains("simulated", run.Findings(FindingKind.ProfileChosen)[^1].Reason);
    }

    [Fact]
    public void When_no_profile_fits_it_says_so_and_widens_the_margin()
    {
        var run = new ModelRun(0.9, Design with { Profiles = [CellProfile.Shipped("a123-lfp")!], FullVoltage = 4.2 }).Drive(40);
        Assert.NotEmpty(run.Findings(FindingKind.NoProfileFits));
        Assert.True(run.Estimate is { Profile: null, DepthMarginAh: >= 0.3 });
    }

    [Fact]
    public void Without_a_profile_the_generic_one_is_roughly_right_and_knows_it()
    {
        var run = new ModelRun(0.8, Design with { Profiles = [], Method = GaugingMethod.Model }, firstLoadA: 1).Drive(40);
        Assert.InRange(50 * run.Estimate.DepthMarginAh, Math.Abs(run.Error), 12);
        Assert.Empty(run.Findings(FindingKind.NoProfileFits));
    }

    [Fact]
    public void On_a_gentler_charger_full_is_where_that_charger_stops()
    {
        var run = new ModelRun(0.9, Design with { FullVoltage = 4.1 });
        Assert.InRange(run.Estimate.SocPercent, 98, 100);
        Assert.Equal(2 * 0.9, run.Estimate.FullAh, 0.05);
    }

    [Fact]
    public void After_a_long_uncounted_gap_the_depth_is_found_afresh()
    {
        var run = new ModelRun(0.9).Rest(5);
        run.Take(run.Gauge.Update(run.State, new Sample { Elapsed = Hours(5), UncountedAh = 2, CurrentA = 0, VoltageV = 3.591, TemperatureC = 25 }));
        Assert.Equal(2 * (0.993 - 0.3), run.Estimate.DepthAh, 0.05);
    }

    [Fact]
    public void A_change_of_method_keeps_the_charge()
    {
        var run = new ModelRun(0.7).Drive(10);
        var counting = new Gauge(Design with { Method = GaugingMethod.Count });
        var counted = counting.Update(run.State, new Sample { CurrentA = -1, VoltageV = 3.7 }).State;
        Assert.Equal(run.Estimate.DepthAh, counted.Estimate!.DepthAh, 9);
        Assert.Equal(run.Estimate.DepthAh, run.Gauge.Update(counted, new Sample { CurrentA = run.Cell.CurrentA, VoltageV = run.Cell.VoltageV }).State.Estimate!.DepthAh, 0.08);
    }

    [Fact]
    public void Whatever_the_samples_every_figure_stays_a_number_within_its_bounds() =>
        Gen.Select(Gen.Double[-40, 20], Gen.Int[-3, 6].Select(power => power < -2 ? 0 : Math.Pow(10, power)), Gen.Double[0.1, 9].Nullable(), Gen.Double[-50, 120]).Array[1, 60].Sample(
            steps =>
            {
                var run = new ModelRun(0.5);
                foreach (var (amps, seconds, volts, celsius) in steps)
                {
                    var ah = amps * Math.Min(seconds, 600) / 3600;
                    run.Take(run.Gauge.Update(run.State, new Sample
                    {
                        Elapsed = Seconds(seconds),
                        ChargedAh = Math.Max(ah, 0),
                        DischargedAh = Math.Max(-ah, 0),
                        CurrentA = amps,
                        VoltageV = volts,
                        TemperatureC = celsius,
                    }));
                    Assert.InRange(run.Estimate.SocPercent, 0, 100.000_001);
                    Assert.All(
                        new[] { run.Estimate.DepthAh, run.Estimate.DepthMarginAh, run.Estimate.FullAh, run.Estimate.RemainingWh, run.Estimate.SecondsToFull, run.Estimate.SecondsToEmpty },
                        figure => Assert.InRange(figure ?? 0, 0, 1e9));
                }
            },
            seed: "0000000000c3",
            iter: 150,
            threads: 1);
}
