using System.ComponentModel.DataAnnotations;

namespace GaugeActors.Devices;

/// <summary>Whose state of charge is shown for a pack with a BMS.</summary>
public enum SocSource
{
    /// <summary>Our gauge's.</summary>
    Gauge,

    /// <summary>The pack's own.</summary>
    Pack,
}

/// <summary>A bay's settings for a pack whose current is polled: one with a BMS, a Modbus device, or a Linux power supply.</summary>
public sealed class BmsSettings
{
    /// <summary>Whose charge is shown. By default it is ours if the cell has a profile or the pack gives none, and else the pack's.</summary>
    public SocSource? Show { get; set; }

    /// <summary>The current under which the pack reads zero. The default is C/200, or half of the step in which it gives its current.</summary>
    [Range(0.0, 100)]
    public double? ThresholdA { get; set; }
}
