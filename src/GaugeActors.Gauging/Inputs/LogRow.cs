namespace GaugeActors.Gauging;

/// <summary>One row of a log.</summary>
/// <param name="TimeS">The time, on any axis.</param>
/// <param name="CurrentA">The mean current over the interval that ends here; positive charges.</param>
/// <param name="VoltageV">The voltage across the pack.</param>
/// <param name="TemperatureC">The temperature.</param>
public readonly record struct LogRow(double TimeS, double CurrentA, double VoltageV, double TemperatureC)
{
    /// <summary>The pack was away since the row before, and nothing is known of what was done to it.</summary>
    internal bool IsReturn { get; init; }
}
