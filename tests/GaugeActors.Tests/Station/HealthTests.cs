using GaugeActors.Gauging;

namespace GaugeActors.Tests.Station;

public class HealthTests
{
    [Fact]
    public async Task Heat_is_flagged_once_and_stays_flagged_until_the_pack_is_released()
    {
        await using var bench = await new Bench().StartAsync();
        foreach (var celsius in new[] { 62, 58, 61, 25 })
        {
            bench.Cell.SetTemperature(celsius);
            bench.Run(Minutes(10));
        }

        Assert.Equal([PullReason.Heat], bench.Pack.Flags);
        var report = Report(bench);
        Assert.Equal((1, 1800, 0), (report.Overheats, report.HotSeconds, report.ExtremeChargingSeconds));
        Assert.Empty(bench.Station.Ask<PackAnswer>(new ReleasePack(bench.Pack.Id)).Pack!.Flags);
    }

    [Fact]
    public async Task A_deep_discharge_is_flagged_and_an_ordinary_empty_is_not()
    {
        var volts = 2.9;
        await using var bench = new Bench(0.01, "bq2019");
        bench.Bay.Options.Voltage = new() { Read = () => volts };
        (await bench.StartAsync()).Run(Minutes(2));
        Assert.Empty(bench.Pack.Flags);
        volts = 2.4;
        bench.Run(Minutes(2));
        volts = 3.4;
        bench.Run(Minutes(2));
        Assert.Equal([PullReason.DeepDischarge], bench.Pack.Flags);
        Assert.Equal("Deeply discharged, to 2.40 V a cell.", Assert.Single(bench.Findings(FindingKind.Harm)).Reason);
    }

    // Near 3.9 V the curve falls about 9 mV for each point of charge.
    [Theory]
    [InlineData(27, 3, true)]
    [InlineData(2, 0.2, false)]
    public async Task Self_discharge_is_measured_over_a_days_rest(double millivoltsPerDay, double percentPerDay, bool isFlagged)
    {
        await using var bench = new Bench(0.7, "bq2019") { Configure = options => options.Timers.Presence = Minutes(10) };
        bench.Bay.Options.Voltage = new() { Read = () => 3.95 - millivoltsPerDay / 1000 * bench.Clock.Elapsed.TotalDays };
        (await bench.StartAsync()).Run(Hours(31));
        Assert.Equal(percentPerDay, Report(bench).SelfDischargePercentPerDay!.Value, 0.1);
        Assert.Equal(isFlagged, bench.Pack.Flags.Contains(PullReason.FastSelfDischarge));
    }

    [Fact]
    public async Task A_worn_pack_is_flagged_for_capacity_and_resistance_and_its_cycles_show_it()
    {
        await using var bench = new Bench(0.9, "ina228", SimulatedLogs.Profile.Cell) { Configure = options => options.Timers.Presence = Minutes(10) };
        bench.Cell.Fade(0.7, 2.6);
        await bench.StartAsync();
        for (var cycle = 0; cycle < 4; cycle++)
        {
            bench.Draw(0.5, Hours(4));
            bench.ChargeToFull();
        }

        var report = Report(bench);
        Assert.Equal([PullReason.FadedCapacity, PullReason.GrownResistance], report.Flags);
        Assert.Equal(Enumerable.Range(1, bench.Pack.CycleCount), report.Cycles.Select(cycle => cycle.Cycle));
        Assert.Equal(bench.Pack.DischargedAh / 2, report.FullEquivalentCycles!.Value, 0.001);
        Assert.InRange(report.DischargedWh / report.DischargedAh, 3.4, 3.75);
        Assert.InRange(report.RoundTripEfficiencyPercent!.Value, 80, 95);
        Assert.Equal("it is flagged to be pulled", bench.Pack.WhyNotReady);
    }

    [Theory]
    [InlineData("=1+1", "\"'=1+1\"")]
    [InlineData(" @SUM(A1)", "\"' @SUM(A1)\"")]
    [InlineData("a,\"b\"", "\"a,\"\"b\"\"\"")]
    public void Text_stays_text_in_the_CSV(string id, string field)
    {
        var lines = new HealthReport { PackId = id, CapacityAh = 1.5, MaxTemperatureC = -3 }.ToCsv().Split("\r\n");
        Assert.StartsWith("pack_id,measured_at,manufactured_on,first_seen_at,design_capacity_ah,capacity_ah,", lines[0]);
        Assert.StartsWith($"{field},,,,,1.5,", lines[1]);
        Assert.Contains(",-3,", lines[1]);
    }

    [Fact]
    public async Task A_broken_bus_makes_the_station_unhealthy_and_noise_does_not()
    {
        await using var bench = await new Bench().StartAsync();
        bench.Bus.Glitch(100);
        bench.Run(Minutes(3));
        Assert.True(bench.Station.Ask<BusesAnswer>(new GetBuses()).Buses[0] is { Transactions: > 100, Glitches: > 0, Fault: null });
        Assert.True(bench.Station.Ask<StationHealth>(new GetHealth()).IsHealthy);

        bench.Bus.IsBroken = true;
        bench.Run(Seconds(5));
        Assert.Equal(["Bus line: The port of bus line is unplugged."], bench.Station.Ask<StationHealth>(new GetHealth()).Faults);
        bench.Bus.IsBroken = false;
        bench.Run(Minutes(1));
        Assert.True(bench.Station.Ask<StationHealth>(new GetHealth()) is { IsHealthy: true, Warnings: [] });
    }

    private static HealthReport Report(Bench bench) => bench.Station.Ask<HealthReport>(new GetHealthReport(bench.Pack.Id));
}
