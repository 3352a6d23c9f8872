using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;

namespace GaugeActors.Numbers;

/// <summary>Writes each number of an object by the <see cref="Rounding"/> of its field's name. Numbers are read as they are.</summary>
internal static class RoundedJson
{
    public static IJsonTypeInfoResolver Resolver { get; } = new DefaultJsonTypeInfoResolver { Modifiers = { RoundFields } };

    private static void RoundFields(JsonTypeInfo type)
    {
        foreach (var field in type.Properties)
            field.CustomConverter ??= ConverterFor(field.PropertyType, Rounding.For(field.Name));
    }

    private static JsonConverter? ConverterFor(Type type, Rounding rounding) =>
        type == typeof(double) ? new Number<double>(rounding.Apply)
        : type == typeof(double?) ? new Number<double?>(value => rounding.Apply(value!.Value))
        : type == typeof(float) ? new Number<float>(rounding.Apply)
        : type == typeof(float?) ? new Number<float?>(value => rounding.Apply(value!.Value))
        : type == typeof(IReadOnlyList<double>) ? new NumberList(rounding)
        : type == typeof(IReadOnlyDictionary<string, double>) ? new NamedNumbers(rounding)
        : null;

    // What is not finite is left to the options, which refuse it or name it.
    private static void WriteNumber(Utf8JsonWriter writer, double value, JsonSerializerOptions options)
    {
        if (double.IsFinite(value))
            writer.WriteNumberValue(value);
        else
            JsonSerializer.Serialize(writer, value, options);
    }

    private sealed class Number<T>(Func<T, double> round) : JsonConverter<T>
    {
        public override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) => JsonSerializer.Deserialize<T>(ref reader, options)!;

        public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options) => WriteNumber(writer, round(value), options);
    }

    private sealed class NumberList(Rounding rounding) : JsonConverter<IReadOnlyList<double>>
    {
        public override IReadOnlyList<double>? Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) => JsonSerializer.Deserialize<double[]>(ref reader, options);

        public override void Write(Utf8JsonWriter writer, IReadOnlyList<double> value, JsonSerializerOptions options)
        {
            writer.WriteStartArray();
            foreach (var number in value)
                WriteNumber(writer, rounding.Apply(number), options);
            writer.WriteEndArray();
        }
    }

    private sealed class NamedNumbers(Rounding rounding) : JsonConverter<IReadOnlyDictionary<string, double>>
    {
        public override IReadOnlyDictionary<string, double>? Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            JsonSerializer.Deserialize<Dictionary<string, double>>(ref reader, options);

        public override void Write(Utf8JsonWriter writer, IReadOnlyDictionary<string, double> value, JsonSerializerOptions options) =>
            JsonSerializer.Serialize(writer, value.ToDictionary(each => each.Key, each => rounding.Apply(each.Value)), options);
    }
}
