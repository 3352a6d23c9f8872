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
    }

    public static (double Bytes, double Microseconds) Run(Gauge gauge, Sample[] samples)
    {
        var state = gauge.Initialise(samples[0]).State;
        var (before, began) = (GC.GetAllocatedBytesForCurrentThread(), Stopwatch.GetTimestamp());
        foreach (ref readonly var sample in samples.AsSpan())
            state = gauge.Update(state, sample).State;
        return (Math.Round((double)(GC.GetAllocatedBytesForCurrentThread() - before) / samples.Length), Stopwatch.GetElapsedTime(began).TotalMicroseconds / samples.Length);
    }

    public static Sample[] Record(int steps)
    {
        var (clock, minute) = (new VirtualClock(), TimeSpan.FromMinutes(1));
        var cell = LiveSystem.WorkingCell(clock, new Random(1));
        return [.. Enumerable.Range(0, steps).Select(_ =>
        {
            var depthAh = cell.DepthAh;
            clock.Advance(minute);
            cell.CatchUp();
            var netAh = depthAh - cell.DepthAh;
            return new Sample { Elapsed = minute, ChargedAh = Math.Max(netAh, 0), DischargedAh = Math.Max(-netAh, 0), VoltageV = cell.VoltageV, TemperatureC = cell.TemperatureC };
        })];
    }
}
