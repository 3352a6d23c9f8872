using GaugeActors.Gauging;
using GaugeActors.Simulation;

namespace GaugeActors.Benchmarks;

/// <summary>A gauge on a simulated 13-cell pack, whose cell monitor has up to 3 mV of offset and 1 mV of noise.</summary>
internal sealed class PackRun
{
    public const int Series = 13;

    // The load that a gauge expects before it has seen one, so that one truth serves charges and discharges alike.
    private static readonly double LoadA = Assumed.LoadRate * SimulatedRig.DefaultCell.CapacityAh;

    private static readonly Lazy<Cell> FittedCell = new(Fit);

    private readonly VirtualClock _clock = new();
    private readonly CellMonitor _monitor;
    private readonly TimeSpan _poll;
    private readonly double _strandedAh;
    private GaugeState? _state;

    /// <param name="design">One cell's design.</param>
    /// <param name="prepare">Makes the cells unlike. The pack is then full, and is drained unseen by <see cref="Visit"/>.</param>
    /// <param name="pollSeconds">The time between samples.</param>
    /// <param name="seed">Picks the monitor's offsets.</param>
    public PackRun(Cell design, Action<ModelCell> prepare, double pollSeconds = 60, int seed = 1)
    {
        (Gauge, _poll, _monitor) = (new Gauge(design with { Series = Series }), TimeSpan.FromSeconds(pollSeconds), new CellMonitor(Series, seed));
        Pack = new ModelCell(_clock, design.CapacityAh, charge: 0.993, Series) { CutoffVoltage = design.EmptyVoltage };
        prepare(Pack);
        Pack.Draw(LoadA);
        Skip(hours: 8);
        _strandedAh = Pack.UsableAh;
    }

    /// <summary>The simulator's cell, with a profile fitted to logs of it.</summary>
    public static Cell Fitted => FittedCell.Value;

    public Gauge Gauge { get; }

    public ModelCell Pack { get; }

    public bool SeesCells { get; init; } = true;

    public GaugeState State => _state!;

    public List<Finding> Findings { get; } = [];

    /// <summary>For each sample, the remaining charge less what the pack would deliver, in points of design capacity.</summary>
    public List<double> Errors { get; } = [];

    /// <summary>The pack is used unseen, arrives at rest with a share of its capacity, and is charged at C/2 for a time.</summary>
    public PackRun Visit(double arrivesWith, double minutes)
    {
        Pack.StartCharge(Pack.CapacityAh / 2);
        Skip(hours: 5);
        Pack.Draw(LoadA);
        Skip(Math.Max(0, Pack.UsableAh - _strandedAh - arrivesWith * Pack.CapacityAh) / LoadA);
        Pack.Rest();
        Skip(hours: 0.5);
        Take(_state is null ? Gauge.Initialise(Read(TimeSpan.Zero, 0)) : Gauge.Update(Gauge.Forget(_state), Read(TimeSpan.Zero, 0)));
        return Charge(minutes);
    }

    public PackRun Charge(double minutes)
    {
        Pack.StartCharge(Pack.CapacityAh / 2);
        return Watch(minutes);
    }

    /// <summary>Draws until the load is cut, and rests a little.</summary>
    public PackRun Discharge()
    {
        Pack.Draw(LoadA);
        return Watch(minutes: 310);
    }

    public PackRun Watch(double minutes)
    {
        for (var step = 0; step < minutes / _poll.TotalMinutes; step++)
        {
            var depthAh = Pack.DepthAh;
            Skip(_poll.TotalHours);
            Take(Gauge.Update(State, Read(_poll, depthAh - Pack.DepthAh)));
        }

        return this;
    }

    private static Cell Fit()
    {
        var (fitter, random) = (new ProfileFitter(SimulatedRig.DefaultCell), new Random(1));
        fitter.Add("slow", Log(0.993, seconds: 60, (cell, _) => cell.Draw(0.1)));
        fitter.Add("drive", Log(0.993, seconds: 4, (cell, step) => cell.Draw(step % 5 == 0 ? 3 * Math.Pow(random.NextDouble(), 2) : -cell.CurrentA)));
        fitter.Add("charge", Log(0.02, seconds: 10, (cell, step) => cell.StartCharge(step < 960 && step / 120 % 2 == 1 ? 0.051 : 1)));
        return fitter.Fit("simulated").Profile.Cell;
    }

    private static List<LogRow> Log(double charge, double seconds, Action<ModelCell, int> act)
    {
        var clock = new VirtualClock();
        var cell = new ModelCell(clock, charge: charge);
        List<LogRow> rows = [new(0, 0, cell.VoltageV, cell.TemperatureC)];
        do
        {
            act(cell, rows.Count - 1);
            clock.Advance(TimeSpan.FromSeconds(seconds));
            cell.CatchUp();
            rows.Add(new LogRow(clock.Elapsed.TotalSeconds, cell.CurrentA, cell.VoltageV, cell.TemperatureC));
        }
        while (cell.CurrentA > 0.05 || (cell.CurrentA < 0 && cell.VoltageV > 2.9));
        return rows;
    }

    private void Skip(double hours)
    {
        _clock.Advance(TimeSpan.FromSeconds(Math.Round(3600 * hours)));
        Pack.CatchUp();
    }

    private void Take(GaugeStep step)
    {
        _state = step.State;
        Findings.AddRange(step.Findings);
        Errors.Add(100 * (State.Estimate!.RemainingAh - Math.Max(0, Pack.UsableAh - _strandedAh)) / Gauge.Cell.CapacityAh);
    }

    private Sample Read(TimeSpan elapsed, double netAh) => new()
    {
        Elapsed = elapsed,
        ChargedAh = Math.Max(netAh, 0),
        DischargedAh = Math.Max(-netAh, 0),
        CurrentA = Pack.CurrentA,
        VoltageV = Pack.VoltageV,
        CellVoltagesV = SeesCells ? _monitor.Read(Pack.CellVoltagesV) : null,
        TemperatureC = Pack.TemperatureC,
    };
}

/// <summary>Reads cell voltages to 1 mV, with a fixed offset of up to 3 mV for each cell, and up to 1 mV of noise.</summary>
internal sealed class CellMonitor
{
    private readonly Random _random;
    private readonly double[] _offsetsV;

    public CellMonitor(int series, int seed)
    {
        _random = new Random(seed);
        _offsetsV = [.. Enumerable.Range(0, series).Select(_ => Within(0.003))];
    }

    public double[] Read(IEnumerable<double> volts) => [.. volts.Select((cellV, index) => Math.Round(cellV + _offsetsV[index] + Within(0.001), 3))];

    private double Within(double limit) => limit * (2 * _random.NextDouble() - 1);
}
