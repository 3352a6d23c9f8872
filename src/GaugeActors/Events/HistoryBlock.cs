using System.Runtime.Serialization;

namespace GaugeActors.Events;

/// <summary>What is kept of a range of a pack's old events. It is stored as a snapshot, numbered by the first event of the range.</summary>
[DataContract]
internal sealed record HistoryBlock : IStored
{
    /// <summary>A <see cref="KeptEvents"/>, compressed with Brotli; empty in the block that marks where thinning has got to.</summary>
    [DataMember(Order = 1)]
    public byte[] Compressed { get; init; } = [];

    /// <summary>The last event of the range; 0 in an empty block.</summary>
    [DataMember(Order = 2)]
    public long LastSequence { get; init; }
}

[DataContract]
internal sealed record KeptEvents
{
    [DataMember(Order = 1)]
    public KeptEvent[] Events { get; init; } = [];
}

/// <summary>An event with its sequence number, in the Protobuf form that its manifest names.</summary>
[DataContract]
internal sealed record KeptEvent
{
    [DataMember(Order = 1)]
    public long Sequence { get; init; }

    [DataMember(Order = 2)]
    public string Manifest { get; init; } = "";

    [DataMember(Order = 3)]
    public byte[] Bytes { get; init; } = [];
}
