using System.Collections.Concurrent;
using System.Reflection;
using System.Text.Json;

namespace GaugeActors.Configuration;

/// <summary>An option's HOCON key is its property's name in kebab case.</summary>
internal static class OptionKeys
{
    private static readonly ConcurrentDictionary<Type, Dictionary<string, PropertyInfo>> ByType = new();

    public static IReadOnlyDictionary<string, PropertyInfo> Of(Type type) => ByType.GetOrAdd(type, static type => type
        .GetProperties(BindingFlags.Public | BindingFlags.Instance)
        .Where(property => !property.IsDefined(typeof(CodeOnlyAttribute)) && property.PropertyType != typeof(IReadOnlyList<Gauging.CellProfile>))
        .ToDictionary(property => Key(property.Name)));

    public static string Key(string name) => JsonNamingPolicy.KebabCaseLower.ConvertName(name);

    public static bool IsSection(Type type) => type.IsClass && type != typeof(string) && !type.IsArray;

    /// <summary>The type of a named collection's entries; null for any other type.</summary>
    public static Type? EntryType(Type type) =>
        type.IsGenericType && type.GetGenericTypeDefinition() == typeof(IDictionary<,>) ? type.GenericTypeArguments[1] : null;
}
