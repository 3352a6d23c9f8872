using GaugeActors.Gauging;
using GaugeActors.Simulation;

namespace GaugeActors.Tests.Support;

/// <summary>One pack in bay A1 of a station in virtual time, with a second bay, A2, left empty.</summary>
internal sealed class Bench : IAsyncDisposable
{
    /// <summary>One count of a 3.05 µVh monitor on 20 mΩ.</summary>
    public const double CountAh = 0.000_152_5;

    private VirtualStation? _station;

    public Bench(double charge = 0.5, string chip = "bq26220", Cell? cell = null, int series = 1)
    {
        Rig = new SimulatedRig(Clock);
        Bus = Rig.AddBusFor(chip, "line");
        (Bay, SpareBay) = (Rig.AddBay("A1", Bus, chip, cell), Rig.AddBay("A2", SimulatedKind.Named(chip).MostOnBus > 1 ? Bus : Rig.AddBusFor(chip, "spare"), chip, cell));
        Cell = new ModelCell(Clock, charge: charge, series: series);
        Chip = Bay.Insert(Cell);
    }

    public VirtualClock Clock { get; } = new();

    public SimulatedRig Rig { get; }

    public SimulatedBus Bus { get; }

    public SimulatedBay Bay { get; }

    public SimulatedBay SpareBay { get; }

    public ModelCell Cell { get; }

    public SimulatedChip Chip { get; }

    public SimulatedMonitor Monitor => (SimulatedMonitor)Chip;

    public SimulatedIna228 Ina228 => (SimulatedIna228)Chip;

    public Action<GaugeActorsOptions>? Configure { get; set; }

    public string? Folder { get; init; }

    public List<PackUpdate> Updates { get; } = [];

    public VirtualStation Station => _station!;

    public PackStatus Pack => Station.Packs.Single();

    public IEnumerable<Finding> Findings(FindingKind kind) => Updates.SelectMany(update => update.Findings).Where(finding => finding.Kind == kind);

    public IReadOnlyList<HistoryEntry> Notable(string id) => Station.Ask<HistoryPage>(new GetHistory(id) { NotableOnly = true }).Entries;

    public async Task<Bench> StartAsync()
    {
        _station = await VirtualStation.StartAsync(Rig, Configure, Folder);
        _station.Updated += Updates.Add;
        _station.Run(TimeSpan.Zero);
        return this;
    }

    public void Run(TimeSpan time) => Station.Run(time);

    /// <summary>Draws a current for a time, then rests until the next update has counted it.</summary>
    public void Draw(double amps, TimeSpan time)
    {
        Cell.Draw(amps);
        Run(time);
        Cell.Rest();
        Run(Minutes(1));
    }

    public void ChargeToFull()
    {
        Cell.StartCharge(1);
        Run(Hours(4));
    }

    public void AssertTotalsMatchTheChip(double withinAh = 1e-9)
    {
        Assert.Equal(Chip.CountedChargeAh, Pack.ChargedAh, withinAh);
        Assert.Equal(Chip.CountedDischargeAh, Pack.DischargedAh, withinAh);
    }

    public ValueTask DisposeAsync() => _station?.DisposeAsync() ?? ValueTask.CompletedTask;
}
