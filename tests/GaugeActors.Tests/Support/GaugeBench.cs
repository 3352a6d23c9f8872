using GaugeActors.Gauging;
using GaugeActors.Simulation;

namespace GaugeActors.Tests.Support;

/// <summary>One bq27xxx gauge, alone on its bus, in a station in virtual time.</summary>
internal sealed class GaugeBench : IAsyncDisposable
{
    private VirtualStation? _station;

    public GaugeBench(double charge, string chip, Cell? cell = null, double capacityAh = 2)
    {
        Rig = new SimulatedRig(Clock);
        Bus = Rig.AddI2cBus("bus");
        Bay = Rig.AddBay("A1", Bus, chip, cell);
        Cell = new ModelCell(Clock, capacityAh, charge);
        Gauge = (SimulatedImpedanceTrack)Bay.Insert(Cell);
    }

    public VirtualClock Clock { get; } = new();

    public SimulatedRig Rig { get; }

    public SimulatedBus Bus { get; }

    public SimulatedBay Bay { get; }

    public ModelCell Cell { get; }

    public SimulatedImpedanceTrack Gauge { get; }

    public Action<GaugeActorsOptions>? Configure { get; set; }

    public List<PackUpdate> Updates { get; } = [];

    public VirtualStation Station => _station!;

    public PackStatus Pack => Station.Packs.Single();

    public IEnumerable<Finding> Findings(FindingKind kind) => Updates.SelectMany(update => update.Findings).Where(finding => finding.Kind == kind);

    /// <summary>Starts the station, and by default runs it until the gauge has been configured and read.</summary>
    public async Task<GaugeBench> StartAsync(double seconds = 20)
    {
        _station = await VirtualStation.StartAsync(Rig, Configure);
        _station.Updated += Updates.Add;
        Run(Seconds(seconds));
        return this;
    }

    public void Run(TimeSpan time) => Station.Run(time);

    public void Draw(double amps, TimeSpan time)
    {
        Cell.Draw(amps);
        Run(time);
        Cell.Rest();
        Run(Minutes(1));
    }

    public void ChargeToFull()
    {
        Cell.StartCharge(Cell.DesignAh / 2);
        Run(Hours(4));
    }

    public ValueTask DisposeAsync() => _station?.DisposeAsync() ?? ValueTask.CompletedTask;
}
