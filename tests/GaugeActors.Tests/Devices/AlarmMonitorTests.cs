using GaugeActors.Devices;
using GaugeActors.Devices.Safety;
using GaugeActors.Gauging;
using GaugeActors.Simulation;

namespace GaugeActors.Tests.Devices;

/// <summary>A 2 Ah NMC pack of four cells, with the default limits.</summary>
public class AlarmMonitorTests
{
    private readonly AlarmMonitor _monitor = new(new SafetyLimits(SimulatedRig.DefaultCell with { Series = 4 }, heatC: 60));
    private TimeSpan _now;
    private double _netAh;

    [Theory]
    [InlineData(1.0, 3.9, 2.5, null)]
    [InlineData(1.0, 3.9, 2.7, Alarm.Overcharge)]
    [InlineData(0.15, 4.2, 5.9, null)]
    [InlineData(0.15, 4.2, 6.1, Alarm.ChargeTimeout)]
    [InlineData(0.15, 2.8, 6.1, Alarm.ChargeTimeout)]
    [InlineData(0.03, 3.9, 47, null)]
    [InlineData(0.03, 3.9, 49, Alarm.ChargeTimeout)]
    [InlineData(4.5, 3.9, 0.005, null)]
    [InlineData(4.5, 3.9, 0.02, Alarm.OverCurrent)]
    [InlineData(-25, 3.5, 0.02, Alarm.OverCurrent)]
    public void A_charge_that_is_too_strong_too_long_or_too_large_raises_a_lasting_alarm(double amps, double cellV, double hours, Alarm? expected)
    {
        while (_now < Hours(hours))
            Read(amps, cellV);
        Assert.Equal(expected, _monitor.Lasting.SingleOrDefault()?.Alarm);
    }

    [Fact]
    public void A_pack_that_goes_on_taking_charge_after_it_is_full_is_overcharged()
    {
        while (_netAh < 0.7)
            Read(1, 4.2, isFull: true);
        Assert.Equal([Alarm.Overcharge], _monitor.Alarms);
        _monitor.OnReleased();
        Read(0, 4.2, isFull: true);
        Assert.Empty(_monitor.Alarms);
    }

    [Fact]
    public void A_full_pack_that_drains_slowly_at_rest_has_room_for_a_charge_again()
    {
        Read(0, 4.2, isFull: true, socPercent: 100);
        for (var percent = 100; percent >= 60; percent--)
            Read(0, 3.9, isFull: percent > 95, socPercent: percent);
        while (_netAh < 0.8)
            Read(1, 4.1);
        Assert.Empty(_monitor.Alarms);
    }

    [Theory]
    [InlineData(35, 2, 1, true)]
    [InlineData(35, 2, 0, true)]
    [InlineData(38, 1, 1, false)]
    [InlineData(20, 3, 0, false)]
    [InlineData(35, 2, -2, false)]
    public void A_warm_pack_that_keeps_heating_fast_raises_an_alarm_unless_it_is_working(double fromC, double perMinute, double amps, bool isRaised)
    {
        while (_now < Minutes(4))
            Read(amps, 3.9, fromC + perMinute * _now.TotalMinutes);
        Assert.Equal(isRaised, _monitor.Alarms.Contains(Alarm.TemperatureRise));
    }

    [Theory]
    [InlineData(3.6, 4.0, true)]
    [InlineData(3.8, 4.0, false)]
    [InlineData(2.9, 3.45, false)]
    public void Cells_far_apart_are_an_imbalance_except_near_empty(double lowV, double highV, bool isRaised)
    {
        for (var reading = 0; reading < 2; reading++)
            _monitor.OnReading(new Reading { CellVoltagesV = [highV, lowV, highV, highV] }, _now += Seconds(2));
        Assert.Equal(isRaised ? [Alarm.CellImbalance] : [], _monitor.Alarms);
        Assert.Empty(_monitor.Lasting);
    }

    [Fact]
    public void A_cause_that_goes_each_time_the_charger_is_stopped_is_confirmed_the_third_time()
    {
        var lasting = Enumerable.Range(0, 3).Select(_ =>
        {
            _monitor.OnReading(new Reading { VoltageV = 16.4 }, _now += Seconds(2));
            _monitor.OnReading(new Reading { VoltageV = 17.6 }, _now += Seconds(20), isChargerOn: true);
            return _monitor.Lasting.Count();
        });
        Assert.Equal([0, 0, 1], lasting.ToList());
    }

    [Fact]
    public void A_pack_that_has_cut_its_load_because_it_is_flat_may_still_be_charged()
    {
        _monitor.OnReading(new Reading { VoltageV = 11.6, Alarms = [Alarm.UnderVoltage] }, _now);
        Assert.Equal((Alarm.UnderVoltage, null), (_monitor.Alarms.Single(), _monitor.StopReason));
    }

    private void Read(double amps, double cellV, double celsius = 25, bool isFull = false, double? socPercent = null)
    {
        (_now, _netAh) = (_now + Seconds(20), _netAh + amps / 180);
        _monitor.OnReading(new Reading { VoltageV = 4 * cellV, CurrentA = amps, TemperatureC = celsius }, _now);
        _monitor.OnGauged(new ChargeProgress(amps > 0 ? Flow.Charging : amps < 0 ? Flow.Discharging : Flow.Resting, amps, _netAh, isFull, socPercent), _now);
    }
}
