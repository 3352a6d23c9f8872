using System.ComponentModel.DataAnnotations;

namespace GaugeActors;

/// <summary>When a bay's charger may run.</summary>
public sealed class ChargingOptions
{
    /// <summary>The coldest that a pack is charged. The default is 0.</summary>
    [Range(-40.0, 60)]
    public double MinimumC { get; set; }

    /// <summary>The hottest. The default is 45.</summary>
    [Range(0.0, 80)]
    public double MaximumC { get; set; }

    /// <summary>How far inside that range a pack must come, once it has been outside. The default is 3.</summary>
    [Range(0.0, 20)]
    public double HysteresisK { get; set; }
}
