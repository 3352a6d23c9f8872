using System.Collections;
using System.ComponentModel.DataAnnotations;
using System.Globalization;
using System.Reflection;

namespace GaugeActors.Configuration;

/// <summary>Checks each option against the range that it declares, whether it came from HOCON or from code.</summary>
internal static class OptionRanges
{
    public static void Check(object section, string path, Mistakes mistakes)
    {
        foreach (var (key, property) in OptionKeys.Of(section.GetType()))
        {
            if (property.GetValue(section) is IDictionary named)
            {
                foreach (DictionaryEntry entry in named)
                    CheckValue(entry.Value, property, $"{path}.{key}.{entry.Key}", mistakes);
            }
            else
            {
                CheckValue(property.GetValue(section), property, $"{path}.{key}", mistakes);
            }
        }
    }

    private static void CheckValue(object? value, PropertyInfo property, string path, Mistakes mistakes)
    {
        if (value is not null && OptionKeys.IsSection(value.GetType()))
            Check(value, path, mistakes);
        else if (property.GetCustomAttribute<RangeAttribute>() is { } range && !range.IsValid(value))
            mistakes.Add(path, $"expected {Show(range.Minimum)} to {Show(range.Maximum)}, found {Show(value)}.");
    }

    private static string Show(object? value) => value switch
    {
        TimeSpan { TotalSeconds: < 1 } time => Show(time.TotalMilliseconds) + "ms",
        TimeSpan { TotalHours: < 1 } time => Show(time.TotalSeconds) + "s",
        TimeSpan time => Show(time.TotalHours) + "h",
        _ => string.Create(CultureInfo.InvariantCulture, $"{value:0.#########}"),
    };
}
