using System.Runtime.Serialization;
using System.Text.Json;
using System.Text.Json.Serialization;
using Akka.Actor;
using Akka.Serialization;
using GaugeActors.Bays;
using GaugeActors.Cluster.Nodes;
using GaugeActors.Packs;

namespace GaugeActors.Cluster.Wire;

/// <summary>
/// Writes what goes between a pack's actor and a station, under fixed manifests. It is JSON, whose unknown fields are passed
/// over, so that stations can be upgraded one at a time. No type is ever named by a message.
/// </summary>
internal sealed class WireSerializer(ExtendedActorSystem system) : SerializerWithStringManifest(system)
{
    private static readonly Dictionary<string, Type> ByManifest = new()
    {
        ["present"] = typeof(PackPresent),
        ["left"] = typeof(PackLeft),
        ["update-now"] = typeof(UpdateNow),
        ["prune"] = typeof(Prune),
        ["power-down"] = typeof(PowerDown),
        ["powered-down"] = typeof(PoweredDown),
        ["request"] = typeof(BayRequest),
        ["answer"] = typeof(BayAnswer),
        ["twin"] = typeof(Twin),
        ["status"] = typeof(PackCondition),
        ["checked"] = typeof(PackChecked),
        ["check-heard"] = typeof(CheckHeard),
        ["charging"] = typeof(BayCharging),
        ["raise-alarm"] = typeof(RaiseAlarm),
        ["alarm-stored"] = typeof(AlarmStored),
        ["update"] = typeof(PackUpdate),
        ["get"] = typeof(GetPack),
        ["pack"] = typeof(PackAnswer),
        ["full"] = typeof(ReportFull),
        ["quarantine"] = typeof(QuarantinePack),
        ["release"] = typeof(ReleasePack),
        ["set-charge"] = typeof(SetCharge),
        ["get-report"] = typeof(GetHealthReport),
        ["report"] = typeof(HealthReport),
        ["get-export"] = typeof(ExportPack),
        ["export"] = typeof(PackExport),
        ["import"] = typeof(ImportPack),
        ["quote"] = typeof(Quote),
        ["quoted"] = typeof(Quoted),
        ["claim"] = typeof(Claim),
        ["reservation"] = typeof(Reservation),
        ["cancel"] = typeof(CancelReservation),
        ["refusal"] = typeof(Refusal),
    };

    private static readonly Dictionary<Type, string> Manifests = ByManifest.ToDictionary(entry => entry.Value, entry => entry.Key);

    private readonly JsonSerializerOptions _json = new()
    {
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        IgnoreReadOnlyProperties = true,
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        Converters = { new JsonStringEnumConverter(), new ActorConverter(system), new ProfileConverter(), new StoredConverter() },
    };

    public static IEnumerable<Type> Types => Manifests.Keys;

    public override int Identifier => 26_221;

    public override string Manifest(object o) => Manifests[o.GetType()];

    public override byte[] ToBinary(object obj) => JsonSerializer.SerializeToUtf8Bytes(obj, obj.GetType(), _json);

    // On this exception alone, remoting drops the message and keeps the connection.
    public override object FromBinary(byte[] bytes, string manifest)
    {
        try
        {
            return JsonSerializer.Deserialize(bytes, ByManifest[manifest], _json)!;
        }
        catch (Exception error) when (error is KeyNotFoundException or JsonException or FormatException)
        {
            throw new SerializationException($"A \"{manifest}\" message can't be read; another station may run a newer GaugeActors. {error.Message}", error);
        }
    }
}
