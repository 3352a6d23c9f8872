using System.Reflection;
using System.Text.Json;

namespace GaugeActors.Gauging.Profiles;

/// <summary>
/// Checks JSON against a record's members, and lists every mistake in plain words. The deserialiser would stop at the first.
/// </summary>
internal static class ProfileShape
{
    public static IEnumerable<string> Faults(JsonElement value, Type type, string path)
    {
        type = Nullable.GetUnderlyingType(type) ?? type;
        var (expected, kind) = type switch
        {
            _ when type == typeof(string) => ("text", JsonValueKind.String),
            { IsEnum: true } => ($"one of {string.Join(", ", Enum.GetNames(type)).ToLowerInvariant()}", JsonValueKind.String),
            { IsPrimitive: true } => ("a number", JsonValueKind.Number),
            { IsArray: true } => ("a list in square brackets", JsonValueKind.Array),
            _ => ("a section in braces", JsonValueKind.Object),
        };
        var isQuotedNumber = kind == JsonValueKind.Number && value.ValueKind == JsonValueKind.String
            && double.TryParse(value.GetString(), System.Globalization.NumberStyles.Float, System.Globalization.CultureInfo.InvariantCulture, out _);
        if ((value.ValueKind != kind && !isQuotedNumber) || (type.IsEnum && !Enum.GetNames(type).Contains(value.GetString()!.Trim(), StringComparer.OrdinalIgnoreCase)))
            return [$"{path}: expected {expected}, found {string.Concat(value.GetRawText().Take(30)).ReplaceLineEndings(" ")}."];

        return kind switch
        {
            JsonValueKind.Array => value.EnumerateArray().SelectMany((item, index) => Faults(item, type.GetElementType()!, $"{path}[{index}]")),
            JsonValueKind.Object => Members(value, type, path.Length == 0 ? "" : $"{path}."),
            _ => [],
        };
    }

    private static IEnumerable<string> Members(JsonElement section, Type type, string prefix)
    {
        var members = type.GetProperties().ToDictionary(member => JsonNamingPolicy.CamelCase.ConvertName(member.Name), StringComparer.OrdinalIgnoreCase);
        var (seen, nullability) = (new HashSet<string>(StringComparer.OrdinalIgnoreCase), new NullabilityInfoContext());
        bool IsOptional(PropertyInfo member) => nullability.Create(member).ReadState == NullabilityState.Nullable;

        foreach (var entry in section.EnumerateObject())
        {
            IEnumerable<string> faults = !members.TryGetValue(entry.Name, out var member) ? [$"{prefix}{entry.Name}: {Spelling.Unknown("key", entry.Name, members.Keys)}"]
                : !seen.Add(entry.Name) ? [$"{prefix}{entry.Name}: is given twice."]
                : entry.Value.ValueKind == JsonValueKind.Null && IsOptional(member) ? []
                : Faults(entry.Value, member.PropertyType, prefix + entry.Name);
            foreach (var fault in faults)
                yield return fault;
        }

        foreach (var (name, _) in members.Where(member => !seen.Contains(member.Key) && !IsOptional(member.Value)))
            yield return $"{prefix}{name}: is missing.";
    }
}
