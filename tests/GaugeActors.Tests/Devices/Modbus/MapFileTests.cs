using System.Text;
using GaugeActors.Configuration;

namespace GaugeActors.Tests.Devices.Modbus;

public sealed class MapFileTests : IDisposable
{
    private const string ChargerMap = "charger { current-a.register = 8, voltage-v.register = 9 }";

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Every_mistake_is_named_with_its_line_and_key()
    {
        const string Text = """
            # A comment { with = marks
            current-a { register = 0, type = int32 }
            voltage-v { register = 1 }
            soc-percent
            {
              regster = 2
            }
            cycles.register = 70000
            alarms.first {
              register = 9, bits {
                16 = over-voltage
                "1" : too-hot
              }
            }
            full-ah = { register = 5, scale = 0 }
            charger { current-a.register = 8, voltage-v.register = 8 }
            """;
        string[] expected =
        [
            "3: voltage-v.register", "4: soc-percent.register", "6: soc-percent.regster", "8: cycles.register", "11: alarms.first.bits.16",
            "12: alarms.first.bits.1", "15: full-ah.scale", "16: charger.voltage-v.register",
        ];
        var mistakes = Assert.Throws<GaugeConfigurationException>(() => MapFile.Parse(Text, "my.conf")).Mistakes;
        Assert.Equal(expected.Select(place => $"my.conf, line {place}"), mistakes.Select(mistake => string.Join(": ", mistake.Split(": ")[..2])));
    }

    [Fact]
    public void A_damaged_map_is_read_or_refused_by_its_name()
    {
        var (random, sound) = (new Random(1), File.ReadAllText(Repository.File("hocon/maps/pace-modbus.conf")));
        for (var run = 0; run < 300; run++)
        {
            var text = sound.Remove(random.Next(sound.Length - 20), random.Next(20)).Insert(random.Next(sound.Length - 20), $"{"{}[]=.,\"-9x\n"[random.Next(12)]}");
            if (Record.Exception(() => MapFile.Parse(text, "my.conf")) is { } error)
                Assert.StartsWith("my.conf", Assert.IsType<GaugeConfigurationException>(error).Message);
        }
    }

    [Fact]
    public void A_map_is_found_beside_the_configuration_however_it_was_saved()
    {
        File.WriteAllText(_folder["saved.conf"], "current-a {\r\n\u00A0 register = 0x10, type = INT16 },\r\n", Encoding.Unicode);
        Assert.Equal(16, Load("A { bus = lan, chip = modbus, map = saved.conf, address = 255, cell = mine }").Bays["A"].RegisterMap!.CurrentA!.Register);
    }

    [Fact]
    public void One_device_may_both_measure_and_charge()
    {
        _folder.Write("both.conf", $"current-a.register = 0\n{ChargerMap}");
        Assert.NotNull(Load("A { bus = lan, chip = modbus, map = both.conf, cell = mine, charger { kind = modbus, map = both.conf } }").Bays["A"].Charger!.RegisterMap);
    }

    [Theory]
    [InlineData("bus = lan, chip = modbus", "A.map: is missing")]
    [InlineData("bus = lan, chip = modbus, map = none.conf", "there is no such file")]
    [InlineData("bus = lan, chip = modbus, map = charger.conf", "describes only a charger")]
    [InlineData("bus = lan, chip = pace-modbus, address = 248", "expected 1 to 247")]
    [InlineData("bus = lan, chip = pace-modbus, address = 0, rtu-over-tcp = on", "expected 1 to 247")]
    [InlineData("bus = lan, chip = pace-modbus, charger { kind = modbus, map = charger.conf }", "A.charger.address: bay \"A\" reads address 1")]
    [InlineData("bus = lan, chip = pace-modbus, charger { kind = modbus, map = pace-modbus, address = 2 }", "has no charger section")]
    [InlineData("bus = host, chip = power-supply, device = BAT0, charger { kind = modbus, map = charger.conf }", "expected a serial or tcp bus")]
    [InlineData("bus = host, chip = power-supply", "A.device: is missing")]
    [InlineData("bus = host, chip = power-supply, device = \"../BAT0\"", "with no path")]
    [InlineData("bus = host, chip = power-supply, device = BAT1", "at the same place")]
    public void A_wrong_bay_is_refused(string keys, string mistake)
    {
        _folder.Write("charger.conf", ChargerMap);
        var error = Assert.Throws<GaugeConfigurationException>(() => Load($"A {{ cell = mine, {keys} }}, B {{ cell = mine, bus = host, chip = power-supply, device = BAT1 }}"));
        Assert.Contains(mistake, Assert.Single(error.Mistakes));
    }

    private GaugeActorsOptions Load(string bays) => ConfigFile.Options(_folder.Write("station.conf", $$"""
        gauge-actors {
          cells.mine { capacity-ah = 100, empty-voltage = 2.8, full-voltage = 3.5, taper-current-a = 2, series = 15 }
          buses { lan { kind = tcp, host = "127.0.0.1" }, host { kind = sysfs, folder = supplies } }
          bays { {{bays}} }
        }
        """));
}
