using GaugeActors.Devices;
using GaugeActors.Devices.I2c;
using GaugeActors.Devices.ImpedanceTrack;
using GaugeActors.Simulation;

namespace GaugeActors.Tests.Devices;

public class ImpedanceTrackDriverTests
{
    [Theory]
    [InlineData("0226000032", 0xA5)]
    [InlineData("00A7006400FA003C3C01B3B30190", 0x8A)]
    [InlineData("", 0xFF)]
    [InlineData("80008000", 0xFF)]
    [InlineData("00000006000700080007000600070007000700070008000B00110021007E", 0xFE)]
    [InlineData("011E01AD035A003C3C01B3B30190", 0x65)]
    [InlineData("006600660063006B0048003B003E003F0035002F003C0046008C0171024C", 0x33)]
    [InlineData("2C03E8", 0xE8)]
    [InlineData("2C04B0", 0x1F)]
    public void A_block_has_its_published_checksum(string block, int checksum) => Assert.Equal(checksum, DataMemory.Checksum(Convert.FromHexString(block)));

    [Theory]
    [InlineData(100, 0.1)]
    [InlineData(0xFFFF, -0.001)]
    [InlineData(0xFFFE, -0.002)]
    [InlineData(0x8000, -32.768)]
    [InlineData(0x7FFF, 32.767)]
    public void A_real_bq27500s_readings_are_decoded_with_any_current(int current, double amps)
    {
        var chip = GaugeChip.All.Single(chip => chip.Name == "bq27500");
        var bytes = new byte[chip.ReadingBytes];
        foreach (var (at, word) in new[] { (0x06, 2982), (0x08, 4187), (0x10, 1000), (0x12, 1000), (0x14, current), (0x16, 0xFFFF), (0x24, 419), (0x2A, 1), (0x2C, 100) })
            (bytes[at - 6], bytes[at - 5]) = ((byte)word, (byte)(word >> 8));

        var reading = new GaugeCommands(chip, bytes).ToReading(isGauging: true);
        Assert.Equal((4.187, amps, 25.05), (reading.VoltageV, reading.CurrentA, reading.TemperatureC));
        Assert.Equal(new ChipReport { SocPercent = 100, RemainingAh = 1, FullAh = 1, CycleCount = 1, SecondsToFull = 0 }, reading.Report);
    }

    [Theory]
    [InlineData(0x00)]
    [InlineData(0xFF)]
    public void All_ones_or_all_zeros_are_no_reading(byte fill) =>
        Assert.All(GaugeChip.All, chip => Assert.False(new GaugeCommands(chip, [.. Enumerable.Repeat(fill, chip.ReadingBytes)]).IsPossible));

    [Theory]
    [InlineData("bq27421", true)]
    [InlineData("bq27520", false)]
    public void Identifying_and_peeking_write_only_what_selects_a_value(string chip, bool isSettling)
    {
        var wires = new GaugeOnWires(chip);
        var driver = wires.Driver(chip);
        Assert.Equal("", wires.Finish(driver.IdentifyAsync));
        wires.Finish(driver.SetUpAsync);
        var reading = wires.Finish(((IPeekable)driver).PeekAsync);
        Assert.Equal(wires.Cell.VoltageV, reading.VoltageV!.Value, 0.001);
        Assert.Equal(isSettling, reading.Report!.IsSettling);
        Assert.Equal(["000100", "000000"], wires.Writes.Distinct());
    }

    [Fact]
    public void Another_gauge_at_the_address_is_named()
    {
        var wires = new GaugeOnWires("bq27520");
        Assert.Contains("device type 0520, a bq27520", Refusal(() => wires.Finish(wires.Driver("bq27421").IdentifyAsync)));
    }

    [Fact]
    public void Flash_is_written_only_when_allowed_and_only_once()
    {
        var wires = new GaugeOnWires("bq27500");
        wires.Finish(wires.Driver("bq27500", capacityAh: 2.2).ReadAsync);
        Assert.Equal((0, 0), (wires.Gauge.Unseals, wires.Gauge.BlockWrites));

        for (var start = 0; start < 2; start++)
            wires.Finish(wires.Driver("bq27500", new() { Writes = GaugeWrites.Flash }, 2.2).ReadAsync);
        Assert.Equal((2.2, 1, 3, true), (wires.Gauge.DesignCapacityAh, wires.Gauge.Unseals, wires.Gauge.BlockWrites, wires.Gauge.IsSealed));
    }

    [Fact]
    public void Unconfirmed_flash_is_never_written()
    {
        var wires = new GaugeOnWires("bq27520");
        Assert.Contains("unconfirmed", Refusal(() => wires.Finish(wires.Driver("bq27520", new() { Writes = GaugeWrites.Flash }, 2.2).ReadAsync)));
        Assert.Equal(0, wires.Gauge.Unseals);
    }

    [Fact]
    public void A_wrong_key_is_reported()
    {
        var wires = new GaugeOnWires("bq27500");
        var driver = wires.Driver("bq27500", new() { Writes = GaugeWrites.Flash, FirstKey = 0x1234 }, 2.2);
        Assert.Contains("stays sealed", Refusal(() => wires.Finish(driver.ReadAsync)));
    }

    [Fact]
    public void A_gauge_whose_insertion_pin_is_not_wired_is_told_by_command()
    {
        var wires = new GaugeOnWires("bq27421");
        wires.Gauge.IsInsertionPinLow = false;
        Assert.Contains("insert-by-command", Refusal(() => wires.Finish(wires.Driver("bq27421").ReadAsync)));

        var report = wires.Finish(wires.Driver("bq27421", new() { InsertByCommand = true }).ReadAsync).Report!;
        Assert.InRange(report.SocPercent!.Value, 68, 72);
    }

    [Fact]
    public void Shutdown_is_refused_where_nothing_could_end_it()
    {
        var wires = new GaugeOnWires("bq27421");
        Assert.Contains("pins.wake", Refusal(() => wires.Finish(wires.Driver("bq27421", new() { LowPower = LowPowerMode.Shutdown }).IdentifyAsync)));
    }

    [Fact]
    public void The_simulated_gauge_locks_up_at_a_third_read_in_a_second()
    {
        var wires = new GaugeOnWires("bq27421");
        bool Read() => wires.Finish(() => wires.RunAsync((II2cBus bus) => bus.TryTransfer(0x55, [0x04], new byte[2])));
        Assert.True(Read() && Read());
        Assert.Throws<SimulationException>(() => Read());
        Assert.False(Read());
    }

    private static string Refusal(Action work) => Assert.Throws<ChipRefusedException>(work).Message;
}
