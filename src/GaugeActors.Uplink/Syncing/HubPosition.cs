using System.Runtime.Serialization;
using GaugeActors.Uplink.Protocol;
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

    [DataMember(Order = 5)]
    public TakenStay? Newest { get; init; }
}

/// <summary>The newest report that the hub has taken. A hub that no longer has it was restored from a backup.</summary>
[DataContract]
internal sealed record TakenStay
{
    [DataMember(Order = 1)]
    public StayMark Mark { get; init; } = new();

    /// <summary>The name that the station sent it under.</summary>
    [DataMember(Order = 2)]
    public string Station { get; init; } = "";

    [DataMember(Order = 3)]
    public long EndedAtMs { get; init; }

    /// <summary>A stay whose time is in doubt may seem to be the newest for ever, so it is passed over.</summary>
    public static TakenStay? NewestOf(TakenStay? known, IEnumerable<StayReport> taken, string station) =>
        taken.Where(stay => stay.IsTimeSure).MaxBy(stay => stay.EndedAtMs) is { } stay && !(known?.EndedAtMs >= stay.EndedAtMs)
            ? new() { Mark = new() { PackId = stay.PackId, Id = stay.Id, DurationMs = stay.DurationMs }, Station = station, EndedAtMs = stay.EndedAtMs }
            : known;
}
