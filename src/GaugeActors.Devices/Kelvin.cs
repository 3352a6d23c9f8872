namespace GaugeActors.Devices;

/// <summary>The scale that most chips report temperature on.</summary>
internal static class Kelvin
{
    public const double AtZeroCelsius = 273.15;
}
