using GaugeActors.Devices;
using GaugeActors.Simulation;
using GaugeActors.Tests.Devices;

namespace GaugeActors.Tests.Runtime;

/// <summary>Maintenance, the power-down save, and what they may touch.</summary>
public class PackMemoryTests
{
    [Fact]
    public async Task Design_data_in_the_pack_overrides_the_bays()
    {
        await using var bench = new Bench();
        Convert.FromHexString(MemoryLayoutTests.Provisioned.Replace(" ", "")).CopyTo(bench.Monitor.Flash[0x20..]);
        bench.Bay.Options.SenseMilliohms = 5;
        await bench.StartAsync();
        bench.Draw(1, Minutes(6));

        Assert.True(bench.Pack is { DesignCapacityAh: 1, Manufacturer.Name: "ACME", Memory: MemoryState.Recognised });
        Assert.Equal(0.1, bench.Pack.DischargedAh, 3);
    }

    [Theory]
    [InlineData(0x00, 96)]
    [InlineData(0x00, 16)]
    [InlineData(0x50, 4)]
    public async Task Unrecognised_memory_is_never_written_and_its_counters_never_cleared(int start, int length)
    {
        await using var bench = new Bench();
        new Random(3).NextBytes(bench.Monitor.Flash.Slice(start, length));
        bench.Chip.Reset();
        bench.Monitor.Counts = (0x5000, 0x5000);
        var (flash, ram) = (bench.Monitor.Flash.ToArray(), bench.Monitor.Ram.ToArray());

        await bench.StartAsync();
        bench.Draw(1, Minutes(6));
        bench.Run(Hours(3));
        Assert.Equal(0.1, bench.Pack.DischargedAh, 3);
        await bench.DisposeAsync();

        Assert.Equal(flash, bench.Monitor.Flash.ToArray());
        Assert.Equal(ram, bench.Monitor.Ram.ToArray());
        Assert.Equal(0x5000, bench.Monitor.Counts.Charge);
    }

    [Fact]
    public async Task Charge_counters_are_cleared_only_at_rest_and_no_count_is_lost()
    {
        await using var bench = new Bench(0.9);
        bench.Monitor.Counts = (0, 0x3FF0);
        await bench.StartAsync();
        bench.Draw(0.3, Hours(2.5));
        Assert.True(bench.Monitor.Counts.Discharge > 0x4000);

        bench.Run(Hours(1));
        Assert.Equal((0, 0), bench.Monitor.Counts);
        bench.Draw(0.3, Minutes(10));
        bench.AssertTotalsMatchTheChip();
    }

    [Fact]
    public async Task Another_host_takes_up_a_pack_from_its_memory_and_finishes_the_learning()
    {
        await using var bench = new Bench(chip: "bq2019");
        bench.Cell.Fade(0.95);
        await bench.StartAsync();
        bench.ChargeToFull();
        bench.Draw(1, Minutes(45));
        var soc = bench.Pack.SocPercent!.Value;
        await bench.DisposeAsync();
        Assert.Equal(0x55, bench.Monitor.Flash[7]);

        var elsewhere = new SimulatedRig(bench.Clock);
        elsewhere.AddBay("B1", elsewhere.AddHdqLine("line"), "bq2019").Insert(bench.Chip);
        await using var station = await VirtualStation.StartAsync(elsewhere);
        Assert.Equal(soc, Settled(station, Seconds(1)).SocPercent!.Value, 0.5);
        Assert.Equal(0x00, bench.Monitor.Ram[7]);

        bench.Cell.Draw(0.5);
        Assert.Equal(1.87, Settled(station, Hours(3)).FullAh!.Value, 0.02);
    }

    [Fact]
    public async Task Flash_is_written_only_when_it_would_change()
    {
        await using var bench = new Bench(chip: "bq2019");
        for (var restart = 0; restart < 5; restart++)
        {
            await bench.StartAsync();
            bench.Run(Minutes(2));
            await bench.DisposeAsync();
        }

        Assert.Equal(1, bench.Monitor.FlashErases);
    }

    [Theory]
    [InlineData(0)] // The first write, to blank memory.
    [InlineData(30)] // The clearing of the counters, an hour later.
    public async Task A_host_that_dies_at_any_step_of_maintenance_loses_no_count_and_spoils_no_memory(int afterMinutes)
    {
        for (var step = 1; step < 260; step += 5)
        {
            await using var bench = new Bench();
            bench.Monitor.Counts = (0x100, 0x5000);
            var left = (int?)null;
            bench.Bus.BeforeTransfer = register =>
            {
                left ??= register == 0x63 && bench.Clock.Elapsed >= Minutes(afterMinutes) ? step : null;
                bench.Bus.IsBroken |= --left == 0;
            };
            await bench.StartAsync();
            bench.Run(Minutes(2 * afterMinutes));
            await bench.Station.CrashAsync();
            Assert.NotNull(left);

            (bench.Bus.IsBroken, bench.Bus.BeforeTransfer) = (false, null);
            bench.Cell.Draw(0.5);
            bench.Clock.Advance(Minutes(5));
            bench.Cell.Rest();
            await bench.StartAsync();
            bench.Run(Hours(2));

            bench.AssertTotalsMatchTheChip();
            Assert.InRange(bench.Monitor.Counts.Discharge, 0, 300);
            Assert.Equal(Math.Round(2 / Bench.CountAh), BitConverter.ToUInt16(bench.Monitor.Ram));
        }
    }

    private static PackStatus Settled(VirtualStation station, TimeSpan time)
    {
        station.Run(time);
        return station.Packs.Single();
    }
}
