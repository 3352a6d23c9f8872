using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using GaugeActors.Numbers;

namespace GaugeActors.Web.Json;

/// <summary>The routes' JSON. It is a contract, so it does not follow the host application's settings.</summary>
internal static class ApiJson
{
    public static JsonSerializerOptions Answers { get; } = Configure(new JsonSerializerOptions(JsonSerializerDefaults.Web) { TypeInfoResolver = RoundedJson.Resolver });

    /// <summary>Strict, since a misspelt <c>packId</c> would reserve some other pack.</summary>
    public static JsonSerializerOptions Requests { get; } = new(Answers)
    {
        TypeInfoResolver = new DefaultJsonTypeInfoResolver(),
        AllowDuplicateProperties = false,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
    };

    public static JsonSerializerOptions Configure(JsonSerializerOptions json)
    {
        json.NumberHandling = JsonNumberHandling.Strict;
        json.Converters.Add(new JsonStringEnumConverter(JsonNamingPolicy.CamelCase));
        return json;
    }
}
