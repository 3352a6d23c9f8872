using GaugeActors.Devices;
using GaugeActors.Simulation;

namespace GaugeActors.Tests.Support;

/// <summary>Monitors on one simulated line, for driving without a station.</summary>
internal sealed class MonitorRack
{
    private readonly string _chip;

    public MonitorRack(string chip)
    {
        (_chip, Rig) = (chip, new SimulatedRig(Clock));
        Line = Rig.AddBusFor(chip, "line");
    }

    public VirtualClock Clock { get; } = new();

    public SimulatedRig Rig { get; }

    public SimulatedBus Line { get; }

    /// <summary>Adds a bay with a resting pack in it, on the next channel unless one is given.</summary>
    public SimulatedMonitor AddPack(int? channel = null)
    {
        var bay = Rig.AddBay($"A{Rig.Bays.Count() + 1}", Line, _chip);
        bay.Options.Channel = channel ?? bay.Options.Channel;
        return (SimulatedMonitor)bay.Insert(new ModelCell(Clock, charge: 0.5));
    }

    /// <summary>A driver on the simulated line, or on a port that leads to it.</summary>
    public IChipDriver Driver(IBusPort? port = null, int channel = 0, MonitorSettings? settings = null) => ChipKind.Find(_chip)!.CreateDriver(
        new DriverContext(new DirectLink(port ?? Line, new Route(channel)), SimulatedRig.DefaultCell) { SenseMilliohms = 20, Monitor = settings ?? new() });

    public async Task<IChipDriver> SetUpAsync(IBusPort? port = null)
    {
        var driver = Driver(port);
        Assert.NotNull(await driver.IdentifyAsync());
        await driver.SetUpAsync();
        return driver;
    }
}
