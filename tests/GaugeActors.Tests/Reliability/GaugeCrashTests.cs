using GaugeActors.Devices;

namespace GaugeActors.Tests.Reliability;

public class GaugeCrashTests
{
    [Theory]
    [InlineData("bq27421", GaugeWrites.Ram)]
    [InlineData("bq27500", GaugeWrites.Flash)]
    public async Task A_crash_at_any_transfer_of_a_gauges_configuration_is_repaired_at_the_next_start(string chip, GaugeWrites writes)
    {
        await using var whole = await Prepare(chip, writes).StartAsync(seconds: 0);
        while (whole.Updates.All(update => update.Pack.Stale) && whole.Clock.Elapsed < Minutes(1))
            whole.Run(Seconds(0.1));
        var (transfers, time) = (whole.Bus.Transfers, whole.Clock.Elapsed);
        Assert.True(whole.Gauge.BlockWrites > 0);

        for (var step = 0; step < transfers; step++)
        {
            await using var bench = Prepare(chip, writes);
            bench.Bus.BeforeTransfer = _ => bench.Bus.IsBroken = bench.Bus.Transfers >= step;
            await bench.StartAsync(time.TotalSeconds);
            await bench.Station.CrashAsync();
            Assert.True(bench.Bus.IsBroken);

            (bench.Bus.IsBroken, bench.Bus.BeforeTransfer) = (false, null);
            bench.Clock.Advance(Seconds(2));
            await bench.StartAsync();
            var gauge = bench.Gauge;
            Assert.Equal((step, false, true, 2, whole.Gauge.QmaxAh), (step, gauge.IsBeingConfigured, gauge.IsSealed, gauge.DesignCapacityAh, gauge.QmaxAh));
            Assert.True(bench.Pack is { Stale: false, SocPercent: >= 68 and <= 72 }, $"After transfer {step}: {bench.Pack}");
        }
    }

    private static GaugeBench Prepare(string chip, GaugeWrites writes)
    {
        var bench = new GaugeBench(0.7, chip);
        (bench.Bay.Options.ImpedanceTrack.Writes, bench.Bay.Options.ImpedanceTrack.Seal) = (writes, true);
        if (writes == GaugeWrites.Flash)
            bench.Gauge.Program(1);
        return bench;
    }
}
