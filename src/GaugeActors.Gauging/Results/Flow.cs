namespace GaugeActors.Gauging;

/// <summary>Which way charge is moving. The numbers are stored.</summary>
public enum Flow
{
    /// <summary>Too little current to matter.</summary>
    Resting = 0,

    /// <summary>Charge is going in.</summary>
    Charging = 1,

    /// <summary>Charge is coming out.</summary>
    Discharging = 2,
}
