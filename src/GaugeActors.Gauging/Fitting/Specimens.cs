namespace GaugeActors.Gauging.Fitting;

/// <summary>How the capacities of the logged cells differ, as a fit found them.</summary>
internal sealed class Specimens(IReadOnlyList<LogSegment> segments, ModelSolver solver)
{
    // A segment shows a capacity only if it spans this share of it.
    private const double LeastSpan = 0.4;

    // A slow log's size is partly the tester's offset, summed over days, so only this share of its difference counts.
    private const double SlowShare = 0.5;

    // A few logs say little about a spread, so they are pooled with this many that agree.
    private const int AgreeingLogs = 2;

    private readonly ILookup<int, int> _byLog = Enumerable.Range(0, segments.Count)
        .Where(index => segments[index].DeepestPoint.Drawn >= LeastSpan).ToLookup(index => segments[index].Log);

    /// <summary>The standard deviation of capacity between the logs, as a share.</summary>
    public double Spread => Math.Sqrt(_byLog.Sum(log => log.Average(SquaredDifference)) / (_byLog.Count + AgreeingLogs));

    /// <summary>The capacity of a log's cell over the profile's; null if the log is too shallow to tell.</summary>
    public double? Size(int log) => _byLog[log].Average(segment => (double?)solver.Size(segment));

    private double SquaredDifference(int segment) => Arithmetic.Square(Math.Log(solver.Size(segment)) * (segments[segment].IsSlow ? SlowShare : 1));
}
