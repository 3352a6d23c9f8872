using GaugeActors.Gauging;

namespace GaugeActors.Tests.Gauging;

public class LowVoltageTests
{
    private static readonly Cell Watched = GaugeRun.Plain with { LowVoltage = 3.5, CriticalVoltage = 3.3 };

    [Fact]
    public void The_voltage_check_calls_for_an_update_once_for_each_level()
    {
        var run = new GaugeRun(Watched, volts: 3.9);
        bool[] Checks() => [.. new[] { 3.6, 3.4, 3.2 }.Select(volts => run.Gauge.CheckVoltage(run.State, volts))];
        Assert.Equal([false, true, true], Checks());

        Assert.True(run.Step(-1, 20, 3.4).State is { NeedsSecondLook: true, Level: ChargeLevel.Normal });
        Assert.True(run.Step(-1, 5, 3.4).State is { NeedsSecondLook: false, Level: ChargeLevel.Low });
        Assert.Equal([false, false, true], Checks());
    }

    [Theory]
    [InlineData(10, ChargeLevel.Critical)]
    [InlineData(4, ChargeLevel.Normal)]
    public async Task A_station_tells_of_a_critical_voltage_between_updates_unless_it_is_a_pulse(double seconds, ChargeLevel level)
    {
        var (volts, bench) = (3.9, new Bench(0.7, cell: Watched));
        bench.Bay.Options.Voltage = new() { Read = () => volts };
        await using var started = await bench.StartAsync();
        bench.Run(Seconds(78));

        volts = 3.2;
        bench.Run(Seconds(seconds));
        volts = 3.9;
        bench.Run(Seconds(10));

        Assert.Equal(level, bench.Pack.Level);
    }
}
