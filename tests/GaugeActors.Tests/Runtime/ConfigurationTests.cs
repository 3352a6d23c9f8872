using Akka.Configuration;
using GaugeActors.Configuration;
using GaugeActors.Gauging;

namespace GaugeActors.Tests.Runtime;

public class ConfigurationTests
{
    private const string Valid = """
        gauge-actors {
          cells { mine { capacity-ah = 2.0, empty-voltage = 3.0, full-voltage = 4.2, taper-current-a = 0.1 } }
          buses { line1 { kind = hdq-uart, port = "/dev/ttyUSB0" } }
          bays { A1 { bus = line1, chip = bq26220, sense-milliohms = 20, cell = mine } }
        }
        """;

    [Fact]
    public void The_reference_gives_the_documented_defaults()
    {
        var options = Load("timers.update = 100ms");
        var timers = options.Timers;
        Assert.Equal([Seconds(0.1), Seconds(20), Hours(1), Hours(6), Seconds(2)], [timers.Update, timers.VoltageCheck, timers.Maintenance, timers.SelfDischarge, timers.Presence]);
        Assert.Equal(new GaugeSettings(), options.Gauge);
        Assert.Equal(20, options.Bays["A1"].SenseMilliohms);
    }

    [Theory]
    [InlineData("timers.updat = 1s", "timers.updat: unknown key \"updat\". Did you mean \"update\"?")]
    [InlineData("timers.update = 50ms", "timers.update: expected 100ms to 720h, found 50ms.")]
    [InlineData("timers.update = 600", "timers.update: expected a duration with its unit")]
    [InlineData("timers = 5", "timers: expected a section")]
    [InlineData("cells.mine.capacity-ah = two", "cells.mine.capacity-ah: expected a number, such as 2.5, found \"two\".")]
    [InlineData("cells.mine.capacity-ah = -1", "cells.mine.capacity-ah: expected 0.000001 to 100000, found -1.")]
    [InlineData("cells.mine.empty-voltage = 4.5", "cells.mine.empty-voltage: expected less than the full voltage")]
    [InlineData("cells.mine.series = 3", "bays.A1.cell: a full pack is 12.6 V")]
    [InlineData("cells.b { capacity-ah = 1, empty-voltage = 3, full-voltage = 4 }", "cells.b.taper-current-a: is missing")]
    [InlineData("buses.line1.kind = can", "buses.line1.kind: expected one of hdq-uart")]
    [InlineData("buses.line2.kind = hdq-uart", "buses.line2.port: is missing")]
    [InlineData("buses.left.kind = i2c", "buses.left.number: is missing")]
    [InlineData("bays.A1.voltage.scale = 2", "bays.A1.voltage: expected one source")]
    [InlineData("bays.A1.voltage.ina228.bus = line1", "bays.A1.voltage.ina228.bus: expected an i2c bus")]
    [InlineData("bays.A1.pins.wake.active-low = on", "bays.A1.pins.wake.gpio: expected either")]
    [InlineData("bays.A1.pins { wake.gpio = 4, battery-low.gpio = 4 }", "bays.A1.pins.wake.gpio: line 4 is gauge-actors.bays.A1.pins.battery-low already")]
    [InlineData("bays.A1.address = 0x40", "bays.A1.address: the bq26220 has no address")]
    [InlineData("bays.A1.bus = line2", "bays.A1.bus: unknown bus \"line2\". Did you mean \"line1\"?")]
    [InlineData("bays.A1.cell = yours", "bays.A1.cell: unknown cell \"yours\". Expected one of: mine.")]
    [InlineData("bays.A1.chip = bq2622", "bays.A1.chip: unknown chip \"bq2622\". Did you mean \"bq26220\"?")]
    [InlineData("bays.A1.peak-current-a = 10", "bays.A1.sense-milliohms: expected at most 10")]
    [InlineData("bays.A2 { bus = line1, chip = bq26220, cell = mine }", "bays.A2.bus: bay \"A1\" is at the same place")]
    [InlineData("cells.b.profile = a123", "cells.b.profile: unknown profile \"a123\"")]
    [InlineData("cells.b.profile = \"gone.json\"", "cells.b.profile: there is no file")]
    [InlineData("cells.b.profile = generic-nmc", "cells.b.capacity-ah: is missing")]
    [InlineData("loads-a.talk = 0", "loads-a.talk: expected 0.0000001 to 100000, found 0.")]
    public void A_mistake_is_refused_with_its_path_and_what_was_expected(string setting, string message) =>
        Assert.StartsWith($"gauge-actors.{message}", Assert.Single(Assert.Throws<GaugeConfigurationException>(() => Load(setting)).Mistakes));

    [Theory]
    [InlineData("bus = left, sense-milliohms = 5, address = 0x50", "address: expected 0x40 to 0x4F")]
    [InlineData("bus = left, sense-milliohms = 5, address = 64", "bus: bay \"B1\" is at the same place")]
    [InlineData("bus = left, address = 0x41", "sense-milliohms: is missing")]
    [InlineData("bus = line1, sense-milliohms = 5", "bus: the ina228 needs an I2C bus, but \"line1\" is hdq-uart.")]
    public void An_ina228_needs_an_I2C_bus_an_address_of_its_own_and_a_sense_resistor(string bay, string message)
    {
        var config = ConfigurationFactory.ParseString($$"""
            {{Valid}}
            gauge-actors.buses.left.kind = i2c
            gauge-actors.bays.B1 { bus = left, chip = ina228, cell = mine, sense-milliohms = 5 }
            gauge-actors.bays.B2 { chip = ina228, cell = mine, {{bay}} }
            """);
        var refusal = Assert.Throws<GaugeConfigurationException>(() => OptionsLoader.Load(config, o => o.Buses["left"].Open = () => null!));
        Assert.StartsWith($"gauge-actors.bays.B2.{message}", Assert.Single(refusal.Mistakes));
    }

    [Fact]
    public void A_cell_takes_its_figures_from_its_first_profile_unless_it_gives_them()
    {
        var cell = Load("cells.b { profile = [lg-18650hg2, panasonic-18650pf], capacity-ah = 6 }").Cells["b"];
        Assert.Equal((6, 2.8, 2, true), (cell.CapacityAh, cell.EmptyVoltage, cell.Profiles.Count, cell.UsesModel));
    }

    [Fact]
    public void Every_mistake_is_listed_at_once() =>
        Assert.Equal(3, Assert.Throws<GaugeConfigurationException>(() => Load("timers.x = 1s, bays.A1 { bus = no, gain = 9 }")).Mistakes.Count);

    [Fact]
    public void Options_set_in_code_are_checked_too() => Assert.Contains(
        "timers.presence", Assert.Throws<GaugeConfigurationException>(() => OptionsLoader.Load(null, o => o.Timers.Presence = default)).Message);

    private static GaugeActorsOptions Load(string setting) =>
        OptionsLoader.Load(ConfigurationFactory.ParseString($"{Valid}\ngauge-actors {{ {setting} }}"));
}
