using System.Collections;
using System.Globalization;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using Akka.Configuration.Hocon;
using GaugeActors.Gauging;

namespace GaugeActors.Configuration;

/// <summary>Fills option objects from HOCON, strictly: every key must be known, and every value of its kind.</summary>
internal sealed partial class HoconBinder(Mistakes mistakes, string folder)
{
    private const string ProfileKey = "profile";

    public void Bind(HoconValue section, object target, string path)
    {
        if (Entries(section, path) is not { } entries)
            return;

        // A cell's profile has been read already, and supplies what the cell leaves out.
        var hasProfile = target is Cell && entries.ContainsKey(ProfileKey);
        var properties = OptionKeys.Of(target.GetType());
        var others = target is Cell ? [ProfileKey] : target is GaugeActorsOptions ? Sections.Names : [];
        foreach (var (key, value) in entries)
        {
            if (properties.TryGetValue(key, out var property))
                BindProperty(value, target, property, $"{path}.{key}");
            else if (!others.Contains(key))
                mistakes.AddUnknown($"{path}.{key}", "key", key, properties.Keys.Concat(others));
        }

        foreach (var (key, property) in properties)
        {
            if (property.IsDefined(typeof(RequiredMemberAttribute)) && !entries.ContainsKey(key) && !hasProfile)
                mistakes.Add($"{path}.{key}", $"is missing; expected {Describe(property.PropertyType)}.");
        }
    }

    private void BindProperty(HoconValue value, object target, PropertyInfo property, string path)
    {
        if (OptionKeys.EntryType(property.PropertyType) is { } entryType)
        {
            var named = (IDictionary)property.GetValue(target)!;
            foreach (var (name, entry) in Entries(value, path) ?? [])
            {
                if (Read(entry, entryType, null, $"{path}.{name}") is { } read)
                    named[name] = read;
            }
        }
        else if (Read(value, property.PropertyType, property.GetValue(target), path) is { } read && property.CanWrite)
        {
            property.SetValue(target, read is string { Length: > 0 } file && property.IsDefined(typeof(FilePathAttribute)) ? Path.Combine(folder, file) : read);
        }
    }

    private object? Read(HoconValue value, Type type, object? existing, string path)
    {
        if (OptionKeys.IsSection(type))
        {
            var section = existing ?? (type == typeof(Cell) ? CellFromProfiles(value, path) : null) ?? Activator.CreateInstance(type)!;
            Bind(value, section, path);
            return section;
        }

        if (type == typeof(string[]) && !value.IsString() && !value.IsObject() && value.GetArray().All(item => item.IsString()))
            return value.GetStringList().ToArray();

        var text = value.IsString() ? value.GetString()?.Trim() : null;
        var parsed = text is null ? null : Parse(text, Nullable.GetUnderlyingType(type) ?? type);
        if (parsed is null)
            mistakes.Add(path, $"expected {Describe(type)}, found {(text is null ? "no single value" : $"\"{text}\"")}.");
        return parsed;
    }

    private Cell? CellFromProfiles(HoconValue section, string path)
    {
        if (!section.IsObject() || !section.GetObject().Items.TryGetValue(ProfileKey, out var value))
            return null;

        try
        {
            var names = value.IsArray() ? value.GetStringList() : [value.GetString()];
            List<CellProfile> profiles = [.. names.DefaultIfEmpty().Select(name => ProfileSource.Load(name ?? "", folder))];
            if (ProfileSource.IsGeneric(profiles[0]) && !section.GetObject().Items.ContainsKey("capacity-ah"))
                mistakes.Add($"{path}.capacity-ah", $"is missing; a generic profile has no capacity of its own.");
            return profiles[0].Cell with { Profiles = profiles };
        }
        catch (FormatException error)
        {
            mistakes.Add($"{path}.{ProfileKey}", $"{error.Message}");
            return CellProfile.Shipped("generic-nmc")!.Cell;
        }
    }

    private Dictionary<string, HoconValue>? Entries(HoconValue value, string path)
    {
        if (value.IsObject())
            return value.GetObject().Items;
        mistakes.Add(path, $"expected a section in braces.");
        return null;
    }

    private static object? Parse(string text, Type type) => type switch
    {
        _ when type == typeof(string) => text,
        _ when type == typeof(string[]) => null,
        _ when type == typeof(double) => ParseNumber(text),
        _ when type == typeof(int) => ParseInteger(text),
        _ when type == typeof(TimeSpan) => ParseDuration(text),
        _ when type == typeof(bool) => text.ToUpperInvariant() switch
        {
            "TRUE" or "ON" or "YES" => true,
            "FALSE" or "OFF" or "NO" => false,
            _ => null,
        },
        _ => Enum.GetValues(type).Cast<Enum>().FirstOrDefault(choice => Key(choice).Equals(text, StringComparison.OrdinalIgnoreCase)),
    };

    private static double? ParseNumber(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && double.IsFinite(number) ? number : null;

    private static int? ParseInteger(string text)
    {
        var isHex = text.StartsWith("0x", StringComparison.OrdinalIgnoreCase);
        var style = isHex ? NumberStyles.AllowHexSpecifier : NumberStyles.Integer;
        return int.TryParse(isHex ? text[2..] : text, style, CultureInfo.InvariantCulture, out var number) ? number : null;
    }

    // HOCON reads a bare number as milliseconds, which no one who writes "update = 600" means; so a unit is required.
    private static TimeSpan? ParseDuration(string text)
    {
        var match = Duration().Match(text);
        double? unitSeconds = match.Groups[2].Value.ToUpperInvariant() switch
        {
            "MS" or "MILLIS" or "MILLISECOND" or "MILLISECONDS" => 0.001,
            "S" or "SEC" or "SECOND" or "SECONDS" => 1,
            "M" or "MIN" or "MINUTE" or "MINUTES" => 60,
            "H" or "HOUR" or "HOURS" => 3600,
            "D" or "DAY" or "DAYS" => 86_400,
            _ => null,
        };
        return ParseNumber(match.Groups[1].Value) * unitSeconds is { } seconds and < 1e11 ? TimeSpan.FromSeconds(seconds) : null;
    }

    private static string Describe(Type type) => (Nullable.GetUnderlyingType(type) ?? type) switch
    {
        var t when t == typeof(string) => "a name",
        var t when t == typeof(string[]) => "a list in square brackets",
        var t when t == typeof(double) => "a number, such as 2.5",
        var t when t == typeof(int) => "a whole number, such as 3 or 0x70",
        var t when t == typeof(TimeSpan) => "a duration with its unit, such as 500ms, 60s or 1h",
        var t when t == typeof(bool) => "on or off",
        var t => "one of " + string.Join(", ", Enum.GetValues(t).Cast<Enum>().Select(Key)),
    };

    private static string Key(Enum choice) => OptionKeys.Key(choice.ToString());

    [GeneratedRegex(@"^([0-9.]+)\s*([A-Za-z]+)$")]
    private static partial Regex Duration();
}
