using System.Reflection;
using System.Runtime.Serialization;
using System.Text.Json.Serialization;
using Akka.Actor;
using Akka.TestKit.Xunit2;
using GaugeActors.Bays;
using GaugeActors.Cluster.Wire;
using GaugeActors.Events;
using GaugeActors.Gauging;
using GaugeActors.Packs;

namespace GaugeActors.Tests.Fleet;

public sealed class WireTests : TestKit
{
    private const BindingFlags Members = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    [Fact]
    public void Every_message_to_a_pack_has_a_manifest() => Assert.Empty(
        typeof(IPackMessage).Assembly.GetTypes().Where(type => type.IsClass && type.IsAssignableTo(typeof(IPackMessage))
            && !type.IsAssignableTo(typeof(Akka.Actor.INoSerializationVerificationNeeded))).Except(WireSerializer.Types));

    [Fact]
    public void No_field_of_a_message_is_left_behind_and_no_released_one_is_renamed()
    {
        var (seen, lost, names) = (new HashSet<Type>(), new List<string>(), new SortedSet<string>(StringComparer.Ordinal));
        WireSerializer.Types.ToList().ForEach(Walk);
        Assert.Contains(typeof(GaugeSettings), seen);

        // Only a replay or a benchmark sets these, and neither is in a fleet.
        lost.Remove("TimerOptions.UpdateOnRequest");
        lost.Remove("GaugeSettings.ChargeTuning");

        // A swap is refused within its own station.
        lost.Remove("Refusal.LacksReadyPacks");

        // Without these, the reason why a pack is not ready only lacks its numbers.
        lost.Remove("PackStatus.ReadyLimits");
        Assert.True(lost.Count == 0, string.Join('\n', lost));

        File.WriteAllLines(Path.Combine(AppContext.BaseDirectory, "wire-names.txt"), names);
        Assert.Empty(File.ReadLines(Repository.File("tests/formats/1/wire-names.txt")).Except(names));

        void Walk(Type type)
        {
            Array.ForEach(type.IsArray ? [type.GetElementType()!] : type.GenericTypeArguments, Walk);
            names.UnionWith(type.IsEnum ? Enum.GetNames(type).Select(name => $"{type.Name}.{name}") : []);
            if (type.IsArray || type.IsEnum || type == typeof(CellProfile) || type.IsDefined(typeof(DataContractAttribute)) || !seen.Add(type))
                return;
            if (type.Name.StartsWith("ValueTuple", StringComparison.Ordinal))
                lost.Add(type.ToString());
            if (type.Namespace?.StartsWith("GaugeActors", StringComparison.Ordinal) != true)
                return;

            foreach (var field in type.GetFields(Members))
            {
                var property = field.Name.StartsWith('<') ? type.GetProperty(field.Name[1..field.Name.IndexOf('>', StringComparison.Ordinal)], Members) : null;
                names.Add($"{type.Name}.{property?.GetCustomAttribute<JsonPropertyNameAttribute>()?.Name ?? property?.Name}");
                if (property is { GetMethod.IsPublic: true, SetMethod.IsPublic: true } && !property.IsDefined(typeof(JsonIgnoreAttribute)))
                    Walk(field.FieldType);
                else
                    lost.Add($"{type.Name}.{property?.Name ?? field.Name}");
            }
        }
    }

    [Fact]
    public void A_newer_stations_extra_field_is_passed_over_and_its_new_message_dropped()
    {
        var wire = new WireSerializer((ExtendedActorSystem)Sys);
        Assert.Equal(
            new PackLeft("7", new Place("north", "A1")),
            wire.FromBinary("""{"PackId":"7","Place":{"Station":"north","Bay":"A1"},"Why":"new"}"""u8.ToArray(), "left"));
        Assert.Throws<SerializationException>(() => wire.FromBinary("{}"u8.ToArray(), "System.IO.FileInfo"));
    }
}
