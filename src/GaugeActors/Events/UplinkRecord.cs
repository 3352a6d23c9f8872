using System.Runtime.Serialization;

namespace GaugeActors.Events;

/// <summary>How far the uplink has got, in its own encoding. It is a snapshot, so a backup of the journal holds the offsets that go with it.</summary>
[DataContract]
internal sealed record UplinkRecord : IStored
{
    [DataMember(Order = 1)]
    public byte[] Bytes { get; init; } = [];
}
