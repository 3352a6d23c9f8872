namespace GaugeActors.Mqtt;

/// <summary>How many cell voltages and temperatures a pack reports. Each is an entity in Home Assistant.</summary>
internal readonly record struct SensorCounts(int Cells, int Temperatures)
{
    /// <summary>A status that lacks a list keeps its count, so that entities don't come and go with a missed reading.</summary>
    public SensorCounts After(PackStatus pack) => new(pack.CellVoltagesV?.Count ?? Cells, pack.TemperaturesC?.Count ?? Temperatures);

    public SensorCounts Max(SensorCounts other) => new(Math.Max(Cells, other.Cells), Math.Max(Temperatures, other.Temperatures));
}
