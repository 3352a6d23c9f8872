using System.Text;
using System.Text.Json;
using GaugeActors.Numbers;
using Microsoft.AspNetCore.Http;

namespace GaugeActors.Web.Api;

/// <summary>Sends rows as a CSV file while they are read. A spreadsheet takes no text in it for a formula.</summary>
/// <param name="name">The file's name, less its ending.</param>
/// <param name="columns">The headings.</param>
/// <param name="rows">The values. Read the first of them beforehand, so that a failure then gives a proper error.</param>
internal sealed class CsvFile(string name, IEnumerable<string> columns, IAsyncEnumerable<IEnumerable<object?>> rows) : IResult
{
    public const string ContentType = "text/csv";

    private const int ChunkLength = 32_768;

    public static CsvFile Of<T>(string name, IAsyncEnumerable<T> items, params (string Name, Func<T, object?> Read)[] columns) =>
        new(name, columns.Select(column => column.Name), items.Select(item => columns.Select(column => column.Read(item))));

    /// <summary>The value as the API's JSON spells it.</summary>
    public static string Word(Enum value) => JsonNamingPolicy.CamelCase.ConvertName(value.ToString());

    // If a later row can't be read, the server breaks the connection, so that a part is never taken for the whole.
    public async Task ExecuteAsync(HttpContext httpContext)
    {
        var (response, cancel) = (httpContext.Response, httpContext.RequestAborted);
        var fileName = string.Concat(name.Select(letter => char.IsAsciiLetterOrDigit(letter) || letter == '-' ? letter : '_'));
        (response.ContentType, response.Headers.ContentDisposition) = ($"{ContentType}; charset=utf-8", $"attachment; filename={fileName}.csv");
        var roundings = columns.Select(Rounding.For).ToList();
        var chunk = new StringBuilder().AppendJoin(',', columns).Append("\r\n");
        await foreach (var row in rows.WithCancellation(cancel))
        {
            if (chunk.AppendJoin(',', row.Zip(roundings, HealthReport.CsvField)).Append("\r\n").Length < ChunkLength)
                continue;
            await response.WriteAsync(chunk.ToString(), cancel);
            chunk.Clear();
        }

        await response.WriteAsync(chunk.ToString(), cancel);
    }
}
