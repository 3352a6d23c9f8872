namespace GaugeActors.Gauging;

/// <summary>The conditions assumed until they are measured: those at which data sheets specify capacity.</summary>
internal static class Assumed
{
    public const double TemperatureC = 25;

    public const double LoadRate = 0.2;

    /// <summary>Under this share of the taper current, the charger is off.</summary>
    public const double ChargerOffShare = 0.25;
}
