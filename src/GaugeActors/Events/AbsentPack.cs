using System.Runtime.Serialization;

namespace GaugeActors.Events;

/// <summary>A pack has left; or, with no time, its history has since been pruned.</summary>
[DataContract]
internal sealed record AbsentPack : IStored
{
    [DataMember(Order = 1)]
    public string PackId { get; init; } = "";

    [DataMember(Order = 2)]
    public long? UtcTicks { get; init; }
}

[DataContract]
internal sealed record AbsentPackList : IStored
{
    [DataMember(Order = 1)]
    public AbsentPack[] Packs { get; init; } = [];
}
