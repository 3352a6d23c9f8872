using System.Globalization;
using Apache.Arrow.Ipc;
using Apache.Arrow.Types;
using Parquet;
using Parquet.Schema;
using ArrowUnit = Apache.Arrow.Types.TimeUnit;

namespace GaugeActors.Cli.Logs.Tables;

/// <summary>A column of a Parquet file, read as the text that a CSV file would have.</summary>
/// <param name="Field">Its type.</param>
/// <param name="StepsPerSecond">If it holds durations or times of day, their unit.</param>
internal sealed record ParquetColumn(DataField Field, decimal? StepsPerSecond)
{
    public string Name => string.Join(' ', Field.Path.ToList());

    /// <summary>The columns with one value in each row. A list has no place in a log.</summary>
    public static List<ParquetColumn> In(ParquetReader reader)
    {
        var durations = Durations(reader);
        return [.. reader.Schema.DataFields.Where(field => field.MaxRepetitionLevel == 0).Select(field => new ParquetColumn(field, field switch
        {
            TimeDataField time => time.Precision switch { TimeUnitPrecision.Millis => 1e3m, TimeUnitPrecision.Micros => 1e6m, _ => 1e9m },
            _ => durations.TryGetValue(field.Name, out var steps) ? steps : null,
        }))];
    }

    /// <summary>Reads a row group's values, and returns what gives each row's text. A null, or a type that a log has no use for, is empty.</summary>
    public Task<Func<int, string>> ReadAsync(ParquetRowGroupReader rows) => Type.GetTypeCode(Field.ClrType) switch
    {
        TypeCode.Double => ReadAsync<double>(rows),
        TypeCode.Single => ReadAsync<float>(rows),
        TypeCode.Decimal => ReadAsync<decimal>(rows),
        TypeCode.Int64 => ReadAsync<long>(rows, StepsPerSecond is null ? null : steps => AsClock(steps)),
        TypeCode.Int32 => ReadAsync<int>(rows, StepsPerSecond is null ? null : steps => AsClock(steps)),
        TypeCode.Int16 => ReadAsync<short>(rows),
        TypeCode.SByte => ReadAsync<sbyte>(rows),
        TypeCode.UInt64 => ReadAsync<ulong>(rows),
        TypeCode.UInt32 => ReadAsync<uint>(rows),
        TypeCode.UInt16 => ReadAsync<ushort>(rows),
        TypeCode.Byte => ReadAsync<byte>(rows),
        TypeCode.DateTime => ReadAsync<DateTime>(rows, date => date.ToString("yyyy-MM-dd HH:mm:ss.fffffff", CultureInfo.InvariantCulture)),
        _ when Field.ClrType == typeof(string) || Field.ClrType == typeof(ReadOnlyMemory<char>) => ReadTextAsync(rows),
        _ => Task.FromResult<Func<int, string>>(_ => ""),
    };

    // Parquet has no type for a duration. pandas and Polars write a bare integer, and name its unit in an Arrow schema.
    private static Dictionary<string, decimal> Durations(ParquetReader reader)
    {
        var found = new Dictionary<string, decimal>();
        if (!reader.CustomMetadata.TryGetValue("ARROW:schema", out var encoded))
            return found;

        try
        {
            using var arrow = new ArrowStreamReader(Convert.FromBase64String(encoded));
            foreach (var field in arrow.Schema.FieldsList)
            {
                if (field.DataType is DurationType { Unit: var unit })
                    found[field.Name] = unit switch { ArrowUnit.Second => 1, ArrowUnit.Millisecond => 1e3m, ArrowUnit.Microsecond => 1e6m, _ => 1e9m };
            }
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // The schema is an optional extra, and may have types newer than the library's.
        }

        return found;
    }

    private string AsClock(long steps) => FormattableString.Invariant($"0:0:{steps / StepsPerSecond:0.#########}");

    private async Task<Func<int, string>> ReadAsync<T>(ParquetRowGroupReader rows, Func<T, string>? text = null)
        where T : struct, IFormattable
    {
        text ??= value => value.ToString(null, CultureInfo.InvariantCulture);
        if (Field.MaxDefinitionLevel == 0)
        {
            var all = new T[rows.RowCount];
            await rows.ReadAsync(Field, all.AsMemory());
            return row => text(all[row]);
        }

        var values = new T?[rows.RowCount];
        await rows.ReadAsync(Field, values.AsMemory());
        return row => values[row] is { } value ? text(value) : "";
    }

    private async Task<Func<int, string>> ReadTextAsync(ParquetRowGroupReader rows)
    {
        var values = new string?[rows.RowCount];
        await rows.ReadAsync(Field, values.AsMemory());
        return row => values[row] ?? "";
    }
}
