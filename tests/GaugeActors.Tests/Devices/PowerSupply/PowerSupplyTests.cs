using GaugeActors.Devices;
using GaugeActors.Devices.Bms;
using GaugeActors.Devices.PowerSupply;

namespace GaugeActors.Tests.Devices.PowerSupply;

public sealed class PowerSupplyTests : IDisposable
{
    private const string Laptop = "NAME=BAT0|STATUS=Discharging|PRESENT=1|CYCLE_COUNT=31|VOLTAGE_MIN_DESIGN=10000000|VOLTAGE_NOW=12000000|POWER_NOW=6000000|"
        + "ENERGY_FULL_DESIGN=57000000|ENERGY_FULL=50000000|ENERGY_NOW=20000000|MODEL_NAME=5B10|MANUFACTURER=SMP|SERIAL_NUMBER=  917";

    private readonly TempFolder _folder = new();

    public PowerSupplyTests() => Directory.CreateDirectory(_folder["BAT0"]);

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Energy_and_power_become_charge_and_current() => Assert.Equal(
        new BmsValues(new Reading { VoltageV = 12, CurrentA = -0.5 }) { SocPercent = 40, RemainingAh = 2, FullAh = 5, DesignAh = 5.7, Cycles = 31, Serial = "917", Maker = "SMP", Model = "5B10" },
        Read(Laptop));

    [Fact]
    public void Without_a_uevent_the_single_files_are_read()
    {
        foreach (var (name, text) in new[] { ("type", "Battery"), ("voltage_now", "3900000"), ("charge_now", "1500000"), ("capacity", "52"), ("temp", "-35") })
            _folder.Write($"BAT0/{name}", text + "\n");
        Assert.Equal(new BmsValues(new Reading { VoltageV = 3.9, TemperatureC = -3.5 }) { SocPercent = 52, RemainingAh = 1.5 }, ReadDevice("BAT0"));
    }

    [Theory]
    [InlineData("STATUS=Discharging|CURRENT_NOW=1250000", -1.25)]
    [InlineData("STATUS=Discharging|CURRENT_NOW=-1250000", -1.25)]
    [InlineData("STATUS=Charging|CURRENT_NOW=1250000", 1.25)]
    [InlineData("STATUS=Charging|CURRENT_NOW=-50000", -0.05)]
    [InlineData("STATUS=Discharging", null)]
    [InlineData("STATUS=Charging|CURRENT_NOW=", null)]
    [InlineData("STATUS=Charging|POWER_NOW=5000000|VOLTAGE_NOW=0", null)]
    public void The_current_has_its_sign_or_stays_missing(string uevent, double? amps) => Assert.Equal(amps, Read(uevent)!.Reading.CurrentA);

    [Theory]
    [InlineData("Good", "", null)]
    [InlineData("Hot", "", 0.0)]
    [InlineData("Overheat", "OverTemperature", null)]
    [InlineData("Over voltage", "OverVoltage", null)]
    [InlineData("Dead", "PackFault", null)]
    public void Health_becomes_alarms(string health, string alarms, double? requestedA)
    {
        var reading = Read($"PRESENT=1|HEALTH={health}")!.Reading;
        Assert.Equal((alarms, requestedA), (string.Join(' ', reading.Alarms!), reading.RequestedCurrentA));
    }

    [Fact]
    public void An_absent_battery_or_a_missing_folder_is_an_empty_bay() => Assert.Null(Read("PRESENT=0|VOLTAGE_NOW=0") ?? ReadDevice("BAT1"));

    [Fact]
    public void A_mains_adapter_is_refused()
    {
        _folder.Write("BAT0/type", "Mains\n");
        Assert.Contains("BAT0 is no battery: its type is Mains", Assert.Throws<ChipRefusedException>(() => Read("ONLINE=1")).Message);
    }

    [Fact]
    public void An_oversized_file_is_dropped() => Assert.Throws<GlitchException>(() => Read(new string('x', 70_000)));

    [Fact]
    public void A_damaged_uevent_gives_only_finite_values()
    {
        var random = new Random(1);
        for (var run = 0; run < 1000; run++)
        {
            var text = string.Concat(Laptop.Select(mark => random.Next(25) == 0 ? "=|-09 \0\re."[random.Next(10)] : mark));
            var pack = Read(text) ?? new BmsValues(new Reading());
            Assert.All([pack.Reading.CurrentA, pack.Reading.VoltageV, pack.RemainingAh, pack.FullAh], value => Assert.True(double.IsFinite(value ?? 0), text));
            Assert.InRange(pack.SocPercent ?? 0, 0, 100);
        }
    }

    private BmsValues? Read(string values)
    {
        _folder.Write("BAT0/uevent", string.Concat(values.Split('|').Select(value => $"POWER_SUPPLY_{value}\n")));
        return ReadDevice("BAT0");
    }

    private BmsValues? ReadDevice(string device)
    {
        using var supplies = new PowerSupplyFolder(_folder.Path);
        return new PowerSupplyReader(new DriverContext(new DirectLink(supplies), null!) { Device = device }).Read(supplies, BmsDetail.First);
    }
}
