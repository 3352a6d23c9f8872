using System.Runtime.Serialization;

namespace GaugeActors.Devices;

/// <summary>What a pack whose current we poll has counted by itself.</summary>
[DataContract]
internal sealed record OwnFigures
{
    [DataMember(Order = 1)]
    public float? SocPercent { get; init; }

    [DataMember(Order = 2)]
    public float? RemainingAh { get; init; }

    [DataMember(Order = 3)]
    public int? Cycles { get; init; }
}
