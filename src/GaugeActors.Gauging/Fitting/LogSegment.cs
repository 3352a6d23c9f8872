using GaugeActors.Gauging.Profiles;

namespace GaugeActors.Gauging.Fitting;

/// <summary>A row of a log, with the history that the model needs.</summary>
internal readonly record struct Point
{
    /// <summary>Charge out since the segment began, as a share of design capacity.</summary>
    public double Drawn { get; init; }

    public double Hours { get; init; }

    public double Rate { get; init; }

    public Lags Lags { get; init; }

    public double Branch { get; init; }

    public double CellV { get; init; }

    public double TemperatureC { get; init; }

    /// <summary>How much of the log this row stands for, in charge and in time.</summary>
    public double Weight { get; init; }

    /// <summary>The next point, after a current has flowed for a time and put <paramref name="net"/> in.</summary>
    public Point After(double seconds, double rate, double net, double cellV, double temperatureC) => new()
    {
        Drawn = Drawn - net,
        Hours = Hours + seconds / 3600,
        Rate = rate,
        Lags = Lags.After(seconds, rate),
        Branch = CellModel.Branch(Branch, net),
        CellV = cellV,
        TemperatureC = temperatureC,
    };
}

/// <summary>A part of a log whose depth is counted from one starting point. It ends at the next full charge.</summary>
/// <param name="Log">The index of its log.</param>
/// <param name="Points">Its rows, thinned.</param>
/// <param name="StartDepth">The depth at its start, as a share of design capacity.</param>
/// <param name="StartStdDev">The standard deviation of that.</param>
internal sealed record LogSegment(int Log, Point[] Points, double StartDepth, double StartStdDev)
{
    // In the cold even a slow discharge ends early, and that is for the tables to explain.
    private const double WarmC = 15;

    /// <summary>It is a warm discharge, slow enough to stay near the open-circuit voltage.</summary>
    public bool IsSlow { get; } = Points.Any(point => point.Drawn > 0.2)
        && Points.All(point => point.Lags[Lags.Minute] >= -Coverage.SlowRate) && Points.Average(point => point.TemperatureC) >= WarmC;

    public Point DeepestPoint { get; } = Points.MaxBy(point => point.Drawn);

    /// <summary>The most that was drawn from it after any of its rows.</summary>
    public double Discharged { get; } =
        Points.Aggregate((Fullest: 0.0, Most: 0.0), (seen, point) => (Math.Min(seen.Fullest, point.Drawn), Math.Max(seen.Most, point.Drawn - seen.Fullest))).Most;

    public double Deepest => StartDepth + DeepestPoint.Drawn;
}
