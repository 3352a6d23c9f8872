using GaugeActors.Devices;
using GaugeActors.Devices.I2c;
using GaugeActors.Simulation;

namespace GaugeActors.Tests.Devices;

/// <summary>Against fixed bytes, worked out from the data sheet's reset values and scales. No simulated chip is involved.</summary>
public sealed class Ina228DriverTests
{
    private readonly Wire _wire = new();
    private readonly IChipDriver _driver;

    // On 16.384 mΩ the range is 10 A, and a step is 10 A ÷ 2^19.
    public Ina228DriverTests() => _driver = ChipKind.Find("ina228")!.CreateDriver(
        new DriverContext(new DirectLink(_wire), SimulatedRig.DefaultCell) { SenseMilliohms = 16.384, Address = 0x45 });

    [Fact]
    public async Task Six_amps_at_48_volts_for_an_hour_read_as_such()
    {
        Assert.Equal("", await _driver.IdentifyAsync());
        var scale = (await _driver.SetUpAsync()).Scale!;
        var reading = await _driver.ReadAsync();
        Assert.Equal(6, reading.CurrentA!.Value, 0.00002);
        Assert.Equal((48, 25, 40), (reading.VoltageV, reading.TemperatureC, scale.Bits));
        Assert.Equal(6, reading.Counters!.Value.Net!.Value * scale.AhPerCount, 9);
    }

    [Fact]
    public async Task Negative_values_keep_their_sign_down_to_one_step()
    {
        (_wire[0x07], _wire[0x0A], _wire[0x06]) = ("FFFFF0", "FFFFFFFFFF", "F600");
        var reading = await _driver.ReadAsync();
        Assert.Equal(-10.0 / (1 << 19), reading.CurrentA!.Value, 12);
        Assert.Equal((-1, -20), (reading.Counters!.Value.Net, reading.TemperatureC));
    }

    [Theory]
    [InlineData("FFFFE0", "FFFFFFFFFE", "FFFE", -2, -2, -2)]
    [InlineData("800000", "8000000000", "8000", -524_288, -549_755_813_888, -32_768)]
    [InlineData("7FFFF0", "7FFFFFFFFF", "7FFF", 524_287, 549_755_813_887, 32_767)]
    public async Task Each_signed_register_reads_right_at_its_ends(string current, string charge, string temperature, int steps, long counts, int temperatureSteps)
    {
        (_wire[0x07], _wire[0x0A], _wire[0x06]) = (current, charge, temperature);
        var reading = await _driver.ReadAsync();
        Assert.Equal(steps * 10.0 / (1 << 19), reading.CurrentA!.Value, 9);
        Assert.Equal((counts, temperatureSteps / 128.0), (reading.Counters!.Value.Net, reading.TemperatureC));
    }

    [Fact]
    public async Task A_reset_shows_until_it_is_acknowledged_and_nothing_else_is_ever_written()
    {
        await _driver.SetUpAsync();
        var counters = (await _driver.ReadAsync()).Counters!.Value;
        Assert.True(counters.ResetFlag);
        Assert.Empty(_wire.Writes);

        await _driver.MaintainAsync(new Maintenance { Baseline = counters, ClearCharge = true });
        await _driver.MaintainAsync(new Maintenance { Baseline = counters });
        Assert.False((await _driver.ReadAsync()).Counters!.Value.ResetFlag);
        Assert.Equal(["01FB6B"], _wire.Writes);
    }

    [Fact]
    public async Task A_write_that_does_not_stick_is_a_glitch()
    {
        _wire.IsDeaf = true;
        await Assert.ThrowsAsync<GlitchException>(() => _driver.MaintainAsync(new Maintenance { Baseline = new() { ResetFlag = true } }));
    }

    [Theory]
    [InlineData(0x00)]
    [InlineData(0xFF)]
    public async Task A_line_that_sticks_for_a_while_gives_no_data(byte level)
    {
        _wire.Stuck = (From: 0x0A, level, Transfers: 8);
        Assert.Equal(0x43800000, (await _driver.ReadAsync()).Counters!.Value.Net);

        _wire.Stuck = (From: 0x3E, level, Transfers: int.MaxValue);
        Assert.Null(await _driver.IdentifyAsync());
        await Assert.ThrowsAsync<GlitchException>(_driver.ReadAsync);
    }

    [Fact]
    public async Task An_unwired_voltage_input_is_unknown()
    {
        _wire[0x05] = "000000";
        Assert.Null(await _driver.ReadVoltageAsync());
    }

    [Fact]
    public async Task Another_chip_is_refused_and_silence_is_an_empty_bay()
    {
        _wire[0x3F] = "2381";
        Assert.Contains("device 2381", (await Assert.ThrowsAsync<ChipRefusedException>(_driver.IdentifyAsync)).Message);

        _wire.Address = 0x40;
        Assert.Null(await _driver.IdentifyAsync());
        await Assert.ThrowsAsync<PackGoneException>(_driver.ReadAsync);
    }

    private sealed class Wire : II2cBus
    {
        private readonly Dictionary<int, string> _registers = new()
        {
            [0x00] = "0000",
            [0x01] = "FB68",
            [0x02] = "1000",
            [0x05] = "3C0000",
            [0x06] = "0C80",
            [0x07] = "4CCCC0",
            [0x0A] = "0043800000",
            [0x3E] = "5449",
            [0x3F] = "2281",
        };

        public int Address { get; set; } = 0x45;

        public bool IsDeaf { get; set; }

        public (int? From, byte Level, int Transfers) Stuck { get; set; }

        public List<string> Writes { get; } = [];

        public string this[int register] { set => _registers[register] = value; }

        public bool TryTransfer(int address, ReadOnlySpan<byte> write, Span<byte> read)
        {
            if (address != Address)
                return false;

            if (Stuck.Transfers > 0 && (Stuck.From ?? write[0]) == write[0])
            {
                read.Fill(Stuck.Level);
                Stuck = (null, Stuck.Level, Stuck.Transfers - 1);
            }
            else if (!read.IsEmpty)
            {
                Convert.FromHexString(_registers[write[0]]).CopyTo(read);
            }
            else if (!IsDeaf)
            {
                Writes.Add(Convert.ToHexString(write));
                _registers[write[0]] = Convert.ToHexString(write[1..]);
            }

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
