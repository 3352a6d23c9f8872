using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Serialization;
using GaugeActors.Events;
using ProtoBuf.Meta;

namespace GaugeActors.Storage;

/// <summary>Is read in place of an entry that fails its checksum, so that recovery can go round it.</summary>
internal sealed record Damaged(Type Type) : IStored
{
    /// <summary>It kept its pack from being charged or handed out, so losing it must not free the pack.</summary>
    public bool WasAHold => Type == typeof(PackQuarantined) || Type == typeof(AlarmRaised) || Type == typeof(FleetHoldChanged);
}

/// <summary>
/// Writes events and snapshots as Protobuf, under short fixed manifests. Field numbers are the
/// <see cref="DataMemberAttribute.Order"/> of each member; a test holds them to docs/journal.proto.
/// Each entry ends in a CRC-32C of the rest, as the fixed32 field 2047, which a Protobuf reader passes over.
/// </summary>
internal sealed class GaugeSerializer(ExtendedActorSystem system) : SerializerWithStringManifest(system)
{
    private const int TrailerBytes = 6;

    private static readonly Dictionary<string, Type> Types = new()
    {
        ["in"] = typeof(PackInserted),
        ["out"] = typeof(PackRemoved),
        ["g"] = typeof(PackGauged),
        ["u"] = typeof(PackUpdated),
        ["mb"] = typeof(MaintenanceBegun),
        ["me"] = typeof(MaintenanceEnded),
        ["q"] = typeof(PackQuarantined),
        ["al"] = typeof(AlarmRaised),
        ["uq"] = typeof(PackReleased),
        ["adj"] = typeof(GaugeAdjusted),
        ["imp"] = typeof(LearningImported),
        ["r"] = typeof(PackReserved),
        ["ur"] = typeof(ReservationEnded),
        ["tw"] = typeof(DuplicateIdFound),
        ["d"] = typeof(AbsentPack),
        ["ds"] = typeof(AbsentPackList),
        ["t"] = typeof(Stay),
        ["ts"] = typeof(StayList),
        ["s"] = typeof(PackState),
        ["sw"] = typeof(Swap),
        ["sws"] = typeof(SwapList),
        ["oc"] = typeof(OcppChange),
        ["h"] = typeof(HistoryBlock),
        ["fh"] = typeof(FleetHoldChanged),
        ["up"] = typeof(UplinkRecord),
    };

    private static readonly Dictionary<Type, string> Manifests = Types.ToDictionary(entry => entry.Value, entry => entry.Key);
    private static readonly RuntimeTypeModel Model = RuntimeTypeModel.Create();

    [ThreadStatic]
    private static MemoryStream? _buffer;

    /// <summary>Stored with every event, so it never changes.</summary>
    public override int Identifier => 26_220;

    public static IEnumerable<string> AllManifests => Types.Keys;

    private static ReadOnlySpan<byte> ChecksumTag => [0xFD, 0x7F];

    public static string ManifestOf<T>() => Manifests[typeof(T)];

    public static string Schema()
    {
        var options = new SchemaGenerationOptions { Syntax = ProtoSyntax.Proto2, Package = "gaugeactors" };
        options.Types.AddRange([.. Types.Values, typeof(KeptEvents)]);
        return Model.GetSchema(options);
    }

    public static byte[] Write(object stored)
    {
        var bytes = _buffer ??= new MemoryStream();
        bytes.SetLength(0);
        Model.Serialize(bytes, stored);
        Span<byte> checksum = stackalloc byte[sizeof(uint)];
        BinaryPrimitives.WriteUInt32LittleEndian(checksum, Checksum(bytes.GetBuffer().AsSpan(0, (int)bytes.Length)));
        bytes.Write(ChecksumTag);
        bytes.Write(checksum);
        return bytes.ToArray();
    }

    /// <summary>An event for a history block. It has no checksum of its own, as the block has one.</summary>
    public static KeptEvent Keep(long sequence, IPackEvent happened)
    {
        using var bytes = new MemoryStream();
        Model.Serialize(bytes, (object)happened);
        return new KeptEvent { Sequence = sequence, Manifest = Manifests[happened.GetType()], Bytes = bytes.ToArray() };
    }

    public static IPackEvent Read(KeptEvent kept) => (IPackEvent)Model.Deserialize(TypeOf(kept.Manifest), new ReadOnlyMemory<byte>(kept.Bytes));

    public static T Read<T>(ReadOnlyMemory<byte> bytes) => Model.Deserialize<T>(bytes);

    public static object Read(byte[] bytes, string manifest)
    {
        var type = TypeOf(manifest);
        var isSound = bytes.Length >= TrailerBytes
            && bytes.AsSpan(^TrailerBytes).StartsWith(ChecksumTag)
            && BinaryPrimitives.ReadUInt32LittleEndian(bytes.AsSpan(^sizeof(uint))) == Checksum(bytes.AsSpan(..^TrailerBytes));
        return isSound ? Model.Deserialize(type, new ReadOnlyMemory<byte>(bytes)) : new Damaged(type);
    }

    public override string Manifest(object o) => Manifests[o.GetType()];

    public override byte[] ToBinary(object obj) => Write(obj);

    public override object FromBinary(byte[] bytes, string manifest) => Read(bytes, manifest);

    private static Type TypeOf(string manifest) =>
        Types.GetValueOrDefault(manifest) ?? throw new SerializationException($"The journal holds an entry of kind \"{manifest}\", written by a newer GaugeActors.");

    private static uint Checksum(ReadOnlySpan<byte> bytes)
    {
        var crc = uint.MaxValue;
        for (; bytes.Length >= sizeof(ulong); bytes = bytes[sizeof(ulong)..])
            crc = BitOperations.Crc32C(crc, BinaryPrimitives.ReadUInt64LittleEndian(bytes));
        foreach (var last in bytes)
            crc = BitOperations.Crc32C(crc, last);
        return ~crc;
    }
}
