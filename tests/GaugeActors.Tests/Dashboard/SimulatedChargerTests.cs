using GaugeActors.Cli.Demo;
using GaugeActors.Simulation;

namespace GaugeActors.Tests.Dashboard;

public sealed class SimulatedChargerTests
{
    [Fact]
    public void A_charge_waits_while_the_charger_is_disabled()
    {
        var clock = new SteppedClock();
        var cell = new ModelCell(clock, capacityAh: 2, charge: 0.3);
        cell.EnableCharger(false);
        cell.StartCharge(1);
        clock.Now += Minutes(30);
        cell.EnableCharger(true);
        Assert.Equal(0.3, cell.Charge);

        clock.Now += Minutes(30);
        cell.CatchUp();
        Assert.Equal(0.55, cell.Charge, 3);
    }

    [Fact]
    public void A_pulled_pack_can_come_back_to_another_bay_but_only_an_empty_one()
    {
        using var folder = new TempFolder();
        using var demo = new CyclingRack(packs: 2, DemoTime.At(1), folder.Path);
        var first = demo.Rig.Bays.First().Chip;

        Assert.True(demo.Pull("A1"));
        Assert.False(demo.Pull("A1"));
        Assert.False(demo.Insert("A2"));
        Assert.False(demo.Insert("nowhere"));
        Assert.True(demo.Pull("A2"));
        Assert.True(demo.Insert("A2"));
        Assert.Same(first, demo.Rig.Bays.Single(bay => bay.Name == "A2").Chip);
    }

    private sealed class SteppedClock : TimeProvider
    {
        public TimeSpan Now { get; set; }

        public override long TimestampFrequency => TimeSpan.TicksPerSecond;

        public override long GetTimestamp() => Now.Ticks;
    }
}
