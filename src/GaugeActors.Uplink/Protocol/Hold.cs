using System.Runtime.Serialization;

namespace GaugeActors.Uplink.Protocol;

/// <summary>One quarantine or lasting alarm. A pack is held while it has any that is not released. A release names its hold and is final, so it can't undo one that it never saw.</summary>
[DataContract]
internal sealed record Hold
{
    [DataMember(Order = 1)]
    public string PackId { get; init; } = "";

    /// <summary>Made where it was ordered or raised.</summary>
    [DataMember(Order = 2)]
    public ulong Id { get; init; }

    [DataMember(Order = 3)]
    public string Reason { get; init; } = "";

    /// <summary>Who ordered it.</summary>
    [DataMember(Order = 4)]
    public string? By { get; init; }

    /// <summary>Where; null at the hub. For one from a station it is set by the hub, from the credential.</summary>
    [DataMember(Order = 5)]
    public string? Station { get; init; }

    /// <summary>When, in Unix milliseconds.</summary>
    [DataMember(Order = 6)]
    public long AtMs { get; init; }

    [DataMember(Order = 7)]
    public bool IsReleased { get; init; }

    [DataMember(Order = 8)]
    public string? ReleasedBy { get; init; }

    [DataMember(Order = 9)]
    public string? ReleasedAtStation { get; init; }

    [DataMember(Order = 10)]
    public long ReleasedAtMs { get; init; }
}
