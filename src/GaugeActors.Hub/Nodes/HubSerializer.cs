using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Serialization;
using GaugeActors.Hub.Writing;
using GaugeActors.Uplink.Protocol;

namespace GaugeActors.Hub.Nodes;

/// <summary>Writes what goes between a hub's nodes, as Protobuf under fixed manifests. No type is ever named by a message.</summary>
internal sealed class HubSerializer(ExtendedActorSystem system) : SerializerWithStringManifest(system)
{
    private const string Store = "store", Stored = "stored";

    public static IEnumerable<Type> Types => [typeof(StoreStays), typeof(StoreAnswer)];

    public override int Identifier => 26_222;

    public override string Manifest(object o) => o is StoreStays ? Store : Stored;

    public override byte[] ToBinary(object obj) => obj is StoreStays request ? UplinkWire.ToBytes(request) : UplinkWire.ToBytes((StoreAnswer)obj);

    // On this exception alone, remoting drops the message and keeps the connection.
    public override object FromBinary(byte[] bytes, string manifest)
    {
        try
        {
            return manifest switch
            {
                Store => UplinkWire.FromBytes<StoreStays>(bytes),
                Stored => UplinkWire.FromBytes<StoreAnswer>(bytes),
                _ => throw new InvalidOperationException("The manifest is not known."),
            };
        }
        catch (Exception error) when (error is ProtoBuf.ProtoException or IOException or InvalidOperationException or OverflowException)
        {
            throw new SerializationException($"A \"{manifest}\" message can't be read; another node may run a newer GaugeActors. {error.Message}", error);
        }
    }
}
