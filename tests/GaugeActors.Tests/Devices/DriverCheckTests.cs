using GaugeActors.Devices;
using GaugeActors.Simulation;

namespace GaugeActors.Tests.Devices;

/// <summary>What each driver gives at a voltage check.</summary>
public class DriverCheckTests
{
    private static readonly Reading Gauged = new() { Report = new() };

    public static TheoryData<string> ChipsThatNeverWait => [.. ChipKind.All.Select(kind => kind.Name).Where(name => SimulatedKind.Exists(name) && !name.StartsWith("bq27", StringComparison.Ordinal))];

    public static TheoryData<Reading, string> Mistakes => new()
    {
        { Gauged with { CellVoltagesV = [3.7, double.NaN] }, "NaN in CellVoltagesV" },
        { Gauged with { CellVoltagesV = new double[257] }, "at most 256" },
        { Gauged with { TemperaturesC = [double.PositiveInfinity] }, "in TemperaturesC" },
        { Gauged with { Alarms = [(Alarm)99] }, "99 in Alarms" },
        { Gauged with { RequestedCurrentA = double.NaN }, "RequestedCurrentA = NaN" },
        { Gauged with { RequestedVoltageV = -1 }, "negative request" },
    };

    [Theory]
    [MemberData(nameof(ChipsThatNeverWait))]
    public async Task A_check_measures_as_a_reading_does_for_no_more_and_leaves_a_reset_to_be_seen(string chip)
    {
        var rig = new SimulatedRig(new VirtualClock());
        var (bus, cell) = (rig.AddBusFor(chip, "bus"), new ModelCell(rig.Clock));
        var bay = rig.AddBay("A1", bus, chip);
        cell.SetTemperature(41);
        cell.Draw(1);
        bay.Insert(cell);
        ((VirtualClock)rig.Clock).Advance(Seconds(10));
        var link = new DirectLink(bus, new Route { Channel = bay.Options.Channel }) { Clock = rig.Clock };
        var driver = ChipKind.Find(chip)!.CreateDriver(new DriverContext(link, SimulatedRig.DefaultCell)
        {
            SenseMilliohms = 20,
            Twl6030 = bay.Options.Twl6030,
            Device = bay.Options.Device,
            Map = Configuration.MapFile.Shipped(chip),
        });
        await driver.IdentifyAsync();
        await driver.SetUpAsync();
        var first = await driver.ReadAsync();

        var start = bus.Transfers;
        var check = (await driver.CheckAsync())!;
        var cost = bus.Transfers - start;
        var reading = await driver.ReadAsync();
        Assert.Equal((reading.VoltageV, reading.CurrentA, reading.TemperatureC), (check.VoltageV, check.CurrentA, check.TemperatureC));
        Assert.Equal(41, check.TemperatureC!.Value, 5.0);
        Assert.Equal(first.Counters, reading.Counters);
        Assert.InRange(cost, 1, bus.Transfers - start - cost);
    }

    [Fact]
    public async Task A_stuck_line_is_no_temperature_of_a_bq2018()
    {
        var registers = new RegisterFile();
        var (driver, _) = await registers.SetUpAsync("bq2018");
        Array.Fill(registers.Bytes, byte.MaxValue);
        await Assert.ThrowsAsync<GlitchException>(driver.CheckAsync);
    }

    [Theory]
    [InlineData("bq27421", 0x0000, "", null)]
    [InlineData("bq27421", 0x8000, "OverTemperature", null)]
    [InlineData("bq27441", 0x4000, "UnderTemperature", null)]
    [InlineData("bq27441", 0x0C00, "", null)]
    [InlineData("bq27500", 0x8000, "OverTemperature", null)]
    [InlineData("bq27500", 0x0800, "", 0.0)]
    [InlineData("bq27520", 0x4000, "OverTemperature", null)]
    [InlineData("bq27520", 0x0400, "", 0.0)]
    public void A_gauges_flags_are_alarms_or_a_stop(string chip, int flags, string alarms, double? amps)
    {
        var wires = new GaugeOnWires(chip);
        var driver = wires.Driver(chip);
        wires.Gauge.AlarmBits = flags;
        var (reading, check) = (wires.Finish(driver.ReadAsync), wires.Finish(driver.CheckAsync)!);
        Assert.Equal((alarms, amps), (string.Join(' ', check.Alarms!), check.RequestedCurrentA));
        Assert.Equal(check.Alarms, reading.Alarms);
        Assert.Equal(reading with { Report = null, Alarms = check.Alarms }, check);
    }

    [Fact]
    public void Checks_at_any_rate_write_nothing_and_neither_lock_a_gauge_up_nor_hide_its_reset()
    {
        var wires = new GaugeOnWires("bq27421");
        var driver = wires.Driver("bq27421");
        wires.Finish(driver.ReadAsync);
        wires.Gauge.Reset();
        wires.Writes.Clear();
        for (var check = 0; check < 30; check++)
        {
            wires.Finish(() => wires.DelayAsync(Seconds(0.3)));
            Assert.NotNull(wires.Finish(driver.CheckAsync));
        }

        Assert.Empty(wires.Writes);
        Assert.True(wires.Finish(driver.ReadAsync).Report!.WasReset);
    }

    [Fact]
    public void A_check_leaves_a_sleeping_gauge_asleep()
    {
        var wires = new GaugeOnWires("bq27421");
        var driver = wires.Driver("bq27421", new() { LowPower = LowPowerMode.Hibernate });
        driver.Recall(wires.Finish(driver.ReadAsync).Report);
        wires.Finish(() => wires.DelayAsync(Seconds(2)));
        Assert.True(wires.Finish(driver.ReadAsync).Report!.IsAsleep);
        Assert.Null(wires.Finish(driver.CheckAsync));
        Assert.Equal(GaugeMode.Hibernate, wires.Gauge.Mode);
    }

    [Theory]
    [MemberData(nameof(Mistakes))]
    public async Task An_own_drivers_mistake_is_refused_in_a_check_and_in_a_reading(Reading reading, string reason)
    {
        var driver = new CheckedDriver("acme", new ScriptedDriver(reading, reading));
        Assert.Contains(reason, (await Assert.ThrowsAsync<ChipRefusedException>(driver.CheckAsync)).Message);
        Assert.Contains(reason, (await Assert.ThrowsAsync<ChipRefusedException>(driver.ReadAsync)).Message);
    }

    [Fact]
    public async Task A_reset_that_an_own_driver_told_a_check_of_is_in_the_next_reading_only()
    {
        var driver = new CheckedDriver("acme", new ScriptedDriver(new Reading { Report = new() { WasReset = true } }, Gauged, Gauged, Gauged));
        await driver.CheckAsync();
        await driver.CheckAsync();
        Assert.Equal((true, false), ((await driver.ReadAsync()).Report!.WasReset, (await driver.ReadAsync()).Report!.WasReset));
    }

    [Fact]
    public async Task An_own_driver_may_fill_the_same_list_again()
    {
        double[] cells = [3.7, 3.8];
        var check = await new CheckedDriver("acme", new ScriptedDriver(new Reading { CellVoltagesV = cells })).CheckAsync();
        cells[0] = 0;
        Assert.Equal([3.7, 3.8], check!.CellVoltagesV!);
    }

    private sealed class ScriptedDriver(params Reading[] readings) : IChipDriver
    {
        private int _next;

        public Task<string?> IdentifyAsync() => Task.FromResult<string?>("scripted");

        public Task<ChipDescription> SetUpAsync() => Task.FromResult(new ChipDescription());

        public Task<Reading> ReadAsync() => Task.FromResult(readings[_next++]);
    }
}
