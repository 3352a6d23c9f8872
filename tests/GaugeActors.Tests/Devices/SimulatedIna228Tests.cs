using GaugeActors.Simulation;

namespace GaugeActors.Tests.Devices;

/// <summary>By raw transfers, with no driver. On the bench's 20 mΩ, 1 A is 64,000 steps.</summary>
public sealed class SimulatedIna228Tests
{
    private readonly Bench _bench = new(chip: "ina228");

    public SimulatedIna228Tests() => _bench.Bus.Connect(default);

    private SimulatedI2cBus Bus => (SimulatedI2cBus)_bench.Bus;

    [Fact]
    public void It_powers_on_with_the_data_sheets_values_at_its_own_address()
    {
        Assert.Equal(["0000", "FB68", "1000", "0C80", "5449", "2281"], new[] { "00", "01", "02", "06", "3E", "3F" }.Select(register => Send(register, 2)));
        Assert.Equal(_bench.Cell.VoltageV, (Convert.ToInt32(Send("05", 3), 16) >> 4) * 195.3125e-6, 0.0001);
        Assert.False(Bus.TryTransfer(0x41, [0x3E], new byte[2]));
    }

    [Theory]
    [InlineData("000000", 1, "F06000", "FFFFF63C00")]
    [InlineData("022000", 1, "F83000", "FFFFFB1E00")]
    [InlineData("000010", 1, "C18000", "FFFFD8F000")]
    [InlineData("000010", 3, "800000", "FFFFB00000")]
    public void Ten_seconds_of_discharge_count_by_its_range_and_calibration(string setting, double amps, string current, string charge)
    {
        Send(setting);
        _bench.Cell.Draw(amps);
        _bench.Clock.Advance(Seconds(10));
        Assert.Equal((current, charge), (Send("07", 3), Send("0A", 5)));
    }

    [Fact]
    public void Its_counter_wraps_at_40_bits_and_a_reset_restores_everything()
    {
        Send("01FB6B");
        _bench.Ina228.ChargeCount = -(1L << 39);
        _bench.Cell.Draw(1);
        _bench.Clock.Advance(Seconds(1));
        Assert.Equal("7FFFFF0600", Send("0A", 5));

        Send("008000");
        Assert.Equal(("0000000000", "FB68"), (Send("0A", 5), Send("01", 2)));
    }

    [Theory]
    [InlineData("20", 2)]
    [InlineData("0A", 4)]
    [InlineData("070000", 0)]
    [InlineData("01FB", 0)]
    [InlineData("028000", 0)]
    public void It_refuses_what_the_chip_does_not_allow(string write, int read) => Assert.Throws<SimulationException>(() => Send(write, read));

    private string Send(string write, int read = 0)
    {
        var reply = new byte[read];
        Assert.True(Bus.TryTransfer(0x40, Convert.FromHexString(write), reply));
        return Convert.ToHexString(reply);
    }
}
