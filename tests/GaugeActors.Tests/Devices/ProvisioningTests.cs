using GaugeActors.Devices;

namespace GaugeActors.Tests.Devices;

public class ProvisioningTests
{
    private static readonly ManufacturerData Maker = new() { Note = "LOT7", Model = "PK1000", Name = "ACME", SerialNumber = 1234, Date = new(2024, 3, 15) };

    private static readonly DesignData Design = new()
    {
        CapacityAh = 1,
        SenseMilliohms = 20,
        PackEmptyVoltage = 3.1,
        TaperCurrentA = 0.05,
        SelfDischargePercentPerDay = 1,
        ColdLossPercent = 4,
        LoadLossPercent = 3,
    };

    private static readonly string Bytes = MemoryLayoutTests.Provisioned.Replace(" ", "");

    public static TheoryData<ManufacturerData, object, string> Misfits => new()
    {
        { Maker with { Model = "PK10000" }, Design, "model does not fit" },
        { Maker with { Name = "Müller" }, Design, "name does not fit" },
        { Maker with { SerialNumber = 65_535 }, Design, "serial number does not fit" },
        { Maker with { Date = new(1979, 1, 1) }, Design, "year does not fit" },
        { Maker, Design with { CapacityAh = 70 }, "capacity in Ah does not fit" },
        { Maker, Design with { SenseMilliohms = double.NaN }, "sense resistor in mΩ does not fit" },
        { Maker, Design with { SenseMilliohms = null }, "needs the sense resistor" },
        { Maker, Design with { PackEmptyVoltage = 9 }, "does not suit the bay's cell" },
    };

    [Theory]
    [InlineData("bq2018")]
    [InlineData("bq2019")]
    [InlineData("bq26220")]
    public async Task A_blank_pack_gets_the_flowcharts_bytes_over_a_noisy_line_and_only_once(string name)
    {
        var rack = new MonitorRack(name);
        var chip = rack.AddPack();
        rack.Line.GlitchRate = 0.01;
        var driver = (IProvisionable)await rack.SetUpAsync();
        var memory = await driver.ProvisionAsync(Maker, Design);
        Assert.True(memory is { State: MemoryState.Recognised, Design.CapacityAh: 1 } && memory.Manufacturer == Maker);

        foreach (var again in new[] { Maker, Maker with { Note = "LOT77" }, Maker with { SerialNumber = 1232 } })
            Assert.Contains("not blank", (await Assert.ThrowsAsync<ChipRefusedException>(() => driver.ProvisionAsync(again, Design))).Message);
        Assert.Equal(Bytes, Convert.ToHexString((name == "bq2018" ? chip.Ram : chip.Flash)[0x20..0x46]));
    }

    [Fact]
    public async Task Provisioning_gives_a_bq2018_an_identity_by_which_a_swap_is_noticed()
    {
        var rack = new MonitorRack("bq2018");
        var chip = rack.AddPack();
        var driver = await rack.SetUpAsync();
        Assert.Equal("", await driver.IdentifyAsync());
        await ((IProvisionable)driver).ProvisionAsync(Maker, Design);
        Assert.Equal("bq2018-20240315-1234", await driver.IdentifyAsync());

        chip.Ram[0x36]++;
        await Assert.ThrowsAsync<PackGoneException>(driver.ReadAsync);
    }

    [Fact]
    public async Task Provisioning_that_was_cut_short_can_be_finished()
    {
        var rack = new MonitorRack("bq2019");
        var chip = rack.AddPack();
        Convert.FromHexString(Bytes)[..0x1B].CopyTo(chip.Flash[0x20..]);
        await ((IProvisionable)await rack.SetUpAsync()).ProvisionAsync(Maker, Design);
        Assert.Equal(Bytes, Convert.ToHexString(chip.Flash[0x20..0x46]));
    }

    [Theory]
    [InlineData("bq2023", null, "unconfirmed")]
    [InlineData("bq26200", null, "unconfirmed")]
    [InlineData("bq2019", 0x50, "not blank")]
    public async Task Unconfirmed_commands_and_anothers_data_are_refused_before_any_write(string name, int? used, string reason)
    {
        var rack = new MonitorRack(name);
        var chip = rack.AddPack();
        if (used is { } address)
            chip.Flash[address] = 0x12;
        var (flash, driver) = (chip.Flash.ToArray(), (IProvisionable)await rack.SetUpAsync());
        Assert.Contains(reason, (await Assert.ThrowsAsync<ChipRefusedException>(() => driver.ProvisionAsync(Maker, Design))).Message);
        Assert.Equal(flash, chip.Flash.ToArray());
    }

    [Theory]
    [MemberData(nameof(Misfits))]
    public async Task A_value_that_does_not_fit_is_refused_before_any_write(ManufacturerData maker, object design, string reason)
    {
        using var line = new RegisterFile();
        var driver = (IProvisionable)(await line.SetUpAsync()).Driver;
        Assert.Contains(reason, (await Assert.ThrowsAsync<ChipRefusedException>(() => driver.ProvisionAsync(maker, (DesignData)design))).Message);
        Assert.Empty(line.Writes);
    }
}
