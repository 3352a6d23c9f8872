namespace GaugeActors.Devices;

/// <summary>A bay's settings for a Smart Battery.</summary>
public sealed class SbsSettings;
