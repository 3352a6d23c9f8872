namespace GaugeActors.Devices;

/// <summary>A bay's settings for a Smart Battery.</summary>
public sealed class SbsSettings
{
    /// <summary>Check the packet error code of a pack that says it sends one. The default is on; turn it off for a pack that says so wrongly.</summary>
    public bool Pec { get; set; } = true;
}
