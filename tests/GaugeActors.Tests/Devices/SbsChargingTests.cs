using GaugeActors.Devices;
using GaugeActors.Simulation;

namespace GaugeActors.Tests.Devices;

/// <summary>A simulated Smart Battery's alarms, requests and cells, through the driver.</summary>
public sealed class SbsChargingTests
{
    private readonly SimulatedRig _rig = new(new VirtualClock());
    private readonly SimulatedI2cBus _bus;

    public SbsChargingTests() => _bus = _rig.AddI2cBus("i2c");

    public static TheoryData<string> WaysToLack => [.. Enum.GetNames<MissingCommand>()];

    [Theory]
    [InlineData(0.5, 2)]
    [InlineData(1, 0)]
    [InlineData(0, 2)]
    public async Task A_healthy_pack_raises_no_alarm_and_asks_for_charge_until_it_is_full(double charge, double amps)
    {
        Insert(charge);
        var reading = await CheckAsync(await SetUpAsync());
        Assert.Empty(reading.Alarms!);
        Assert.Equal((amps, 12.6, 3), (reading.RequestedCurrentA, reading.RequestedVoltageV, reading.CellVoltagesV!.Count));
    }

    [Fact]
    public async Task A_pack_that_ends_its_charge_before_it_flags_itself_full_raises_no_alarm()
    {
        Insert(0.96).TerminateChargeShare = 0.95;
        var reading = await (await SetUpAsync()).ReadAsync();
        Assert.Equal((0, 0, false), (reading.Alarms!.Count, reading.RequestedCurrentA, reading.Report!.IsFull));
    }

    [Theory]
    [InlineData(1, 1.4)]
    [InlineData(2, 4.45)]
    [InlineData(2, 0)]
    [InlineData(4, 0)]
    public async Task A_cell_in_trouble_is_reported(int number, double volts)
    {
        ((ModelCell)Insert(series: 4).Cell).ForceCellVoltage(volts, number);
        var cells = (await CheckAsync(await SetUpAsync())).CellVoltagesV!;
        Assert.Equal((4, volts), (cells.Count, cells[number - 1]));
    }

    [Theory]
    [InlineData(5)]
    [InlineData(13)]
    [InlineData(20)]
    public async Task A_pack_of_more_than_four_cells_shows_none(int series)
    {
        Insert(series: series);
        var reading = await CheckAsync(await SetUpAsync());
        Assert.Equal((null, 0, 2), (reading.CellVoltagesV, reading.Alarms!.Count, reading.RequestedCurrentA));
    }

    [Theory]
    [MemberData(nameof(WaysToLack))]
    public async Task A_pack_that_lacks_cells_and_requests_is_read_as_any_other_and_soon_costs_no_more(string way)
    {
        var pack = Insert();
        var whole = await SetUpAsync();
        var (expected, wholeCost) = (await whole.ReadAsync(), await TransfersAsync(whole));

        pack.LacksCells = pack.LacksRequests = Enum.Parse<MissingCommand>(way);
        var driver = await SetUpAsync();
        Assert.Equal(expected with { CellVoltagesV = null, RequestedCurrentA = null, RequestedVoltageV = null }, await driver.ReadAsync());
        Assert.InRange(await TransfersAsync(driver), 1, wholeCost);
    }

    [Theory]
    [InlineData(nameof(MissingCommand.NotAcknowledged))]
    [InlineData(nameof(MissingCommand.Zeros))]
    [InlineData(nameof(MissingCommand.Ones))]
    [InlineData(nameof(MissingCommand.Rubbish))]
    public async Task A_pack_that_lacks_a_status_raises_no_alarm(string way)
    {
        Insert().LacksStatus = Enum.Parse<MissingCommand>(way);
        var reading = await (await SetUpAsync()).ReadAsync();
        Assert.Equal((0, 50, false), (reading.Alarms?.Count ?? 0, reading.Report!.SocPercent, reading.Report.IsFull));
    }

    [Fact]
    public async Task Cells_that_come_late_are_found()
    {
        var pack = Insert();
        pack.LacksCells = MissingCommand.Zeros;
        var driver = await SetUpAsync();
        await TransfersAsync(driver);
        pack.LacksCells = null;
        await TransfersAsync(driver);
        Assert.NotNull((await CheckAsync(driver)).CellVoltagesV);
    }

    [Fact]
    public async Task Two_zeros_are_a_stop_from_a_pack_that_shows_its_cells_or_has_asked_before()
    {
        var pack = Insert();
        pack.LacksCells = MissingCommand.NotAcknowledged;
        var driver = await SetUpAsync();
        await CheckAsync(driver);
        (pack.RequestedCurrentA, pack.RequestedVoltageV) = (0, 0);
        Assert.Equal(0, (await CheckAsync(driver)).RequestedCurrentA);

        pack.LacksCells = null;
        Assert.Equal(0, (await CheckAsync(await SetUpAsync())).RequestedCurrentA);
    }

    [Fact]
    public async Task A_status_or_request_that_stops_answering_is_a_glitch()
    {
        var pack = Insert();
        var driver = await SetUpAsync();
        await CheckAsync(driver);
        pack.LacksStatus = MissingCommand.NotAcknowledged;
        await Assert.ThrowsAsync<GlitchException>(driver.CheckAsync);
        (pack.LacksStatus, pack.LacksRequests) = (null, MissingCommand.Noise);
        await Assert.ThrowsAsync<GlitchException>(driver.CheckAsync);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_noisy_bus_makes_no_alarm_and_changes_no_request_or_cell(bool pec)
    {
        Insert().SupportsPec = pec;
        var driver = await SetUpAsync();
        var expected = await CheckAsync(driver);
        _bus.GlitchRate = 0.02;
        for (var check = 0; check < 1000; check++)
        {
            var reading = await CheckAsync(driver);
            Assert.Equal(expected.CellVoltagesV, reading.CellVoltagesV);
            Assert.Equal(expected, reading with { CellVoltagesV = expected.CellVoltagesV });
        }
    }

    private static async Task<Reading> CheckAsync(IChipDriver driver) => (await driver.CheckAsync())!;

    private async Task<long> TransfersAsync(IChipDriver driver)
    {
        var before = _bus.Transfers;
        for (var check = 0; check < 60; check++)
            await driver.CheckAsync();
        return _bus.Transfers - before;
    }

    private SimulatedSbs Insert(double charge = 0.5, int series = 3) =>
        (SimulatedSbs)_rig.AddBay("A1", _bus, "sbs").Insert(new ModelCell(_rig.Clock, 2, charge, series));

    private async Task<IChipDriver> SetUpAsync()
    {
        var driver = ChipKind.Find("sbs")!.CreateDriver(new DriverContext(new DirectLink(_bus), SimulatedRig.DefaultCell));
        await driver.IdentifyAsync();
        await driver.SetUpAsync();
        return driver;
    }
}
