using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace GaugeActors.Ocpp;

/// <summary>A JSON object from the back office. A field that is missing or wrong throws the protocol's error for that.</summary>
internal sealed class Fields
{
    private static readonly JsonSerializerOptions Format = new() { DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull };

    private readonly JsonElement _json;

    public Fields(JsonElement json) => _json = json.ValueKind == JsonValueKind.Object ? json : throw new RpcException("FormatViolation", "Expected an object.");

    public static string Write(object value) => JsonSerializer.Serialize(value, Format);

    public static string Timestamp(DateTimeOffset time) => time.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss.fff'Z'", CultureInfo.InvariantCulture);

    /// <summary>Null if it is not a string, or not valid Unicode.</summary>
    public static string? TextOf(JsonElement json)
    {
        try
        {
            return json.ValueKind == JsonValueKind.String ? json.GetString() : null;
        }
        catch (InvalidOperationException)
        {
            return null;
        }
    }

    public bool Has(string name) => _json.TryGetProperty(name, out _);

    public Fields Object(string name) => new(Get(name, JsonValueKind.Object));

    public Fields? OptionalObject(string name) => Has(name) ? Object(name) : null;

    public Fields[] List(string name) => Get(name, JsonValueKind.Array) is var list && list.GetArrayLength() > 0
        ? [.. list.EnumerateArray().Select(item => new Fields(item))]
        : throw new RpcException("OccurrenceConstraintViolation", $"{name} is empty.");

    public string Text(string name, int longest) => TextOf(Get(name, JsonValueKind.String)) is { } text && text.Length <= longest ? text : throw Invalid(name);

    public string? OptionalText(string name, int longest) => Has(name) ? Text(name, longest) : null;

    public string Choice(string name, params string[] choices) => Text(name, int.MaxValue) is var text && choices.Contains(text) ? text : throw Invalid(name);

    public double Number(string name) => Get(name, JsonValueKind.Number).TryGetDouble(out var number) && double.IsFinite(number) ? number : throw Invalid(name);

    public int Integer(string name, int least = 0) => Number(name) switch
    {
        var number when !double.IsInteger(number) => throw new RpcException("TypeConstraintViolation", $"{name} is not an integer."),
        var number when number < least || number > int.MaxValue => throw Invalid(name),
        var number => (int)number,
    };

    public int? OptionalInteger(string name, int least = 0) => Has(name) ? Integer(name, least) : null;

    public DateTimeOffset? OptionalTime(string name) => !Has(name) ? null
        : DateTimeOffset.TryParse(Text(name, int.MaxValue), CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var time) ? time
        : throw Invalid(name);

    private static RpcException Invalid(string name) => new("PropertyConstraintViolation", $"{name} has a value that is not allowed.");

    private JsonElement Get(string name, JsonValueKind kind) => !_json.TryGetProperty(name, out var value)
        ? throw new RpcException("OccurrenceConstraintViolation", $"{name} is missing.")
        : value.ValueKind == kind ? value : throw new RpcException("TypeConstraintViolation", $"{name} is of the wrong type.");
}
