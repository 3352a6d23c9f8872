using GaugeActors.Gauging;
using GaugeActors.Simulation;

namespace GaugeActors.Tests.Gauging;

/// <summary>A model gauge wired straight to a simulated cell.</summary>
internal sealed class ModelRun
{
    private readonly VirtualClock _clock = new();
    private readonly Random _random = new(11);

    public ModelRun(double charge, Cell? design = null, double firstLoadA = 0, Action<ModelCell>? prepare = null)
    {
        Gauge = new Gauge(design ?? SimulatedLogs.Profile.Cell);
        Cell = new ModelCell(_clock, Gauge.Cell.CapacityAh, charge, Gauge.Cell.Series);
        prepare?.Invoke(Cell);
        Cell.Draw(firstLoadA);
        _clock.Advance(Minutes(10));
        Cell.CatchUp();
        Take(Gauge.Initialise(Sample(0, 0)));
    }

    public Gauge Gauge { get; }

    public ModelCell Cell { get; }

    public double OffsetA { get; set; }

    public double CountedAh { get; private set; }

    public List<GaugeStep> Steps { get; } = [];

    public GaugeState State => Steps[^1].State;

    public Estimate Estimate => State.Estimate!;

    /// <summary>The error in depth, in points of capacity. The simulator's charger stops a little short of its own full.</summary>
    public double Error => 100 * (Estimate.DepthAh - (0.993 - Cell.Charge) * Cell.CapacityAh) / Gauge.Cell.CapacityAh;

    public List<Finding> Findings(FindingKind kind) => [.. Steps.SelectMany(step => step.Findings).Where(finding => finding.Kind == kind)];

    public ModelRun Pass(double minutes, double stepSeconds = 10)
    {
        for (var step = 0; step < minutes * 60 / stepSeconds; step++)
        {
            var before = Cell.DepthAh;
            _clock.Advance(Seconds(stepSeconds));
            Cell.CatchUp();
            var netAh = before - Cell.DepthAh + OffsetA * stepSeconds / 3600;
            CountedAh += netAh;
            Take(Gauge.Update(State, Sample(stepSeconds, netAh)));
        }

        return this;
    }

    public ModelRun Draw(double amps, double minutes)
    {
        Cell.Draw(amps);
        return Pass(minutes);
    }

    public ModelRun Charge(double amps, double minutes)
    {
        Cell.StartCharge(amps);
        return Pass(minutes);
    }

    public ModelRun Rest(double minutes)
    {
        Cell.Rest();
        return Pass(minutes, stepSeconds: 60);
    }

    /// <summary>A load that changes every 20 s, up to 1.2C, for that long or until empty.</summary>
    public ModelRun Drive(double minutes)
    {
        for (var step = 0; step < minutes * 3 && !State.IsEmpty; step++)
            Draw(Gauge.Cell.CapacityAh * (0.05 + 1.15 * Math.Pow(_random.NextDouble(), 2)), 1 / 3.0);
        return this;
    }

    public ModelRun Take(GaugeStep step)
    {
        Steps.Add(step);
        return this;
    }

    private Sample Sample(double seconds, double netAh) => new()
    {
        Elapsed = Seconds(seconds),
        ChargedAh = Math.Max(netAh, 0),
        DischargedAh = Math.Max(-netAh, 0),
        CurrentA = Cell.CurrentA + OffsetA,
        VoltageV = Cell.VoltageV,
        TemperatureC = Cell.TemperatureC,
    };
}
