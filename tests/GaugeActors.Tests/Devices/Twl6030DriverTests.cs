using GaugeActors.Devices;
using GaugeActors.Devices.Counting;
using GaugeActors.Devices.I2c;
using GaugeActors.Simulation;

namespace GaugeActors.Tests.Devices;

/// <summary>Against fixed bytes, on 10 mΩ. No simulated chip is involved.</summary>
public sealed class Twl6030DriverTests : IDisposable
{
    private readonly Wire _wire = new();
    private readonly Twl6030Settings _settings = new();
    private readonly IChipDriver _driver;

    public Twl6030DriverTests() => _driver = ChipKind.Find("twl6030")!.CreateDriver(
        new DriverContext(new DirectLink(_wire), SimulatedRig.DefaultCell) { SenseMilliohms = 10, Twl6030 = _settings });

    [Fact]
    public async Task A_minute_at_one_amp_is_the_accumulator_less_the_offset_of_each_sample()
    {
        var scale = (await _driver.SetUpAsync()).Scale!;
        _wire.Set(0xC1, "010000 00000000 FD03");
        var before = (await _driver.ReadAsync()).Counters!.Value;
        _wire.Set(0xC1, "F10000 B027FBFF FD03");
        var now = (await _driver.ReadAsync()).Counters!.Value;

        var credit = Credit.Between(before, now, scale, Seconds(60), 2, mayBeCleared: false);
        var seconds = (now.Samples!.Value.Count - before.Samples!.Value.Count) * now.Samples.Value.PeriodSeconds;
        var coulombs = (credit.Charge - credit.Discharge) * scale.AhPerCount * 3600;
        Assert.Equal((60, -59.941, -0.99902, Continuity.Unbroken), (seconds, Math.Round(coulombs, 3), Math.Round(coulombs / seconds, 5), credit.Continuity));
    }

    [Fact]
    public async Task The_counters_last_as_long_as_the_note_says()
    {
        var scale = (await _driver.SetUpAsync()).Scale!;
        var period = (await _driver.ReadAsync()).Counters!.Value.Samples!.Value.PeriodSeconds;
        var hours = Math.Pow(2, scale.Bits - 1) * scale.AhPerCount / scale.MaxCurrentA;
        Assert.Equal((18.204, 109.2), (Math.Round(hours, 3), Math.Round(6 * hours, 1)));
        Assert.Equal(48.545, Seconds((1 << SampleCount.Bits) * period).TotalDays, 3);
    }

    [Theory]
    [InlineData("FEFFFFFF FF01 FE3F", -2, 511, -2)]
    [InlineData("00000080 0002 0020", int.MinValue, -512, -8192)]
    [InlineData("FFFFFF7F FF03 FF1F", int.MaxValue, -1, 8191)]
    public async Task Each_signed_register_extends_from_its_own_top_bit(string bytes, int accumulator, int offset, int lastSample)
    {
        _wire.Set(0xC1, "FFFFFF" + bytes);
        var reading = await ReadAsync();
        var counters = reading.Counters!.Value;
        Assert.Equal((accumulator, offset, 0xFF_FFFF), (counters.Net, counters.Samples!.Value.Offset, counters.Samples.Value.Count));
        Assert.Equal((lastSample - offset) * 6.2 / 8192, reading.CurrentA!.Value, 9);
    }

    [Theory]
    [InlineData("0000", 3.841)]
    [InlineData("0404", 3.831)]
    [InlineData("7F7F", 3.846)]
    public async Task The_battery_channel_is_scaled_and_trimmed(string trims, double volts)
    {
        Convert.FromHexString(trims).CopyTo(_wire.Pages[0x4A], 0xD3);
        Assert.Equal(volts, (await ReadAsync()).VoltageV!.Value, 3);
    }

    [Theory]
    [InlineData(null, null, "5501", null)]
    [InlineData(5000.0, null, "5501", 25.0)]
    [InlineData(10_000.0, 10_000.0, "5501", 25.0)]
    [InlineData(10_000.0, null, "5501", 44.1)]
    [InlineData(10_000.0, null, "FF03", null)]
    public async Task The_temperature_needs_a_thermistor_that_is_named_and_connected(double? ohms, double? parallel, string code, double? celsius)
    {
        (_settings.ThermistorOhms, _settings.ParallelOhms) = (ohms, parallel);
        _wire.Set(0x59, code);
        Assert.Equal(celsius, (await ReadAsync()).TemperatureC is { } read ? Math.Round(read, 1) : null);
    }

    [Fact]
    public async Task Identifying_and_setting_up_only_read()
    {
        Assert.Equal("", await _driver.IdentifyAsync());
        await _driver.SetUpAsync();
        Assert.Empty(_wire.Writes);
    }

    [Fact]
    public async Task A_blank_counter_is_read_under_a_pause_and_started_only_once_that_is_stored()
    {
        _settings.SamplesPerSecond = 64;
        var counters = (await ReadAsync()).Counters!.Value;
        Assert.True(counters.ResetFlag);
        Assert.Equal(["48:E402", "49:9002", "49:3308", "49:C001", "49:C000"], _wire.Writes);

        _wire.Writes.Clear();
        await _driver.MaintainAsync(new Maintenance { Baseline = counters });
        Assert.Equal(["49:C001", "49:C081", "49:C080", "49:9080", "49:9020", "49:C082"], _wire.Writes);
    }

    [Theory]
    [InlineData(0x00)]
    [InlineData(0xFF)]
    public async Task A_counter_that_reads_as_all_zeros_or_ones_is_refused(byte level)
    {
        _wire.CounterStuckAt = level;
        await Assert.ThrowsAsync<GlitchException>(ReadAsync);
    }

    [Fact]
    public async Task Another_chip_at_its_address_and_a_period_that_it_lacks_are_refused()
    {
        _wire.Pages.Remove(0x4A);
        Assert.Contains("no twl6030", (await Assert.ThrowsAsync<ChipRefusedException>(_driver.SetUpAsync)).Message);
        _settings.SamplesPerSecond = 10;
        Assert.Contains("4, 16, 64 or 256", (await Assert.ThrowsAsync<ChipRefusedException>(_driver.SetUpAsync)).Message);
    }

    public void Dispose() => _wire.Dispose();

    private async Task<Reading> ReadAsync()
    {
        await _driver.SetUpAsync();
        return await _driver.ReadAsync();
    }

    private sealed class Wire : II2cBus
    {
        public Wire() => Set(0x65, "1203");

        public Dictionary<int, byte[]> Pages { get; } = new() { [0x48] = new byte[256], [0x49] = new byte[256], [0x4A] = new byte[256] };

        public List<string> Writes { get; } = [];

        public byte? CounterStuckAt { get; set; }

        public void Set(int register, string hex) => Convert.FromHexString(hex.Replace(" ", "")).CopyTo(Pages[0x49], register);

        public bool TryTransfer(int address, ReadOnlySpan<byte> write, Span<byte> read)
        {
            if (!Pages.TryGetValue(address, out var page))
                return false;

            if (write.Length > 1)
            {
                Writes.Add($"{address:X2}:{Convert.ToHexString(write)}");
                page[write[0]] = write[0] == 0x33 ? (byte)0x02 : write[1];
            }

            page.AsSpan(write[0], read.Length).CopyTo(read);
            if (write[0] == 0xC0 && CounterStuckAt is { } level)
                read.Fill(level);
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
