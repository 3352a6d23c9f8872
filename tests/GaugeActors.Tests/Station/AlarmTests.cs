using GaugeActors.Devices;
using GaugeActors.Simulation;
using GaugeActors.Simulation.Storage;

namespace GaugeActors.Tests.Station;

/// <summary>A Smart Battery of four cells, charged enough to hand out, in a bay with an enable pin.</summary>
public sealed class AlarmTests : IAsyncLifetime
{
    private readonly Bench _bench = new(0.85, "sbs", SimulatedRig.DefaultCell with { Series = 4 }, series: 4);
    private bool _isOn;

    private SimulatedSbs Sbs => (SimulatedSbs)_bench.Chip;

    private PackStatus Pack => _bench.Pack;

    public async Task InitializeAsync()
    {
        _bench.Bay.Options.Pins.ChargerEnable = new() { Write = on => _isOn = on };
        (await _bench.StartAsync()).Run(Seconds(61));
        Assert.True(Pack is { IsReady: true, Charging: { Allowed: true, Reason: null }, Alarms: [], CellVoltagesV.Count: 4 } && _isOn);
    }

    public Task DisposeAsync() => _bench.DisposeAsync().AsTask();

    [Theory]
    [InlineData("own alarm", Alarm.OverTemperature, "The pack reports that it is too hot.")]
    [InlineData("high cell", Alarm.OverVoltage, "Cell 2 is at 4.45 V; the limit is 4.28 V.")]
    [InlineData("low cell", Alarm.UnderVoltage, "Cell 3 is at 1.40 V; under 2.00 V it is too deep to charge.")]
    [InlineData("high pack", Alarm.OverVoltage, "The mean cell is at 4.60 V; the limit is 4.28 V.")]
    public async Task A_pack_in_trouble_is_neither_charged_nor_handed_out_in_any_bay_until_it_is_released(string trouble, Alarm alarm, string reason)
    {
        Cause(trouble);
        _bench.Run(Seconds(19));
        Assert.False(_isOn || Pack.IsReady || Pack.Charging.Allowed);
        _bench.Run(Seconds(2));
        Assert.Contains(alarm, Pack.Alarms);
        Assert.StartsWith(reason, Pack.Charging.Reason);
        Assert.Throws<GaugeRefusedException>(() => _bench.Station.Ask<Reservation>(new ReservePack(1)));

        Mend();
        await _bench.Station.CrashAsync();
        _bench.SpareBay.Insert(_bench.Bay.Pull()!);
        (await _bench.StartAsync()).Run(Minutes(2));
        Assert.True(Pack is { Alarms: [], IsReady: false, Charging: { State: ChargerState.Flagged, LimitA: 0 } });
        Assert.Equal([alarm], Pack.LastingAlarms);
        Assert.Contains(_bench.Notable(Pack.Id), entry => entry.Kind == HistoryKind.Alarm && entry.Text == $"Alarm: {reason}");

        _bench.Station.Ask<PackAnswer>(new ReleasePack(Pack.Id));
        Assert.True(Pack is { IsReady: true, Charging.Allowed: true, LastingAlarms: [] });
    }

    [Fact]
    public void A_release_does_not_free_a_pack_whose_cause_is_still_there()
    {
        Cause("high cell");
        _bench.Run(Minutes(1));
        _bench.Station.Ask<PackAnswer>(new ReleasePack(Pack.Id));
        Assert.False(_isOn || Pack.IsReady);
        _bench.Run(Seconds(20));
        Assert.Equal([Alarm.OverVoltage], Pack.LastingAlarms);
    }

    [Theory]
    [InlineData("own alarm")]
    [InlineData("high cell")]
    [InlineData("low cell")]
    [InlineData("heat")]
    public void One_bad_read_stops_the_charger_for_a_moment_and_leaves_nothing_behind(string trouble)
    {
        _bench.Run(Seconds(58));
        Cause(trouble);
        _bench.Run(Seconds(1));
        Assert.False(_isOn);
        Mend();
        _bench.Run(Seconds(10));
        Assert.True(Pack is { IsReady: true, Alarms: [], Flags: [] } && _isOn, $"{Pack}");
    }

    [Fact]
    public void A_stop_does_not_wait_for_the_journal_and_the_alarm_is_stored_when_that_is_back()
    {
        _bench.Rig.Store.Fault = () => JournalFault.Away;
        Cause("high cell");
        _bench.Run(Seconds(19));
        Assert.False(_isOn);
        _bench.Run(Seconds(5));
        Mend();
        var id = Pack.Id;
        _bench.Bay.Pull();
        _bench.Run(Minutes(1));
        _bench.Rig.Store.Fault = () => JournalFault.None;
        _bench.Run(Minutes(1));
        Assert.Equal([Alarm.OverVoltage], _bench.Station.Pack(id)!.LastingAlarms);
    }

    [Theory]
    [InlineData("cell voltages")]
    [InlineData("own alarms")]
    public void A_pack_is_neither_charged_nor_handed_out_while_something_that_it_has_shown_cannot_be_read(string what)
    {
        MissingCommand? missing = MissingCommand.NotAcknowledged;
        (Sbs.LacksCells, Sbs.LacksStatus) = what == "cell voltages" ? (missing, null) : (default(MissingCommand?), missing);
        _bench.Run(Minutes(5));
        Assert.Equal((false, false, $"Its {what} can no longer be read."), (_isOn, Pack.IsReady, Pack.Charging.Reason));

        (Sbs.LacksCells, Sbs.LacksStatus) = (null, null);
        _bench.Run(Minutes(10));
        Assert.True(Pack is { IsReady: true, Alarms: [], Flags: [] } && _isOn, $"{Pack}");
    }

    [Fact]
    public void A_full_pack_that_says_terminate_charge_is_not_in_trouble()
    {
        _bench.ChargeToFull();
        Assert.True(Pack is { IsReady: true, Alarms: [], Flags: [], Charging.State: ChargerState.Full } && !_isOn);
    }

    [Fact]
    public void An_overheat_stops_the_charger_until_the_pack_is_released()
    {
        Cause("heat");
        _bench.Run(Minutes(1));
        Mend();
        _bench.Run(Minutes(2));
        Assert.Equal((false, "It has overheated, and waits to be released."), (_isOn, Pack.Charging.Reason));
        _bench.Station.Ask<PackAnswer>(new ReleasePack(Pack.Id));
        Assert.True(_isOn);
    }

    [Fact]
    public void A_deep_pack_waits_for_a_release_and_then_starts_gently()
    {
        _bench.Cell.ForceCellVoltage(2.4);
        _bench.Run(Minutes(2));
        Assert.Equal((false, ChargerState.Flagged), (_isOn, Pack.Charging.State));
        _bench.Station.Ask<PackAnswer>(new ReleasePack(Pack.Id));
        Assert.Equal((true, 0.2, "a gentle start, from 2.40 V a cell"), (_isOn, Pack.Charging.LimitA, Pack.Charging.LimitedBy));
    }

    [Fact]
    public void A_lasting_alarm_goes_with_an_export()
    {
        Cause("high cell");
        _bench.Run(Minutes(1));
        var export = _bench.Station.Ask<PackExport>(new ExportPack(Pack.Id));
        Mend();
        _bench.Run(Minutes(1));
        _bench.Station.Ask<PackAnswer>(new ReleasePack(Pack.Id));
        Assert.Equal([Alarm.OverVoltage], _bench.Station.Ask<PackAnswer>(new ImportPack(export)).Pack!.LastingAlarms);
        Assert.False(_isOn);
    }

    [Fact]
    public async Task A_smart_battery_in_a_bay_that_names_no_series_is_judged_by_its_design_voltage()
    {
        await using var bench = new Bench(0.85, "sbs", series: 10);
        (await bench.StartAsync()).Run(Minutes(1));
        Assert.True(bench.Pack is { IsReady: true, Charging: { Allowed: true, LimitV: 42 } });
    }

    [Fact]
    public async Task A_pack_that_is_wired_backwards_is_not_charged_until_it_is_released()
    {
        await using var bench = new Bench(0.9, "ina228");
        bench.Bay.Options.Reversed = true;
        (await bench.StartAsync()).Cell.Follow(new Routine(1, 1, Minutes(5)));
        bench.Run(Hours(3));
        Assert.Contains(PullReason.WiredBackwards, bench.Pack.Flags);
        Assert.Equal(ChargerState.Flagged, bench.Pack.Charging.State);

        bench.Station.Ask<PackAnswer>(new ReleasePack(bench.Pack.Id));
        Assert.NotEqual(ChargerState.Flagged, bench.Pack.Charging.State);
        Assert.Contains(PullReason.WiredBackwards, bench.Pack.Flags);
    }

    [Fact]
    public async Task A_pack_with_a_lasting_alarm_cannot_shed_it_by_being_named()
    {
        await using var bench = await new Bench(0.5, "ina228").StartAsync();
        bench.Cell.ForceCellVoltage(4.5);
        bench.Run(Minutes(1));
        Assert.Contains("release it", Assert.Throws<GaugeRefusedException>(() => bench.Station.Ask<Akka.Done>(new NamePack("A1", "new"))).Message);
    }

    [Fact]
    public void Limits_that_contradict_the_cell_are_refused() => Assert.Contains(
        "cells.mine.limits.max-voltage: expected more than the full voltage (4.2)",
        Assert.Throws<GaugeConfigurationException>(() => Configuration.OptionsLoader.Load(Akka.Configuration.ConfigurationFactory.ParseString(
            "gauge-actors.cells.mine { profile = lg-18650hg2, limits.max-voltage = 4.1 }"))).Message);

    private void Cause(string trouble)
    {
        (Sbs.AlarmBits, Sbs.LacksCells) = (trouble == "own alarm" ? 0x1000 : 0, trouble == "high pack" ? MissingCommand.NotAcknowledged : null);
        _bench.Cell.SetTemperature(trouble == "heat" ? 63 : 25);
        if (trouble is "high cell" or "low cell" or "high pack")
            _bench.Cell.ForceCellVoltage(trouble switch { "high cell" => 4.45, "low cell" => 1.4, _ => 4.6 }, trouble switch { "high cell" => 2, "low cell" => 3, _ => null });
    }

    private void Mend()
    {
        Cause("none");
        _bench.Cell.ForceCellVoltage(null);
    }
}
