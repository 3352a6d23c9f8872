namespace GaugeActors.Devices;

/// <summary>A bay's settings for the bq27xxx gauges.</summary>
public sealed class ImpedanceTrackSettings;
