namespace GaugeActors.Gauging;

/// <summary>A fitted profile, and how far to trust it.</summary>
/// <param name="Profile">The profile.</param>
/// <param name="ErrorV">Its mean absolute error in a cell's voltage, on the logs that it was fitted to.</param>
/// <param name="Logs">The same for each log.</param>
/// <param name="Coverage">The ranges that the logs covered, in words.</param>
/// <param name="Advice">The further test that would help most, in words.</param>
public sealed record FitResult(CellProfile Profile, double ErrorV, IReadOnlyList<LogFit> Logs, string Coverage, string Advice);

/// <summary>How well a profile fits one log.</summary>
/// <param name="Name">The log.</param>
/// <param name="ErrorV">The mean absolute error; null if the log was never full, and so was left out.</param>
public sealed record LogFit(string Name, double? ErrorV)
{
    // A fit finds a log's capacity to within about this share.
    private const double ClearDifference = 0.03;

    /// <summary>The capacity of its cell over the profile's; null if it is too shallow to tell.</summary>
    internal double? RelativeCapacity { get; init; }

    /// <summary>Whether its cell is clearly larger or smaller than the profile's: another specimen, or the same at another age.</summary>
    internal bool DisagreesOnCapacity => RelativeCapacity is { } size && Math.Abs(size - 1) >= ClearDifference;
}
