using System.Runtime.Serialization;

namespace GaugeActors.Uplink.Reading;

/// <summary>How much of one pack's journal the hub has, with what is needed to read on from there.</summary>
[DataContract]
internal sealed record PackOffset
{
    /// <summary>The round of sending that it belongs to. A new hub begins a new one.</summary>
    [DataMember(Order = 1)]
    public int Epoch { get; init; }

    /// <summary>The last event that was read.</summary>
    [DataMember(Order = 2)]
    public long Sequence { get; init; }

    /// <summary>The latest stay that has a reading.</summary>
    [DataMember(Order = 3)]
    public JournalStay? Stay { get; init; }

    /// <summary>A later one that has none yet.</summary>
    [DataMember(Order = 4)]
    public JournalStay? Next { get; init; }

    /// <summary>The pack's holds that the hub has.</summary>
    [DataMember(Order = 5)]
    public ulong[] SentHolds { get; init; } = [];

    /// <summary>The charge of one count, as its readings show it. Release 1.0 stored no scale.</summary>
    [DataMember(Order = 6)]
    public double? AhPerCount { get; init; }

    /// <summary>The hub was last told that the pack is in its bay.</summary>
    [DataMember(Order = 7)]
    public bool IsOpen { get; init; }
}
