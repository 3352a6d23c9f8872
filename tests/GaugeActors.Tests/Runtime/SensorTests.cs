using GaugeActors.Devices;
using GaugeActors.Simulation;

namespace GaugeActors.Tests.Runtime;

public sealed class SensorTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly Bench _bench = new(chip: "bq2019");

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_voltage_comes_from_an_IIO_file_with_its_scale()
    {
        _bench.Bay.Options.Voltage = new() { File = Write("in_voltage0_raw", "1900\n"), Scale = 0.002 };
        await using var bench = await _bench.StartAsync();
        Assert.Equal(3.8, bench.Pack.VoltageV!.Value, 1e-9);
    }

    [Fact]
    public async Task A_voltage_comes_from_an_INA228_on_another_bus()
    {
        var i2c = _bench.Rig.AddI2cBus("adc");
        _bench.Rig.AddBay("converter", i2c, "ina228").Insert(_bench.Cell);
        _bench.Bay.Options.Voltage = new() { Ina228 = new() { Bus = "adc" } };
        _bench.Configure = options => options.Bays.Remove("converter");
        await using var bench = await _bench.StartAsync();
        Assert.Equal(bench.Cell.VoltageV, bench.Pack.VoltageV!.Value, 0.001);
    }

    // A 103AT thermistor's table gives 27.28 kΩ at 0 °C and 4.160 kΩ at 50 °C; one B constant fits that within a degree or so.
    [Theory]
    [InlineData(10_000, 25)]
    [InlineData(27_280, 0)]
    [InlineData(4160, 50)]
    public async Task A_thermistor_overrides_the_chips_temperature(double ohms, double celsius)
    {
        _bench.Cell.SetTemperature(33);
        _bench.Bay.Options.Thermistor = new() { Read = () => 3.3 * ohms / (ohms + 10_000), Ntc = new() };
        await using var bench = await _bench.StartAsync();
        Assert.Equal(celsius, bench.Pack.TemperatureC!.Value, 1.2);
    }

    [Theory]
    [InlineData("3300", "is outside -55 to 150")]
    [InlineData("0", "is outside -55 to 150")]
    [InlineData("busy", "does not hold one number")]
    [InlineData(null, "can't be read")]
    public async Task A_failed_thermistor_stops_the_charger_and_says_why_while_counting_goes_on(string? text, string cause)
    {
        _bench.Bay.Options.Pins.ChargerEnable = new() { Write = on => Assert.False(on) };
        _bench.Bay.Options.Thermistor = new() { File = text is null ? _folder["none"] : Write("in1_input", text), Scale = 0.001, Ntc = new() };
        await using var bench = await _bench.StartAsync();
        bench.Draw(1, Minutes(5));
        bench.AssertTotalsMatchTheChip();
        Assert.Null(bench.Pack.TemperatureC);
        Assert.Equal((ChargerState.NoTemperature, 0), (bench.Station.Bays[0].Charger, bench.Station.Bays[0].Restarts));
        Assert.Contains(cause, bench.Station.Bays[0].Warning);
    }

    [Fact]
    public async Task A_users_own_source_is_gauged_with_no_bus_of_ours()
    {
        var clock = new VirtualClock();
        await using var station = await VirtualStation.StartAsync(new SimulatedRig(clock), options =>
        {
            options.Chips["can-bms"] = context => new CanBms(context.Bay, clock);
            options.Cells["mine"] = SimulatedRig.DefaultCell;
            options.Buses["can"] = new() { Kind = BusKind.Custom };
            foreach (var bay in new[] { "left", "right" })
                options.Bays[bay] = new() { Bus = "can", Chip = "can-bms", Cell = "mine" };
        });
        station.Run(Minutes(30));
        Assert.Equal([("bms-left", 0.5), ("bms-right", 0.5)], station.Packs.Select(pack => (pack.Id, Math.Round(pack.DischargedAh, 6))));
    }

    private string Write(string name, string text)
    {
        File.WriteAllText(_folder[name], text);
        return _folder[name];
    }

    /// <summary>Counts coulombs out at 1 A.</summary>
    private sealed class CanBms(string bay, VirtualClock clock) : IChipDriver
    {
        public Task<string?> IdentifyAsync() => Task.FromResult<string?>($"bms-{bay}");

        public Task<ChipDescription> SetUpAsync() =>
            Task.FromResult(new ChipDescription { Scale = new() { AhPerCount = 1 / 3600.0, Bits = 32, MaxCurrentA = 10 } });

        public Task<Reading> ReadAsync() =>
            Task.FromResult(new Reading { Counters = new() { Discharge = (long)clock.Elapsed.TotalSeconds }, VoltageV = 3.8, TemperatureC = 25 });
    }
}
