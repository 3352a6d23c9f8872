using GaugeActors.Devices;
using GaugeActors.Devices.ImpedanceTrack;

namespace GaugeActors.Tests.Devices;

public class FlashStreamTests
{
    [Theory]
    [InlineData("W: AA 00 01 00\r\nQ: 1", "Line 2: expected W:")]
    [InlineData("; note\n\nW: AA 3E 5G", "Line 3: expected two hex digits, found \"5G\"")]
    [InlineData("W: AA 3E 5", "Line 1: expected two hex digits")]
    [InlineData("C: AA 60", "Line 1: expected an address, a register and data")]
    [InlineData("W: 3E 52 00", "Line 1: expected a gauge's address")]
    [InlineData("W: AA FF 00 00", "Line 1: the data runs past")]
    [InlineData("X: 0A", "Line 1: expected a wait")]
    [InlineData("X: -1", "Line 1: expected a wait")]
    [InlineData("R: AA 00 10", "Line 1: expected a length")]
    [InlineData("; only a comment", "The file has nothing")]
    public void A_bad_file_is_refused_with_its_line_and_cause(string text, string message) =>
        Assert.StartsWith(message, Assert.Throws<FormatException>(() => FlashStream.Parse(text)).Message);

    [Fact]
    public void A_file_configures_a_gauge_with_published_blocks()
    {
        var wires = Load("bq27421", """
            ; device type, firmware, and the type again, faster than the gauge may be read
            W: AA 00 01 00
            C: AA 00 21 04
            W: AA 00 02 00
            C: AA 00 09 01
            W: AA 00 01 00
            R: AA 00 2
            W: AA 00 13 00
            X: 1100
            W: AA 3E 02 00
            X: 10
            C: AA 40 02 26 00 00 32
            C: AA 60 A5
            W: AA 3E 59 00
            X: 10
            C: AA 60 33
            W: AA 3E 51 00
            X: 10
            C: AA 60 8A
            W: AA 40 01 1E 01 AD 03 5A
            W: AA 60 65
            X: 10
            W: AA 3E 51 00
            X: 10
            C: AA 40 01 1E 01 AD 03 5A 00 3C
            W: AA 3E 52 00
            X: 10
            W: AA 40 42 45
            W: AA 4A 10 C2 3F AE
            W: AA 5B 00 D7 10 CC
            W: AA 60 F9
            W: AA 00 42 00
            """);
        Assert.Equal((2, false), (wires.Gauge.BlockWrites, wires.Gauge.IsBeingConfigured));
        Assert.Equal((4.29, 4.442), (wires.Gauge.DesignCapacityAh, Math.Round(wires.Gauge.QmaxAh, 3)));
    }

    [Fact]
    public void A_block_with_a_wrong_checksum_is_not_committed() =>
        Assert.Equal(0, Load("bq27421", "W: AA 00 13 00\nW: AA 3E 51 00\nW: AA 40 01 1E 01 AD 03 5A\nW: AA 60 8A").Gauge.BlockWrites);

    [Fact]
    public void The_published_keys_lead_to_rom_mode_at_another_address() => Assert.True(
        Load("bq27520", "W: AA 00 14 04\nW: AA 00 72 36\nW: AA 00 FF FF\nW: AA 00 FF FF\nW: AA 00 00 0F\nX: 100\nW: 16 00 08").Gauge.IsInRomMode);

    [Fact]
    public void A_captured_exchange_of_single_bytes_is_understood() =>
        Assert.Equal(["0000", "0100", "0007", "0100"], Load("bq27500", "W: AA 00 00\nW: AA 01 00\nC: AA 00 04\nW: AA 00 07\nW: AA 01 00").Writes);

    [Theory]
    [InlineData("W: AA 00 01 00\nC: AA 00 20 05\nW: AA 00 13 00", "Line 2: expected 2005 at 00, found 2104.")]
    [InlineData("W: AA 00 01 00\nW: 16 00 08\nW: AA 00 13 00", "Line 2: address 16 did not acknowledge the write.")]
    public void A_line_that_fails_is_named_and_ends_the_load(string text, string message)
    {
        var wires = new GaugeOnWires("bq27421");
        Assert.Equal(message, Assert.Throws<ChipRefusedException>(() => wires.Finish(() => FlashStream.Parse(text).LoadAsync(wires))).Message);
        Assert.False(wires.Gauge.IsBeingConfigured);
    }

    private static GaugeOnWires Load(string chip, string text)
    {
        var wires = new GaugeOnWires(chip);
        wires.Finish(() => FlashStream.Parse(text).LoadAsync(wires));
        return wires;
    }
}
