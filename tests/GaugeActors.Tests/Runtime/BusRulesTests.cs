using Akka.Configuration;
using GaugeActors.Configuration;

namespace GaugeActors.Tests.Runtime;

public class BusRulesTests
{
    private const string Valid = """
        cells.mine { capacity-ah = 2.0, empty-voltage = 3.0, full-voltage = 4.2, taper-current-a = 0.1 }
        buses.rack { kind = hdq-uart, port = "/dev/ttyUSB0", reply-timeout = 10ms, select { s0 = 17, s1 = 27 } }
        buses.drop { kind = sdq-uart, port = "/dev/ttyUSB1" }
        buses.bang { kind = hdq-gpio, pin = 4 }
        buses.left { kind = i2c, number = 1 }
        bays.A1 { bus = rack, channel = 3, chip = bq2018, cell = mine, monitor.stored-offset = reversed }
        bays.B1 { bus = drop, chip = bq2023, cell = mine, monitor.rom = "A200000001B81C02" }
        """;

    [Fact]
    public void A_rack_a_shared_line_a_pin_and_an_I2C_bus_pass() => Assert.Equal([17, 27], Check("").Buses["rack"].Select.Given);

    [Theory]
    [InlineData("buses.x.kind = sdq-uart", "buses.x.port: is missing")]
    [InlineData("buses.x.kind = hdq-gpio", "buses.x.pin: is missing")]
    [InlineData("buses.x.kind = i2c", "buses.x.number: is missing")]
    [InlineData("buses.rack.pin = 5", "buses.rack.pin: a bus of kind hdq-uart has no pin")]
    [InlineData("buses.left.select.s0 = 5", "buses.left.select: an I2C bus has no select pins")]
    [InlineData("buses.rack.select.s3 = 5", "buses.rack.select.s2: is missing")]
    [InlineData("buses.rack.select.s1 = 17", "buses.rack.select.s1: pin 17 is buses.rack.select.s0 already")]
    [InlineData("bays.A1.channel = 4", "bays.A1.channel: expected 0 to 3")]
    [InlineData("bays.A1.mux.channel = 1", "bays.A1.mux: \"rack\" is no I2C bus")]
    [InlineData("bays.A1.bus = bang", "bays.A1.channel: bus \"bang\" has no select pins")]
    [InlineData("bays.A2 { bus = rack, chip = bq2019, cell = mine }", "bays.A2.channel: is missing")]
    [InlineData("bays.A1.monitor.rom = A200000001B81C02", "bays.A1.monitor.rom: only a chip on an SDQ bus")]
    [InlineData("bays.B1.monitor.rom = A300000001B81C02", "bays.B1.monitor.rom: expected a pack's id")]
    [InlineData("bays.B2 { bus = drop, chip = bq2023, cell = mine }", "bays.B2.monitor.rom: is missing")]
    public void A_mistake_is_refused_with_its_path(string setting, string message) =>
        Assert.StartsWith($"gauge-actors.{message}", Assert.Single(Assert.Throws<GaugeConfigurationException>(() => Check(setting)).Mistakes));

    private static GaugeActorsOptions Check(string setting)
    {
        var (options, mistakes) = (OptionsLoader.Load(null), new Mistakes());
        new HoconBinder(mistakes, ".").Bind(ConfigurationFactory.ParseString($"{Valid}\n{setting}").Root, options, GaugeActorsOptions.Root);
        BusRules.Check(options, mistakes);
        mistakes.ThrowIfAny();
        return options;
    }
}
