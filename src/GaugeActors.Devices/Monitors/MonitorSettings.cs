namespace GaugeActors.Devices;

/// <summary>A bay's settings for the bq2018 family of monitors.</summary>
public sealed class MonitorSettings;
