namespace GaugeActors.Devices;

/// <summary>A bay's settings for a TWL6030.</summary>
public sealed class Twl6030Settings;
