using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using System.Runtime.Serialization;
using System.Text.Json;
using System.Text.Json.Serialization;
using Akka.Actor;
using GaugeActors.Gauging;
using GaugeActors.Storage;

namespace GaugeActors.Cluster.Wire;

internal sealed class ActorConverter(ExtendedActorSystem system) : JsonConverter<IActorRef>
{
    public override IActorRef Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) => system.Provider.ResolveActorRef(reader.GetString());

    public override void Write(Utf8JsonWriter writer, IActorRef value, JsonSerializerOptions options) =>
        writer.WriteStringValue(Akka.Serialization.Serialization.SerializedActorPath(value));
}

/// <summary>Thousands of packs share a few profiles, so each is written and parsed once.</summary>
internal sealed class ProfileConverter : JsonConverter<CellProfile>
{
    private const int MostKept = 1000;

    private readonly ConditionalWeakTable<CellProfile, string> _written = [];
    private readonly ConcurrentDictionary<string, CellProfile> _read = new();

    public override CellProfile Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        if (_read.Count > MostKept)
            _read.Clear();
        return _read.GetOrAdd(reader.GetString()!, CellProfile.Parse);
    }

    public override void Write(Utf8JsonWriter writer, CellProfile value, JsonSerializerOptions options) =>
        writer.WriteStringValue(_written.GetValue(value, profile => profile.ToJson()));
}

/// <summary>A value that has a stored form travels in that form, as Base64.</summary>
internal sealed class StoredConverter : JsonConverterFactory
{
    public override bool CanConvert(Type typeToConvert) => typeToConvert.IsDefined(typeof(DataContractAttribute), inherit: false);

    public override JsonConverter CreateConverter(Type typeToConvert, JsonSerializerOptions options) =>
        (JsonConverter)Activator.CreateInstance(typeof(Of<>).MakeGenericType(typeToConvert))!;

    private sealed class Of<T> : JsonConverter<T>
        where T : notnull
    {
        public override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) => GaugeSerializer.Read<T>(reader.GetBytesFromBase64());

        public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options) => writer.WriteBase64StringValue(GaugeSerializer.Write(value));
    }
}
