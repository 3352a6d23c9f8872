using System.Runtime.Serialization;
using GaugeActors.Uplink.Reading;

namespace GaugeActors.Uplink.Syncing;

/// <summary>What the station has stored of its hub.</summary>
[DataContract]
internal sealed record HubPosition
{
    [DataMember(Order = 1)]
    public ulong HubId { get; init; }

    /// <summary>Counts the times that the whole history had to be sent. A pack's offset from an earlier one is void.</summary>
    [DataMember(Order = 2)]
    public int Epoch { get; init; }

    /// <summary>The last change to the fleet's holds that the packs have stored.</summary>
    [DataMember(Order = 3)]
    public long HoldsAfter { get; init; }

    [DataMember(Order = 4)]
    public HubTime Time { get; init; } = new();
}
