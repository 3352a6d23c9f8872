using Microsoft.Data.Sqlite;

namespace GaugeActors.Tests.Support;

/// <summary>Reaches into a SQLite file behind the station's back.</summary>
internal static class Sql
{
    public static object? Run(string path, string sql)
    {
        using var connection = new SqliteConnection($"Data Source={path};Pooling=False");
        connection.Open();
        using var command = new SqliteCommand(sql, connection);
        return command.ExecuteScalar();
    }
}
