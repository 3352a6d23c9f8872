using GaugeActors.Devices;
using GaugeActors.Simulation;

namespace GaugeActors.Tests.Runtime;

/// <summary>Where the five monitors differ, through a whole station.</summary>
public class MonitorFamilyTests
{
    [Theory]
    [InlineData("bq2018", 0)]
    [InlineData("bq2019", 1)]
    [InlineData("bq2023", 0)]
    [InlineData("bq26200", 0)]
    [InlineData("bq26220", 0)]
    public async Task Each_is_counted_cleared_and_saved_and_only_confirmed_flash_is_written(string chip, int erases)
    {
        await using var bench = new Bench(0.9, chip);
        (bench.Monitor.Counts, bench.Bus.GlitchRate) = ((0, 0x5000), 0.005);
        await bench.StartAsync();
        bench.Draw(1, Minutes(30));
        bench.Run(Hours(1));
        bench.AssertTotalsMatchTheChip();
        Assert.Equal(0.5, bench.Pack.DischargedAh, 0.001);
        Assert.Equal(((0, 0), 0), (bench.Monitor.Counts, bench.Station.Bays[0].Restarts));
        await bench.DisposeAsync();

        Assert.Equal(Math.Round(2 / (chip == "bq2018" ? 0.000_625 : Bench.CountAh)), BitConverter.ToUInt16(bench.Monitor.Ram));
        Assert.Equal((erases, erases > 0), (bench.Monitor.FlashErases, bench.Monitor.Flash.ContainsAnyExcept((byte)0xFF)));
        Assert.Empty(bench.Rig.Violations);
    }

    [Theory]
    [InlineData("bq2018", false, StoredOffset.Applied, 0)]
    [InlineData("bq2019", false, StoredOffset.Applied, 0)]
    [InlineData("bq2019", true, StoredOffset.Applied, 0)]
    [InlineData("bq2018", false, StoredOffset.Ignored, 0.05)]
    [InlineData("bq2019", false, StoredOffset.Reversed, 0.1)]
    public async Task After_a_calibration_ten_hours_of_offset_are_taken_off_once(string chip, bool compensates, StoredOffset use, double lostAh)
    {
        await using var bench = new Bench(0.5, chip, SimulatedRig.DefaultCell with { SelfDischargePercentPerDay = 0 });
        (bench.Chip.OffsetMicrovolts, bench.Bay.Options.Monitor.StoredOffset) = (-100, use);
        var driver = ChipKind.Find(chip)!.CreateDriver(new DriverContext(new DirectLink(bench.Bus), SimulatedRig.DefaultCell));
        await driver.IdentifyAsync();
        await ((IProvisionable)driver).StartOffsetCalibrationAsync();
        bench.Clock.Advance(Minutes(61));
        if (bench.Chip is SimulatedFlashMonitor monitor)
            monitor.CompensatesOffset = compensates;

        await bench.StartAsync();
        bench.Run(Minutes(1));
        var before = bench.Pack.RemainingAh!.Value;
        bench.Run(Hours(10));
        Assert.Equal(lostAh, before - bench.Pack.RemainingAh!.Value, 0.005);
    }

    [Fact]
    public async Task A_chip_that_calibrates_itself_says_so_and_says_what_is_not_saved()
    {
        var rack = new MonitorRack("bq26220");
        rack.AddPack();
        var driver = await rack.SetUpAsync();
        await Assert.ThrowsAsync<ChipRefusedException>(((IProvisionable)driver).StartOffsetCalibrationAsync);
        Assert.Contains("unconfirmed", (await driver.SetUpAsync()).Caveat);
    }
}
