using System.Diagnostics;
using GaugeActors.Gauging;
using GaugeActors.Simulation;

namespace GaugeActors.Benchmarks.Performance;

/// <summary>What one <see cref="Gauge.Update(GaugeState, in Sample)"/> costs, for a working cell that is read each minute.</summary>
internal static class ModelStep
{
    private const int Steps = 20_000;

    public static IEnumerable<Row> Measure()
    {
        var samples = Record(Steps);
        var gauge = new Gauge(LiveSystem.Cell);
        var (bytes, microseconds) = Enumerable.Range(0, 5).Select(_ => Run(gauge, samples)).ToList().Min();
        yield return Row.Of("A model step", microseconds, "µs");
        yield return Row.Of("What it allocates, its new state included", bytes, "bytes");

        // The two take turns, so that a busy machine slows both alike.
        var (packSamples, packGauge) = (RecordPack(Steps, series: 16), new Gauge(LiveSystem.Cell with { Series = 16 }));
        var turns = Enumerable.Range(0, 9).Select(_ => (One: Run(gauge, samples), Pack: Run(packGauge, packSamples))).ToList();
        yield return Row.Of("A step for 16 unlike cells, against one cell's", turns.Min(turn => turn.Pack.Microseconds) / turns.Min(turn => turn.One.Microseconds), "times");
        yield return Row.Of("What that allocates", turns.Min(turn => turn.Pack.Bytes), "bytes");

        // A pack whose discharge was watched is left to the Kalman filter, so the same charge can be timed both ways.
        var (charge, fitted) = (RecordCharge(), new Gauge(PackRun.Fitted));
        var arrived = fitted.Initialise(charge[0]).State;
        var watched = arrived with { Model = arrived.Model! with { Charges = new() { Discharged = 1 } } };
        var charges = Enumerable.Range(0, 200).Select(_ => (Learning: Run(fitted, charge, arrived), Filtering: Run(fitted, charge, watched))).ToList();
        yield return Row.Of("A step that learns from a charge, against the filter's", charges.Min(turn => turn.Learning.Microseconds) / charges.Min(turn => turn.Filtering.Microseconds), "times");
    }

    public static (double Bytes, double Microseconds) Run(Gauge gauge, Sample[] samples, GaugeState? first = null)
    {
        var state = first ?? gauge.Initialise(samples[0]).State;
        var (before, began) = (GC.GetAllocatedBytesForCurrentThread(), Stopwatch.GetTimestamp());
        foreach (ref readonly var sample in samples.AsSpan())
            state = gauge.Update(state, sample).State;
        return (Math.Round((double)(GC.GetAllocatedBytesForCurrentThread() - before) / samples.Length), Stopwatch.GetElapsedTime(began).TotalMicroseconds / samples.Length);
    }

    public static Sample[] Record(int steps)
    {
        var clock = new VirtualClock();
        return Record(steps, clock, LiveSystem.WorkingCell(clock, new Random(1)));
    }

    /// <summary>A pack at about the same currents, with one low cell and one small one.</summary>
    public static Sample[] RecordPack(int steps, int series)
    {
        var clock = new VirtualClock();
        var pack = new ModelCell(clock, series: series);
        pack.SetCell(1, chargeShift: -0.1);
        pack.SetCell(2, capacityShare: 0.9);
        pack.Follow(new Routine(0.6, 1, TimeSpan.Zero));
        return Record(steps, clock, pack);
    }

    private static Sample[] RecordCharge()
    {
        var clock = new VirtualClock();
        var cell = new ModelCell(clock, charge: 0.15);
        cell.StartCharge(1);
        return Record(steps: 120, clock, cell);
    }

    private static Sample[] Record(int steps, VirtualClock clock, ModelCell cell)
    {
        var minute = TimeSpan.FromMinutes(1);
        return [.. Enumerable.Range(0, steps).Select(_ =>
        {
            var depthAh = cell.DepthAh;
            clock.Advance(minute);
            cell.CatchUp();
            var netAh = depthAh - cell.DepthAh;
            var sample = new Sample { Elapsed = minute, ChargedAh = Math.Max(netAh, 0), DischargedAh = Math.Max(-netAh, 0), VoltageV = cell.VoltageV, TemperatureC = cell.TemperatureC };
            return cell.Series == 1 ? sample : sample with { CellVoltagesV = cell.CellVoltagesV.Select(volts => Math.Round(volts, 3)).ToArray() };
        })];
    }
}
