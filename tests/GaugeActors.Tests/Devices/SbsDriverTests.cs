using GaugeActors.Devices;
using GaugeActors.Devices.I2c;
using GaugeActors.Simulation;

namespace GaugeActors.Tests.Devices;

/// <summary>Against fixed bytes. No simulated chip is involved.</summary>
public sealed class SbsDriverTests : IDisposable
{
    private readonly Wire _wire = new();

    [Theory]
    [InlineData("B407B5D23A", 0x30)]
    [InlineData("B42207C8", 0x48)]
    [InlineData("313233343536373839", 0xF4)]
    [InlineData("160917E02E", 0xE2)]
    [InlineData("160A170CFE", 0x59)]
    [InlineData("16030080", 0x27)]
    [InlineData("162217044C494F4E", 0x31)]
    public void The_packet_error_code_matches_known_values(string bytes, byte code) => Assert.Equal(code, SmbusDevice.Pec(Convert.FromHexString(bytes)));

    [Fact]
    public void A_word_or_block_is_taken_only_with_the_right_code()
    {
        var device = new SmbusDevice(_wire, 0x0B, usesPec: true);
        (_wire[0x09], _wire[0x0A], _wire[0x22], _wire[0x21], _wire[0x20]) = ("E02EE2", "0CFE58", "044C494F4E31", "044C494F4E31", "21");
        Assert.Equal((SmbusResult.Read, 12_000), (device.ReadWord(0x09, out var millivolts), millivolts));
        Assert.Equal((SmbusResult.Read, "4C494F4E"), (device.ReadBlock(0x22, out var block), Convert.ToHexString(block)));
        Assert.Equal(SmbusResult.Corrupt, device.ReadWord(0x0A, out _));
        Assert.Equal(SmbusResult.Corrupt, device.ReadBlock(0x21, out _));
        Assert.Equal(SmbusResult.Corrupt, device.ReadBlock(0x20, out _));
        Assert.Equal(SmbusResult.NotAcknowledged, device.ReadWord(0x50, out _));
    }

    [Fact]
    public async Task A_pack_gives_its_identity_design_and_figures()
    {
        var driver = Driver();
        Assert.Equal("sbs-ACME-20240315-1234", await driver.IdentifyAsync());
        var memory = (await driver.SetUpAsync()).Memory!;
        Assert.Equal((MemoryState.Unrecognised, 5), (memory.State, memory.Design!.CapacityAh));
        Assert.Equal(new ManufacturerData { Name = "AC/ME", Model = "P1", Note = "LION", SerialNumber = 0x1234, Date = new(2024, 3, 15) }, memory.Manufacturer);

        var reading = await driver.ReadAsync();
        Assert.Equal((12, -0.5, 25.05, null), (reading.VoltageV, reading.CurrentA, Math.Round(reading.TemperatureC!.Value, 2), reading.Counters));
        Assert.Equal(new ChipReport { SocPercent = 50, RemainingAh = 2, FullAh = 4, HealthPercent = 80, CycleCount = 7, SecondsToEmpty = 14_400 }, reading.Report);
    }

    [Theory]
    [InlineData("0080", "2100", 12, -0.5, 4)]
    [InlineData("0000", "2121", 120, -50, 400)]
    [InlineData("0080", "2121", 120, -50, 40)]
    public async Task Energy_units_and_scales_are_converted(string mode, string specification, double volts, double amps, double fullAh)
    {
        (_wire[0x03], _wire[0x1A]) = (mode, specification);
        var reading = await ReadAsync();
        Assert.Equal(
            (volts, amps, fullAh),
            (Math.Round(reading.VoltageV!.Value, 9), Math.Round(reading.CurrentA!.Value, 9), Math.Round(reading.Report!.FullAh!.Value, 9)));
    }

    [Fact]
    public async Task Energy_is_turned_into_charge_at_the_design_voltage()
    {
        (_wire[0x03], _wire[0x19]) = ("0080", "204E");
        Assert.Equal(2, (await ReadAsync()).Report!.FullAh!.Value, 9);
    }

    [Theory]
    [InlineData("FFFF", -0.001)]
    [InlineData("FEFF", -0.002)]
    [InlineData("0080", -32.768)]
    [InlineData("FF7F", 32.767)]
    [InlineData("0000", 0)]
    public async Task The_current_is_signed_and_a_lone_minus_one_passes(string word, double amps)
    {
        _wire[0x0A] = word;
        Assert.Equal(amps, (await ReadAsync()).CurrentA!.Value, 9);
    }

    [Theory]
    [InlineData(0x00)]
    [InlineData(0xFF)]
    public async Task A_stuck_line_gives_no_reading_and_no_pack(byte level)
    {
        var driver = await SetUpAsync();
        _wire.StuckAt = level;
        await Assert.ThrowsAsync<PackGoneException>(driver.ReadAsync);
        Assert.Null(await driver.IdentifyAsync());
    }

    [Theory]
    [InlineData(0x09, "0000")]
    [InlineData(0x09, "FFFF")]
    [InlineData(0x08, "0000")]
    public async Task A_voltage_or_temperature_of_all_ones_or_zeros_is_refused(byte command, string word)
    {
        _wire[command] = word;
        await Assert.ThrowsAsync<GlitchException>(ReadAsync);
    }

    [Fact]
    public async Task A_gauge_that_has_lost_its_capacity_is_not_taken_for_empty()
    {
        (_wire[0x0D], _wire[0x0F], _wire[0x10], _wire[0x16]) = ("0000", "0000", "0000", "1000");
        Assert.Equal(new ChipReport(), (await ReadAsync()).Report);
    }

    [Fact]
    public async Task A_command_that_the_pack_lacks_is_unknown()
    {
        _wire.Remove(0x17);
        Assert.Null((await ReadAsync()).Report!.CycleCount);
    }

    [Fact]
    public async Task A_pack_that_wrongly_claims_a_code_is_read_once_that_is_turned_off()
    {
        _wire[0x1A] = "3100";
        Assert.Contains("sbs.pec = false", (await Assert.ThrowsAsync<GlitchException>(Driver().IdentifyAsync)).Message);
        Assert.NotNull(await Driver(pec: false).IdentifyAsync());
    }

    [Fact]
    public async Task A_pack_with_no_date_or_serial_number_has_no_identity()
    {
        (_wire[0x1B], _wire[0x1C]) = ("0000", "FFFF");
        Assert.Equal("", await Driver().IdentifyAsync());
    }

    [Fact]
    public async Task A_pack_gives_its_design_voltage()
    {
        var driver = Driver();
        await driver.IdentifyAsync();
        Assert.Equal(10, (await driver.SetUpAsync()).DesignVoltageV);
    }

    [Theory]
    [InlineData("C000", 50, "", null)]
    [InlineData("C003", 50, "", null)]
    [InlineData("8010", 50, "OverTemperature", null)]
    [InlineData("A0C0", 100, "Overcharge", 0.0)]
    [InlineData("8040", 50, "PackFault", 0.0)]
    [InlineData("8040", 255, "PackFault", 0.0)]
    [InlineData("8040", 95, "", 0.0)]
    [InlineData("E040", 50, "", 0.0)]
    [InlineData("D00B", 0, "", null)]
    [InlineData("C008", 6, "", null)]
    [InlineData("C008", 50, "PackFault", null)]
    [InlineData("FFFF", 50, "", null)]
    public async Task The_status_gives_alarms_but_not_for_being_full_or_empty(string status, byte percent, string alarms, double? amps)
    {
        (_wire[0x16], _wire[0x0D]) = (status, $"{percent:X2}00");
        var driver = await SetUpAsync();
        Assert.All([await driver.ReadAsync(), (await driver.CheckAsync())!], reading =>
            Assert.Equal((alarms, amps), (string.Join(' ', reading.Alarms ?? []), reading.RequestedCurrentA)));
    }

    [Fact]
    public async Task A_gauge_that_has_lost_its_capacity_still_raises_its_alarms()
    {
        (_wire[0x10], _wire[0x16]) = ("0000", "8010");
        Assert.Equal([Alarm.OverTemperature], (await ReadAsync()).Alarms!);
    }

    [Theory]
    [InlineData("2100", "D007", "3831", 2.0, 12.6)]
    [InlineData("2120", "D007", "3831", 2.0, 12.6)]
    [InlineData("2100", "0000", "3831", 0.0, 12.6)]
    [InlineData("2100", "D007", "0000", 2.0, 0.0)]
    [InlineData("2100", "FFFF", "3831", null, 12.6)]
    [InlineData("2100", "D007", "FFFF", 2.0, null)]
    [InlineData("2100", "1700", "1700", null, null)]
    public async Task Requests_are_in_milliamps_and_millivolts_whatever_the_scale(string specification, string current, string voltage, double? amps, double? volts)
    {
        (_wire[0x1A], _wire[0x14], _wire[0x15]) = (specification, current, voltage);
        var reading = await ReadAsync();
        Assert.Equal((amps, volts), (reading.RequestedCurrentA, reading.RequestedVoltageV));
    }

    [Theory]
    [InlineData("3C0F A00F 0410 0000", new[] { 3.9, 4, 4.1 })]
    [InlineData("3C0F A00F 0410 FFFF", new[] { 3.9, 4, 4.1 })]
    [InlineData("3C0F A00F 0410", new[] { 3.9, 4, 4.1 })]
    [InlineData("3C0F A00F 7805 0000", null)]
    [InlineData("E02E 0000 0000 0000", null)]
    public async Task Cells_are_believed_only_if_they_add_up(string words, double[]? cells)
    {
        foreach (var (index, word) in words.Split(' ').Index())
            _wire[(byte)(0x3F - index)] = word;
        Assert.Equal(cells, (await ReadAsync()).CellVoltagesV);
    }

    public void Dispose() => _wire.Dispose();

    private IChipDriver Driver(bool pec = true) =>
        ChipKind.Find("sbs")!.CreateDriver(new DriverContext(new DirectLink(_wire), SimulatedRig.DefaultCell) { Sbs = new() { Pec = pec } });

    private async Task<IChipDriver> SetUpAsync()
    {
        var driver = Driver();
        await driver.IdentifyAsync();
        await driver.SetUpAsync();
        return driver;
    }

    private async Task<Reading> ReadAsync() => await (await SetUpAsync()).ReadAsync();

    /// <summary>A 10 V, 5 Ah pack with 2 of 4 Ah left, at 12 V and −500 mA.</summary>
    private sealed class Wire : Dictionary<byte, string>, II2cBus
    {
        public Wire()
        {
            const string Replies = "03=0000 08=A60B 09=E02E 0A=0CFE 0D=3200 0F=D007 10=A00F 12=F000 13=FFFF 16=C000 17=0700 18=8813 19=1027 "
                + "1A=2100 1B=6F58 1C=3412 20=0541432F4D45 21=0450310099 22=044C494F4E";
            foreach (var reply in Replies.Split(' '))
                this[Convert.ToByte(reply[..2], 16)] = reply[3..];
        }

        public byte? StuckAt { get; set; }

        public bool TryTransfer(int address, ReadOnlySpan<byte> write, Span<byte> read)
        {
            Assert.Equal((0x0B, 1), (address, write.Length));
            if (!TryGetValue(write[0], out var hex))
                return false;

            var reply = Convert.FromHexString(hex);
            for (var index = 0; index < read.Length; index++)
                read[index] = StuckAt ?? (index < reply.Length ? reply[index] : byte.MaxValue);
            return true;
        }

        public void Connect(Route route)
        {
        }

        public void Release()
        {
        }

        public void Dispose()
        {
        }
    }
}
