using GaugeActors.Gauging;

namespace GaugeActors.Tests.Gauging;

/// <summary>Feeds a gauge by hand, a minute at a time.</summary>
internal sealed class GaugeRun
{
    /// <summary>2 Ah, with no compensation, so that the sums are plain.</summary>
    public static readonly Cell Plain = new()
    {
        CapacityAh = 2,
        EmptyVoltage = 3,
        FullVoltage = 4.2,
        TaperCurrentA = 0.1,
        ColdLossPercent = 0,
        LoadLossPercent = 0,
    };

    public GaugeRun(Cell? cell = null, double? volts = 3.7, SavedVariables? saved = null)
    {
        Gauge = new Gauge(cell ?? Plain);
        Take(Gauge.Initialise(new Sample { VoltageV = volts, TemperatureC = 25 }, saved));
    }

    public Gauge Gauge { get; }

    public GaugeState State { get; private set; } = new();

    public Estimate Estimate => State.Estimate!;

    public List<Finding> Findings { get; } = [];

    public double TemperatureC { get; set; } = 25;

    public GaugeRun Flow(double amps, double minutes, double volts = 3.7)
    {
        for (var left = minutes * 60; left > 1e-9; left -= 60)
            Step(amps, Math.Min(left, 60), volts);
        return this;
    }

    public GaugeRun Step(double amps, double seconds, double volts) => Take(Gauge.Update(State, new Sample
    {
        Elapsed = Seconds(seconds),
        ChargedAh = Math.Max(amps, 0) * seconds / 3600,
        DischargedAh = Math.Max(-amps, 0) * seconds / 3600,
        VoltageV = volts,
        TemperatureC = TemperatureC,
    }));

    public GaugeRun ToFull() => Flow(1, 10, 4.2).Flow(0.08, 3, 4.2);

    /// <summary>Draws that much at 1 A, and ends on the empty voltage.</summary>
    public GaugeRun ToEmpty(double ah) => Flow(-1, ah * 60 - 1).Step(-1, 60, 3.0).Step(-1, 10, 2.9);

    public GaugeRun Take(GaugeStep step)
    {
        State = step.State;
        Findings.AddRange(step.Findings);
        return this;
    }
}
