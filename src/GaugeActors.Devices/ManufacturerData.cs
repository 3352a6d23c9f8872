using System.Runtime.Serialization;

namespace GaugeActors.Devices;

/// <summary>Who made a pack.</summary>
[DataContract]
public sealed record ManufacturerData
{
    /// <summary>The maker's name.</summary>
    [DataMember(Order = 1)]
    public string? Name { get; init; }

    /// <summary>The model.</summary>
    [DataMember(Order = 2)]
    public string? Model { get; init; }

    /// <summary>The maker's own note.</summary>
    [DataMember(Order = 3)]
    public string? Note { get; init; }

    /// <summary>The serial number.</summary>
    [DataMember(Order = 4)]
    public int? SerialNumber { get; init; }

    /// <summary>The day it was made.</summary>
    [DataMember(Order = 5)]
    public DateOnly? Date { get; init; }
}
