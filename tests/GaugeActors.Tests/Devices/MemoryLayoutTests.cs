using CsCheck;
using GaugeActors.Devices;
using GaugeActors.Devices.Monitors;
using GaugeActors.Gauging;
using GaugeActors.Simulation;

namespace GaugeActors.Tests.Devices;

public class MemoryLayoutTests
{
    // "LOT7", "PK1000", "ACME", serial 1234, 2024-03-15; 1000 mAh, 20 mΩ, 5 counts a step, 3100 mV, 50 mA, 4 % and 3 %.
    internal const string Provisioned = "4C4F54370000 504B31303030 41434D45000000000000 D204 6F58 E803 9A19 0500 1C0C 3200 04 03";

    // Capacity 6000 counts, 4000 left, 17 cycles, 313 K, valid, 2000 since full, 1000 towards a cycle, 4000 at the save, 10 corrected.
    internal const string Saved = "7017 A00F 1100 39 55 D007 E803 A00F 0A00";

    [Fact]
    public async Task The_flowcharts_layout_is_read_whole()
    {
        var memory = await ReadAsync(new RegisterFile().Set(0x20, Provisioned).Set(0, Saved).Set(0x6D, "F4 01"));
        Assert.Equal(MemoryState.Recognised, memory.State);
        Assert.Equal(new ManufacturerData { Note = "LOT7", Model = "PK1000", Name = "ACME", SerialNumber = 1234, Date = new(2024, 3, 15) }, memory.Manufacturer);
        Assert.True(memory.Design is { CapacityAh: 1, PackEmptyVoltage: 3.1, TaperCurrentA: 0.05, SelfDischargePercentPerDay: 0.9375, ColdLossPercent: 4, LoadLossPercent: 3 });
        Assert.Equal(20, memory.Design.SenseMilliohms!.Value, 2);

        var saved = memory.Variables!;
        Assert.Equal((17, 39.85), (saved.CycleCount, Math.Round(saved.MaxTemperatureC!.Value, 2)));
        Assert.Equal([6000, 3500, 2500, 1500], new[] { saved.CapacityAh, saved.RemainingAh!.Value, saved.LearningDischargeAh!.Value, saved.CycleProgressAh }.Select(ah => Math.Round(ah / Bench.CountAh)));
    }

    [Theory]
    [InlineData(0x00)]
    [InlineData(0xFF)]
    public async Task Erased_or_zeroed_memory_is_blank(byte fill)
    {
        using var line = new RegisterFile();
        Array.Fill(line.Bytes, fill, 0, 0x60);
        Assert.Equal(new PackMemory { State = MemoryState.Blank }, await ReadAsync(line));
    }

    [Fact]
    public async Task Saved_variables_beside_blank_design_data_are_a_valid_layout() =>
        Assert.True(await ReadAsync(new RegisterFile().Set(0, Saved)) is { State: MemoryState.Recognised, Design: null, Variables.CycleCount: 17 });

    [Fact]
    public async Task After_a_reset_the_valid_flag_is_not_believed() =>
        Assert.Null((await ReadAsync(new RegisterFile().Set(0, Saved).Set(0x64, "01"))).Variables!.LearningDischargeAh);

    [Fact]
    public Task Random_bytes_are_never_taken_for_our_layout() => Gen.Int.SampleAsync(
        async seed =>
        {
            using var line = new RegisterFile();
            new Random(seed).NextBytes(line.Bytes.AsSpan(0, 0x60));
            Assert.Equal(MemoryState.Unrecognised, (await ReadAsync(line)).State);
        },
        seed: "0000000000b2",
        iter: 300,
        threads: 1);

    [Fact]
    public async Task Variables_are_written_in_the_flowcharts_layout_with_the_valid_flag_last()
    {
        using var line = new RegisterFile();
        var (driver, _) = await line.SetUpAsync();
        await driver.MaintainAsync(new Maintenance
        {
            Variables = new SavedVariables
            {
                CapacityAh = 6000 * Bench.CountAh,
                RemainingAh = 4000 * Bench.CountAh,
                CycleCount = 17,
                MaxTemperatureC = 39.85,
                LearningDischargeAh = 2000 * Bench.CountAh,
                CycleProgressAh = 1000 * Bench.CountAh,
                LearningSelfDischargeAh = 10 * Bench.CountAh,
            },
        });
        Assert.Equal(Saved.Replace(" ", ""), Convert.ToHexString(line.Bytes, 0, 16));
        Assert.Equal((0x07, 0x55), line.Writes[^1]);
    }

    // 40,000 counts are 6.1 Ah on 20 mΩ.
    [Theory]
    [InlineData(5000, 0, 35_000, 5000)]
    [InlineData(40_000, 0, 0, 5000)]
    [InlineData(38_000, 36_000, 0, 38_000)]
    public void A_large_packs_charge_is_read_right_when_its_counters_are_over_half_their_range_apart(int held, int charge, int discharge, int heldLater)
    {
        var (atSave, image) = (new Counters { Charge = charge, Discharge = discharge }, new byte[MemoryLayout.Length]);
        MemoryLayout.Write(new SavedVariables { CapacityAh = 40_000 * Bench.CountAh, RemainingAh = held * Bench.CountAh }, atSave, Bench.CountAh)!.CopyTo(image, 0);

        using var line = new RegisterFile();
        var bay = new DriverContext(new DirectLink(line), SimulatedRig.DefaultCell with { CapacityAh = 6 }) { SenseMilliohms = 20 };
        var memory = MemoryLayout.Read(image, atSave with { Discharge = discharge + held - heldLater }, MonitorChip.Bq2019, bay);
        Assert.Equal(heldLater, memory.Variables!.RemainingAh!.Value / Bench.CountAh, 0.5);
    }

    private static async Task<PackMemory> ReadAsync(RegisterFile line) => (await line.SetUpAsync()).Description.Memory!;
}
