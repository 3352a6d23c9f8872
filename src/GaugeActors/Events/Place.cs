namespace GaugeActors.Events;

/// <summary>A bay, and its station if that has a name.</summary>
internal readonly record struct Place(string? Station, string Bay)
{
    /// <summary>As part of an id. A station's name has no dot.</summary>
    public override string ToString() => Station is null ? Bay : $"{Station}.{Bay}";
}
