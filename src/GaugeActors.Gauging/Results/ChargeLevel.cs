namespace GaugeActors.Gauging;

/// <summary>How near a pack is to empty. The numbers are stored.</summary>
public enum ChargeLevel
{
    /// <summary>Not near.</summary>
    Normal = 0,

    /// <summary>Time to warn.</summary>
    Low = 1,

    /// <summary>Time to save work and shut down.</summary>
    Critical = 2,
}
