using System.Diagnostics;

namespace GaugeActors.Benchmarks.Performance;

/// <summary>Events committed, and the time and processor time that they took.</summary>
internal readonly record struct Effort(long Events, TimeSpan Wall, TimeSpan Processor)
{
    public double PerSecond => Events / Wall.TotalSeconds;

    public double WallMicroseconds => Wall.TotalMicroseconds / Events;

    public double ProcessorMicroseconds => Processor.TotalMicroseconds / Events;

    public static Effort operator +(Effort a, Effort b) => new(a.Events + b.Events, a.Wall + b.Wall, a.Processor + b.Processor);

    public static async Task<Effort> OfAsync(string folder, Func<Task> work)
    {
        var (events, processor, watch) = (Scratch.Events(folder), Environment.CpuUsage.TotalTime, Stopwatch.StartNew());
        await work().WaitAsync(LiveSystem.Patience);
        var (wall, used) = (watch.Elapsed, Environment.CpuUsage.TotalTime - processor);
        return new Effort(Scratch.Events(folder) - events, wall, used);
    }
}
