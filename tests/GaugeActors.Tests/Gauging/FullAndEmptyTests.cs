namespace GaugeActors.Tests.Gauging;

public class FullAndEmptyTests
{
    [Fact]
    public void A_taper_at_the_full_voltage_is_full_once_it_has_held()
    {
        var run = new GaugeRun().Flow(1, 10, 4.2);
        Assert.False(run.Flow(0.08, 1, 4.2).State.IsFull);
        Assert.True(run.Flow(0.08, 1, 4.2).State.IsFull);
        Assert.Equal(100, run.Estimate.SocPercent);
    }

    [Fact]
    public void A_charger_that_stops_just_above_the_taper_current_has_finished() =>
        Assert.True(new GaugeRun().Flow(0.12, 5, 4.2).Flow(0, 1, 4.18).State.IsFull);

    [Fact]
    public void A_count_alone_never_declares_full() => Assert.False(new GaugeRun().Flow(1, 600, 4.1).State.IsFull);

    [Fact]
    public void A_weak_charger_below_the_full_voltage_is_no_taper() => Assert.False(new GaugeRun().Flow(0.05, 60, 3.9).State.IsFull);

    [Fact]
    public void A_charge_cut_short_at_the_full_voltage_is_not_full() =>
        Assert.False(new GaugeRun().Flow(1, 5, 4.2).Step(0.09, 600, 4.16).Flow(0, 30, 4.16).State.IsFull);

    [Fact]
    public void Full_ends_when_charge_is_drawn() => Assert.False(new GaugeRun().ToFull().Flow(-1, 3).State.IsFull);

    [Fact]
    public void A_brief_dip_below_the_empty_voltage_is_not_empty()
    {
        var run = new GaugeRun().Step(-4, 1, 2.9).Step(-4, 1, 2.9).Step(-1, 1, 3.4).Step(-4, 1, 2.9).Flow(0, 1);
        Assert.False(run.State.IsEmpty);
        Assert.True(run.Estimate.SocPercent > 40);
    }

    [Fact]
    public void Empty_reads_zero_and_lasts_until_the_pack_is_charged()
    {
        var run = new GaugeRun().ToEmpty(0.2).Flow(0, 60, 3.3);
        Assert.Equal((true, 0), (run.State.IsEmpty, run.Estimate.SocPercent));

        run.Flow(1, 6, 3.5);
        Assert.False(run.State.IsEmpty);
        Assert.Equal(5, run.Estimate.SocPercent, 6);
    }

    [Fact]
    public void A_load_cut_off_at_the_empty_voltage_is_empty_though_the_voltage_rebounds() =>
        Assert.True(new GaugeRun().ToFull().Flow(-1, 110).Step(-1, 20, 2.99).Step(0, 20, 3.25).State.IsEmpty);

    [Fact]
    public void Voltages_are_per_cell_in_a_series_pack()
    {
        var run = new GaugeRun(GaugeRun.Plain with { Series = 4 }, 14.8);
        Assert.InRange(run.Estimate.SocPercent, 40, 55);
        Assert.True(run.Gauge.CheckVoltage(run.State, 11.9));
        Assert.False(run.Gauge.CheckVoltage(run.State, 12.1));
        Assert.True(run.Flow(0.08, 3, 16.8).State.IsFull);
    }
}
