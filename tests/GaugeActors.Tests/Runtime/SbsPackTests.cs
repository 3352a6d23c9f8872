using GaugeActors.Devices;
using GaugeActors.Simulation;

namespace GaugeActors.Tests.Runtime;

public sealed class SbsPackTests
{
    private const string First = "sbs-Simulated-20240315-0001", Second = "sbs-Other-20240315-0003";

    [Fact]
    public async Task A_pack_is_known_by_its_identity_in_any_bay()
    {
        await using var bench = await new Bench(chip: "sbs").StartAsync();
        Assert.Equal((First, "A1", "SIM-1"), (bench.Pack.Id, bench.Pack.Bay, bench.Pack.Manufacturer!.Model));
        bench.Bay.Pull();
        bench.Run(Seconds(10));
        Assert.Empty(bench.Station.Packs);
        bench.SpareBay.Insert(bench.Chip);
        bench.Run(Seconds(10));
        Assert.Equal((First, "A2"), (bench.Pack.Id, bench.Pack.Bay));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_noisy_bus_makes_no_phantom_pack_and_no_wrong_reading(bool pec)
    {
        await using var bench = new Bench(chip: "sbs");
        (((SimulatedSbs)bench.Chip).SupportsPec, bench.Bus.GlitchRate) = (pec, 0.05);
        await bench.StartAsync();
        bench.Run(Hours(3));
        Assert.InRange(bench.Bus.Glitches, 1000, long.MaxValue);
        var seen = bench.Updates.Select(update => (update.Pack.Id, Math.Round(update.Pack.VoltageV!.Value, 3)));
        Assert.Equal((First, Math.Round(bench.Cell.VoltageV, 3)), seen.Distinct().Single());
    }

    [Fact]
    public async Task A_swap_at_any_transfer_mixes_neither_identities_nor_readings()
    {
        var outcomes = new HashSet<string>();
        for (var swapAt = 0; swapAt < 200; swapAt++)
        {
            var rig = new SimulatedRig(new VirtualClock());
            var bus = rig.AddI2cBus("i2c");
            var bay = rig.AddBay("A1", bus, "sbs");
            var (first, other) = ((SimulatedSbs)bay.Insert(new ModelCell(rig.Clock)), (SimulatedSbs)SimulatedChip.Create("sbs", new ModelCell(rig.Clock, 3), 3, 20));
            (first.SupportsPec, other.SupportsPec, other.Maker) = (false, false, "Other");
            bus.BeforeTransfer = _ => bay.Insert(bus.Transfers >= swapAt ? other : first);

            var driver = ChipKind.Find("sbs")!.CreateDriver(new DriverContext(new DirectLink(bus), SimulatedRig.DefaultCell));
            var error = await Record.ExceptionAsync(async () =>
            {
                var id = await driver.IdentifyAsync();
                outcomes.Add(id!);
                var designAh = (await driver.SetUpAsync()).Memory!.Design!.CapacityAh;
                outcomes.Add($"{id} {designAh} {(await driver.ReadAsync()).Report!.FullAh}");
            });
            Assert.True(error is null or GlitchException or PackGoneException, error?.ToString());
        }

        Assert.Equal([Second, $"{Second} 3 3", First, $"{First} 2 2"], outcomes.Order(StringComparer.Ordinal));
    }
}
