using GaugeActors.Gauging;
using GaugeActors.Simulation;

namespace GaugeActors.Tests.Support;

/// <summary>A pack that a station only ever charges. Its chip belongs to the bay, and it is named at each return, as by a barcode.</summary>
internal sealed class SwapBench(Cell? cell = null) : IAsyncDisposable
{
    public const string Id = "P1";

    private readonly Bench _bench = new(charge: 0.3, "ina228", cell) { Configure = options => options.Timers.Presence = Minutes(1) };

    public ModelCell Cell => _bench.Cell;

    public VirtualStation Station => _bench.Station;

    public PackStatus Pack => Station.Pack(Id)!;

    public HealthReport Report => Station.Ask<HealthReport>(new GetHealthReport(Id));

    public async Task<SwapBench> StartAsync()
    {
        await _bench.StartAsync();
        Name();
        return this;
    }

    public void ChargeTo(double share)
    {
        Cell.StartCharge(1);
        do
            Station.Run(Minutes(1));
        while (Cell.Charge < share && Cell.CurrentA > 0);
    }

    public void Leave(double downTo = 0.25, double capacityLoss = 0, double resistanceGrowth = 0)
    {
        _bench.Bay.Pull();
        Cell.GoOnTrip(loadA: 2, downTo, capacityLoss, resistanceGrowth);
        Station.Run(Hours(2));
    }

    public void Return()
    {
        _bench.Bay.Insert(Cell);
        Station.Run(Minutes(1));
        Name();
    }

    public async Task RestartAsync(TimeSpan down)
    {
        await Station.CrashAsync();
        _bench.Clock.Advance(down);
        await _bench.StartAsync();
    }

    public ValueTask DisposeAsync() => _bench.DisposeAsync();

    private void Name() => Station.Ask<Akka.Done>(new NamePack("A1", Id));
}
