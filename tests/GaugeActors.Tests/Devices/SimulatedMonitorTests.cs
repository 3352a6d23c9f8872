using GaugeActors.Simulation;

namespace GaugeActors.Tests.Devices;

/// <summary>The simulator against published figures and bytes, with no driver in between.</summary>
public class SimulatedMonitorTests
{
    private readonly VirtualClock _clock = new();
    private readonly SimulatedHdqLine _line;
    private readonly SimulatedBay _bay;

    public SimulatedMonitorTests()
    {
        var rig = new SimulatedRig(_clock);
        _line = rig.AddHdqLine("line");
        _bay = rig.AddBay("A1", _line, "bq26220");
    }

    [Fact]
    public void A_steady_discharge_gives_the_notes_counts_and_time()
    {
        Hold(-0.61, seconds: 900);
        Assert.Equal((1000, 0, 1024, 0), (Word(0x6D), Word(0x6B), Word(0x67), Word(0x65)));
    }

    [Fact]
    public void Current_past_the_input_range_is_clipped()
    {
        Hold(8, seconds: 3600);
        Assert.Equal(((int)(100_000 / 3.05), 4096), (Word(0x6B), Word(0x65)));
    }

    [Fact]
    public void After_sixteen_hours_a_timer_sets_its_flag_and_slows_until_it_is_cleared()
    {
        Hold(-0.01, seconds: 18 * 3600 + 1);
        Assert.Equal((0x20, 0x10), (Word(0x67), Word(0x64) & 0x30));
        _line.Write(0x63, 0x08);
        Assert.Equal((0, 0), (Word(0x67), Word(0x64) & 0x30));
    }

    [Theory]
    [InlineData(-5, 3)]
    [InlineData(25, 24)]
    [InlineData(45, 96)]
    public void The_self_discharge_counter_follows_the_temperature(double celsius, int counts)
    {
        Hold(0, seconds: 24 * 3600, celsius: celsius);
        Assert.Equal(counts, Word(0x69));
    }

    [Theory]
    [InlineData(10, 10, 3.9380, 0x5668)]
    [InlineData(-10, -10, 4.0652, 0xD668)]
    public void The_voltage_registers_carry_the_factory_trims(sbyte gain, int offset, double volts, int word)
    {
        ((SimulatedFlashMonitor)Hold(0, seconds: 1, volts)).VoltageTrim = (gain, offset);
        Assert.Equal((word, (byte)gain), (Word(0x71), (byte)Word(0x79)));
    }

    [Fact]
    public void Flash_that_is_not_erased_first_only_loses_bits()
    {
        var chip = Hold(0, seconds: 1, name: "bq2019");
        foreach (var value in new byte[] { 0xF0, 0x3C })
        {
            _line.Write(0x00, value);
            _line.Write(0x62, 0x45);
        }

        Assert.Equal(0x30, chip.Flash[0]);
    }

    [Fact]
    public void A_register_that_is_absent_or_read_only_is_refused()
    {
        Hold(0, seconds: 1);
        Assert.Throws<SimulationException>(() => Word(0x73));
        Assert.Throws<SimulationException>(() => _line.Write(0x6D, 0));
    }

    [Fact]
    public void A_bq2018_at_100_millivolts_for_an_hour_gives_its_data_sheets_counts()
    {
        Hold(5, seconds: 3600, name: "bq2018");
        Assert.Equal((8000, 4096, 0, 0x0E60), (Word(0x7C), Word(0x76), Word(0x7E), Word(0x74)));
        Assert.Throws<SimulationException>(() => _line.Write(0x75, 0x0F));
    }

    [Theory]
    [InlineData("bq26220", 0x40)]
    [InlineData("bq26200", 0x0F)]
    public void An_unconfirmed_flash_command_is_refused(string name, byte command)
    {
        Hold(0, seconds: 1, name: name);
        Assert.Throws<SimulationException>(() => _line.Write(0x62, command));
    }

    [Fact]
    public void Two_transactions_at_once_are_refused()
    {
        _line.Connect(default);
        Assert.Contains("overlap", Assert.Throws<SimulationException>(() => _line.Connect(default)).Message);
    }

    private SimulatedMonitor Hold(double amps, double seconds, double volts = 3.7, double celsius = 25, string name = "bq26220")
    {
        _bay.Options.Chip = name;
        var chip = _bay.Insert(new LoggedCell(_clock, [new(0, 0, volts, celsius), new(seconds, amps, volts, celsius)]));
        _clock.Advance(Seconds(seconds));
        _line.Connect(default);
        _line.SendBreak();
        return (SimulatedMonitor)chip;
    }

    private int Word(byte low)
    {
        Assert.True(_line.TryRead(low, out var first) & _line.TryRead((byte)(low + 1), out var second));
        return second << 8 | first;
    }
}
