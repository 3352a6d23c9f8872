using System.Data.Common;

namespace GaugeActors.Hub.Storage;

/// <summary>One connection, and its transaction if it has one. SQL is the same on both databases, with its values as @0, @1 and so on.</summary>
internal sealed class HubSession(DbConnection connection, DbTransaction? transaction, bool isPostgres) : IDisposable
{
    /// <summary>Every query for a list of ids has this many, so that the database prepares one statement.</summary>
    public const int IdsPerQuery = 100;

    private static readonly string IdPlaces = string.Join(", ", Enumerable.Range(0, IdsPerQuery).Select(index => FormattableString.Invariant($"@{index}")));

    // A batch runs a few statements many times, so each is prepared once.
    private readonly Dictionary<string, DbCommand> _commands = [];

    public bool IsPostgres => isPostgres;

    /// <summary>Returns the number of rows changed.</summary>
    public int Run(string sql, params ReadOnlySpan<object?> values) => Command(sql, values).ExecuteNonQuery();

    public List<T> Rows<T>(Func<DbDataReader, T> read, string sql, params ReadOnlySpan<object?> values)
    {
        using var reader = Command(sql, values).ExecuteReader();
        List<T> rows = [];
        while (reader.Read())
            rows.Add(read(reader));
        return rows;
    }

    /// <summary>Completes a query that ends in a column's name with <c>IN</c> and up to <see cref="IdsPerQuery"/> ids.</summary>
    public List<T> RowsIn<T>(Func<DbDataReader, T> read, string sql, string[] ids) => Rows(read, $"{sql} IN ({IdPlaces})", [.. ids, .. Enumerable.Repeat("", IdsPerQuery - ids.Length)]);

    /// <summary>The first value of the first row; 0 if there is none.</summary>
    public long Number(string sql, params ReadOnlySpan<object?> values) =>
        Command(sql, values).ExecuteScalar() is { } value and not DBNull ? Convert.ToInt64(value, System.Globalization.CultureInfo.InvariantCulture) : 0;

    /// <summary>Runs a statement for each row of values. On PostgreSQL they travel together.</summary>
    public void RunEach(string sql, IReadOnlyList<object?[]> rows)
    {
        if (!isPostgres || rows.Count <= 1)
        {
            foreach (var row in rows)
                Run(sql, row);
            return;
        }

        using var batch = connection.CreateBatch();
        var positional = System.Text.RegularExpressions.Regex.Replace(sql, @"@(\d+)", place => FormattableString.Invariant($"${int.Parse(place.Groups[1].ValueSpan, System.Globalization.CultureInfo.InvariantCulture) + 1}"));
        foreach (var row in rows)
        {
            var command = new Npgsql.NpgsqlBatchCommand(positional);
            foreach (var value in row)
                command.Parameters.Add(new Npgsql.NpgsqlParameter { Value = value ?? DBNull.Value });
            batch.BatchCommands.Add(command);
        }

        batch.ExecuteNonQuery();
    }

    public void Commit() => transaction?.Commit();

    public void Dispose()
    {
        foreach (var command in _commands.Values)
            command.Dispose();
        transaction?.Dispose();
        connection.Dispose();
    }

    private DbCommand Command(string sql, ReadOnlySpan<object?> values)
    {
        if (isPostgres || !_commands.TryGetValue(sql, out var command))
        {
            _commands.GetValueOrDefault(sql)?.Dispose();
            command = _commands[sql] = connection.CreateCommand();
            (command.CommandText, command.Transaction) = (sql, transaction);
            for (var index = 0; index < values.Length; index++)
            {
                var parameter = command.CreateParameter();
                parameter.ParameterName = FormattableString.Invariant($"@{index}");
                command.Parameters.Add(parameter);
            }
        }

        for (var index = 0; index < values.Length; index++)
            command.Parameters[index].Value = values[index] ?? DBNull.Value;
        return command;
    }
}
