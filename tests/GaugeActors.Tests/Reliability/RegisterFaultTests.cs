using GaugeActors.Devices.Hdq;
using GaugeActors.Devices.ImpedanceTrack;
using GaugeActors.Devices.Monitors;
using GaugeActors.Simulation;
using GaugeActors.Tests.Devices;

namespace GaugeActors.Tests.Reliability;

/// <summary>Field faults in single registers and replies.</summary>
public class RegisterFaultTests
{
    [Theory]
    [InlineData(0xFFFF, -0.001)]
    [InlineData(0xFFFE, -0.002)]
    [InlineData(0x8000, -32.768)]
    [InlineData(0x7FFF, 32.767)]
    public void Every_gauges_current_is_signed(int word, double amps) => Assert.All(GaugeChip.All, chip =>
    {
        var bytes = new byte[chip.ReadingBytes];
        BitConverter.GetBytes((ushort)word).CopyTo(bytes, chip.Current - chip.Temperature);
        var commands = new GaugeCommands(chip, bytes);
        Assert.Equal((true, amps), (commands.IsPossible, commands.ToReading(isGauging: true).CurrentA));
    });

    [Theory]
    [InlineData("FE", -2)]
    [InlineData("80", -128)]
    [InlineData("7F", 127)]
    public async Task A_monitors_offset_and_gain_trim_are_signed(string register, int value)
    {
        Assert.Equal(value * 0.625, (await new RegisterFile().Set(0x73, register).SetUpAsync("bq2018")).Description.OffsetA * 1000, 6);
        var (driver, _) = await new RegisterFile().Set(0x79, register).Set(0x71, "00 04").SetUpAsync();
        Assert.Equal(1.024 * (2.44 + value / 1000.0), (await driver.ReadAsync()).VoltageV!.Value, 6);
    }

    [Theory]
    [InlineData("FE FF", 65_534)]
    [InlineData("00 80", 32_768)]
    [InlineData("FF 7F", 32_767)]
    public async Task A_monitors_counters_have_no_sign(string register, long counts)
    {
        var (driver, _) = await new RegisterFile().Set(0x6B, register).Set(0x6D, register).SetUpAsync();
        var counters = (await driver.ReadAsync()).Counters!.Value;
        Assert.Equal((counts, counts), (counters.Charge, counters.Discharge));
    }

    [Fact]
    public void A_roll_from_00FF_to_0100_at_any_read_gives_one_or_the_other()
    {
        var seen = new SortedSet<int>();
        for (var readsBefore = 0; readsBefore < 10; readsBefore++)
        {
            var rack = new MonitorRack("bq26220");
            var chip = rack.AddPack();
            rack.Line.BeforeTransfer = _ => chip.Counts = (0, rack.Line.Transfers < readsBefore ? 0x00FF : 0x0100);
            rack.Line.Connect(default);
            seen.Add(new HdqRegisters((IHdqLine)rack.Line).ReadWord(0x6D));
        }

        Assert.Equal([0x00FF, 0x0100], seen);
    }

    [SkippableFact]
    public void A_reply_that_comes_late_is_not_taken_for_the_next()
    {
        var rack = new MonitorRack("bq26220");
        var chip = rack.AddPack();
        new Random(1).NextBytes(chip.Ram);
        using var terminal = new HdqTerminal((SimulatedHdqLine)rack.Line) { LateShare = 0.15 };
        using var line = new UartHdqLine(terminal.Path, TimeSpan.FromMilliseconds(25));
        var registers = new HdqRegisters(line);

        // Single reads, since agreeing ones would outvote a wrong one.
        Assert.Equal(chip.Ram.ToArray(), Enumerable.Range(0, chip.Ram.Length).Select(address => registers.Sample(address)!.Value));
        Assert.True(terminal.Late > 2);
    }
}
