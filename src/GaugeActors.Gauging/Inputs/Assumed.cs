namespace GaugeActors.Gauging;

/// <summary>What is taken to hold until something is measured: the conditions under which capacities are specified.</summary>
internal static class Assumed
{
    public const double TemperatureC = 25;

    public const double LoadRate = 0.2;
}
