using GaugeActors.Devices;
using GaugeActors.Devices.Hdq;
using GaugeActors.Devices.Monitors;

namespace GaugeActors.Tests.Devices;

/// <summary>The driver against published figures and bytes.</summary>
public class MonitorDriverTests
{
    [Fact]
    public async Task A_thousand_counts_on_20_milliohms_are_152_and_a_half_mAh()
    {
        var scale = (await new RegisterFile().SetUpAsync()).Description.Scale!;
        Assert.Equal(0.1525, 1000 * scale.AhPerCount, 9);
        Assert.Equal(91.075, 1 / (scale.AhPerCount * 3600 * 0.020), 3);
        Assert.Equal(5, scale.MaxCurrentA, 9);
    }

    [Fact]
    public async Task A_bq2018_counts_625_mAh_in_a_thousand_and_has_a_map_of_its_own()
    {
        var (driver, description) = await new RegisterFile().Set(0x73, "00 60 1E 0010 2000 1800 401F E803").SetUpAsync("bq2018");
        var reading = await driver.ReadAsync();
        Assert.Equal(0.625, 1000 * description.Scale!.AhPerCount, 9);
        Assert.Equal(22.222, 1 / (description.Scale.AhPerCount * 3600 * 0.020), 3);
        Assert.Equal((10, 19 * 3600), (description.Scale.MaxCurrentA, description.SecondsSinceMaintenance));
        Assert.Equal(new Reading { Counters = new Counters { Charge = 8000, Discharge = 1000, SelfDischarge = 24 }, TemperatureC = 25 }, reading);
    }

    [Theory]
    [InlineData("bq2018", 45.045)]
    [InlineData("bq2019", 10.977)]
    [InlineData("bq26200", 10.977)]
    public async Task One_count_a_second_is_the_notes_voltage(string chip, double millivolts)
    {
        var scale = (await new RegisterFile().SetUpAsync(chip)).Description.Scale!;
        Assert.Equal(millivolts, scale.AhPerCount * 3600 * 20, millivolts * 0.0011);
    }

    [Theory]
    [InlineData("bq2018", 0x73, "08", 5)]
    [InlineData("bq2018", 0x73, "F8", -5)]
    [InlineData("bq2019", 0x75, "90 5F 31", 2.5)] // 90,000 ticks: a count each 219.6 s, which is 50 µV.
    [InlineData("bq2019", 0x75, "90 5F 21", -2.5)]
    [InlineData("bq2019", 0x75, "90 5F B1", 0)] // It compensates by itself.
    [InlineData("bq2019", 0x75, "90 5F 11", 0)] // It is not calibrated.
    [InlineData("bq2019", 0x75, "00 00 30", 0)]
    [InlineData("bq26200", 0x75, "90 5F 31", 0)]
    public async Task A_calibrated_offset_that_the_host_must_take_off_is_described(string chip, int register, string bytes, double milliamps) =>
        Assert.Equal(milliamps, (await new RegisterFile().Set(register, bytes).SetUpAsync(chip)).Description.OffsetA * 1000, 6);

    [Theory]
    [InlineData("0A", "68 56", 3.9380)]
    [InlineData("F6", "68 D6", 4.0652)]
    public async Task The_bq26220s_voltage_takes_its_factory_trims(string trim, string registers, double volts)
    {
        var (driver, _) = await new RegisterFile().Set(0x79, trim).Set(0x71, registers).SetUpAsync();
        Assert.Equal(volts, (await driver.ReadAsync()).VoltageV!.Value, 4);
    }

    [Theory]
    [InlineData("2A 01", 24.85)]
    [InlineData("A9 04", 25.1)]
    public async Task The_temperature_is_read_in_whole_or_quarter_kelvin(string registers, double celsius)
    {
        var (driver, _) = await new RegisterFile().Set(0x60, registers).SetUpAsync();
        Assert.Equal(celsius, (await driver.ReadAsync()).TemperatureC!.Value, 6);
    }

    [Theory]
    [InlineData("00 00")]
    [InlineData("FF FF")]
    public async Task All_zeros_or_all_ones_are_no_voltage_and_no_temperature(string registers)
    {
        var (driver, _) = await new RegisterFile().Set(0x60, registers).Set(0x71, registers).SetUpAsync();
        Assert.True(await driver.ReadAsync() is { VoltageV: null, TemperatureC: null });
    }

    [Theory]
    [InlineData("00", "00 10", 3600)]
    [InlineData("00", "00 04", 900)]
    [InlineData("00", "01 00", 0.87890625)]
    [InlineData("10", "20 00", 18 * 3600)]
    public async Task The_timers_give_the_time_since_maintenance_even_after_rolling_over(string mode, string dischargeTime, double seconds)
    {
        var (_, description) = await new RegisterFile().Set(0x64, mode).Set(0x67, dischargeTime).SetUpAsync();
        Assert.Equal(seconds, description.SecondsSinceMaintenance, 9);
    }

    [Fact]
    public void A_carry_between_the_two_bytes_does_not_tear_a_counter()
    {
        using var line = new RegisterFile().Set(0x6D, "01 13");
        (line.Script[0x6E], line.Script[0x6D]) = (new([0x12]), new([0x00]));
        Assert.Equal(0x1301, new HdqRegisters(line).ReadWord(0x6D));
    }

    [Theory]
    [InlineData(0x6D, new byte[] { 0xFF, 0xFF })]
    [InlineData(0x6D, new byte[] { 0x34, 0xB4 })]
    [InlineData(0x6E, new byte[] { 0x00, 0x00, 0x00 })]
    [InlineData(0x6E, new byte[] { 0x12, 0x92, 0x92 })]
    public void Several_corrupt_replies_in_a_row_are_outvoted(int register, byte[] replies)
    {
        using var line = new RegisterFile().Set(0x6D, "34 12");
        line.Script[register] = new(replies);
        Assert.Equal(0x1234, new HdqRegisters(line).ReadWord(0x6D));
    }

    [Fact]
    public void A_flipped_bit_does_not_pass_new_counts_off_as_none()
    {
        using var line = new RegisterFile().Set(0x6D, "40 00");
        line.Script[0x6D] = new([0x00]);
        Assert.Equal(0x40, new HdqRegisters(line).ReadWord(0x6D, expected: 0));
    }

    [Theory]
    [InlineData(new byte[] { 4, 4 })]
    [InlineData(new byte[] { 0, 4, 2 })]
    public void Two_flipped_bits_do_not_make_counts_out_of_none(byte[] replies)
    {
        using var line = new RegisterFile();
        line.Script[0x6D] = new(replies);
        Assert.Equal(0, new HdqRegisters(line).ReadWord(0x6D, expected: 0));
    }

    [Fact]
    public async Task A_reading_from_another_chip_is_refused()
    {
        using var line = new RegisterFile();
        var (driver, _) = await line.SetUpAsync();
        line.Set(0x7A, "99");
        await Assert.ThrowsAsync<PackGoneException>(driver.ReadAsync);
    }

    [Fact]
    public async Task Another_kind_of_chip_is_refused_by_its_device_code()
    {
        var refusal = await Assert.ThrowsAsync<ChipRefusedException>(() => new RegisterFile().Set(0x7F, "19").SetUpAsync());
        Assert.Contains("device code is 19", refusal.Message);
    }

    [Fact]
    public async Task Clearing_a_bq2019_keeps_its_STAT_pin_and_reset_flag()
    {
        using var line = new RegisterFile().Set(0x63, "60");
        var (driver, _) = await line.SetUpAsync("bq2019");
        await driver.MaintainAsync(new Maintenance { ClearCharge = true });
        Assert.Equal([(0x63, 0x7B)], line.Writes);
    }

    [Fact]
    public async Task Counters_that_moved_since_they_were_stored_are_not_cleared()
    {
        using var line = new RegisterFile().Set(0x6D, "01 50");
        var (driver, _) = await line.SetUpAsync();
        await driver.MaintainAsync(new Maintenance { ClearCharge = true, Baseline = new Counters { Discharge = 0x5000 } });
        Assert.Equal([(0x63, 0x18)], line.Writes);
    }

    [Fact]
    public void On_a_UART_each_bit_is_a_character()
    {
        Assert.Equal(Convert.FromHexString("C0FEFEFEC0FEFEC0"), UartHdqLine.Encode(0x6E));
        Assert.Equal(Convert.FromHexString("FEFEC0C0C0FEFEFE"), UartHdqLine.Encode(0xE3));
        Assert.Equal(0x64, UartHdqLine.Decode(Convert.FromHexString("C0C0FEC0C0FEFEC0")));
        Assert.Equal(0x07, UartHdqLine.Decode(Convert.FromHexString("FEFCF8F0E0C08000")));
    }
}
