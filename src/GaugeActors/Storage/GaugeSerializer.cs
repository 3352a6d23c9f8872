using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Serialization;
using GaugeActors.HandOut;
using GaugeActors.Operations;
using GaugeActors.Packs;
using GaugeActors.Tenancies;
using ProtoBuf.Meta;

namespace GaugeActors.Storage;

/// <summary>Marks what <see cref="GaugeSerializer"/> writes.</summary>
internal interface IStored;

/// <summary>
/// Writes events and snapshots as Protobuf, under short fixed manifests. Field numbers are the
/// <see cref="DataMemberAttribute.Order"/> of each member; a test holds them to docs/journal.proto.
/// </summary>
internal sealed class GaugeSerializer(ExtendedActorSystem system) : SerializerWithStringManifest(system)
{
    private static readonly Dictionary<string, Type> Types = new()
    {
        ["in"] = typeof(PackInserted),
        ["out"] = typeof(PackRemoved),
        ["g"] = typeof(PackGauged),
        ["mb"] = typeof(MaintenanceBegun),
        ["me"] = typeof(MaintenanceEnded),
        ["q"] = typeof(PackQuarantined),
        ["uq"] = typeof(PackReleased),
        ["adj"] = typeof(GaugeAdjusted),
        ["imp"] = typeof(LearningImported),
        ["r"] = typeof(PackReserved),
        ["ur"] = typeof(ReservationEnded),
        ["t"] = typeof(Tenancy),
        ["ts"] = typeof(TenancyList),
        ["s"] = typeof(PackState),
    };

    private static readonly Dictionary<Type, string> Manifests = Types.ToDictionary(entry => entry.Value, entry => entry.Key);
    private static readonly RuntimeTypeModel Model = RuntimeTypeModel.Create();

    /// <summary>Stored with every event, so it never changes.</summary>
    public override int Identifier => 26_220;

    public static string Schema()
    {
        var options = new SchemaGenerationOptions { Syntax = ProtoSyntax.Proto2, Package = "gaugeactors" };
        options.Types.AddRange(Types.Values);
        return Model.GetSchema(options);
    }

    public static byte[] Write(object stored)
    {
        using var bytes = new MemoryStream();
        Model.Serialize(bytes, stored);
        return bytes.ToArray();
    }

    public static T Read<T>(ReadOnlyMemory<byte> bytes) => Model.Deserialize<T>(bytes);

    public override string Manifest(object o) => Manifests[o.GetType()];

    public override byte[] ToBinary(object obj) => Write(obj);

    public override object FromBinary(byte[] bytes, string manifest) => Types.TryGetValue(manifest, out var type)
        ? Model.Deserialize(type, new ReadOnlyMemory<byte>(bytes))
        : throw new SerializationException($"The journal holds an entry of kind \"{manifest}\", written by a newer GaugeActors.");
}
