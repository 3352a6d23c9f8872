using GaugeActors.Simulation;

namespace GaugeActors.Tests.Devices.Bms;

/// <summary>Each way in which Linux shows a battery, through the driver and the actors.</summary>
public class PowerSupplyVariantTests
{
    [Theory]
    [InlineData(false, false)]
    [InlineData(false, true)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public async Task A_battery_is_read_each_way_by_charge_or_energy_with_or_without_a_sign(bool energy, bool noSign)
    {
        await using var bench = new Bench(chip: "power-supply");
        var battery = (SimulatedPowerSupply)bench.Chip;
        (battery.ReportsEnergy, battery.IsUnsigned) = (energy, noSign);
        bench.Cell.SetTemperature(31);
        await bench.StartAsync();
        foreach (var amps in new[] { 0.5, -0.8 })
        {
            bench.Cell.Draw(-amps);
            bench.Run(Minutes(5));
            Assert.Equal(amps, bench.Pack.CurrentA!.Value, 0.001);
            Assert.Equal(bench.Cell.VoltageV, bench.Pack.VoltageV!.Value, 0.015);
            Assert.Equal(31, bench.Pack.TemperatureC!.Value, 0.01);
        }

        Assert.Equal(BayState.Empty, bench.Station.Bays[1].State);
    }
}
