using System.Text;
using System.Text.Json;
using Microsoft.AspNetCore.Http;

namespace GaugeActors.Web.Api;

/// <summary>Writes all of a station's swaps as CSV, newest first. It holds one page of them at a time.</summary>
internal sealed class SwapCsv(SwapPage first, Func<long, Task<SwapPage>> readBefore) : IResult
{
    public const string ContentType = "text/csv";

    private static readonly (string Name, Func<SwapStatus, object?> Read)[] SwapColumns =
    [
        ("number", swap => swap.Number),
        ("id", swap => swap.Id),
        ("state", swap => Word(swap.State)),
        ("started_at", swap => swap.StartedAt),
        ("ended_at", swap => swap.EndedAt),
        ("customer", swap => swap.Customer),
        ("customer_type", swap => swap.CustomerType),
        ("order", swap => Word(swap.Order)),
        ("packs", swap => swap.Packs),
        ("owed", swap => swap.Owed),
        ("settles", swap => swap.Settles),
        ("notes", swap => string.Join(' ', swap.Notes)),
    ];

    private static readonly (string Name, Func<SwappedPack, object?> Read)[] PackColumns =
    [
        ("pack_id", pack => pack.PackId),
        ("bay", pack => pack.Bay),
        ("soc_percent", pack => pack.SocPercent),
        ("margin_percent", pack => pack.MarginPercent),
        ("remaining_ah", pack => pack.RemainingAh),
        ("margin_ah", pack => pack.MarginAh),
        ("remaining_wh", pack => pack.RemainingWh),
        ("margin_wh", pack => pack.MarginWh),
        ("health_percent", pack => pack.HealthPercent),
        ("health_margin_percent", pack => pack.HealthMarginPercent),
    ];

    /// <summary>Reads the first page before anything is sent, so that a station that can't answer gives a proper error.</summary>
    public static async Task<IResult> OpenAsync(GaugeStation station, CancellationToken cancel) =>
        new SwapCsv(await station.GetSwapsAsync(new GetSwaps(), cancel), before => station.GetSwapsAsync(new GetSwaps { Before = before, Limit = GetSwaps.MostSwaps }, cancel));

    // If a later page can't be read, the server breaks the connection, so that a part is never taken for the whole.
    public async Task ExecuteAsync(HttpContext httpContext)
    {
        var response = httpContext.Response;
        (response.ContentType, response.Headers.ContentDisposition) = ($"{ContentType}; charset=utf-8", "attachment; filename=swaps.csv");
        await response.WriteAsync(Line([.. SwapColumns.Select(column => column.Name), "movement", .. PackColumns.Select(column => column.Name)]), httpContext.RequestAborted);
        for (var page = first; page is not null; page = page.Next is { } before ? await readBefore(before) : null)
            await response.WriteAsync(string.Concat(page.Swaps.SelectMany(Rows)), Encoding.UTF8, httpContext.RequestAborted);
    }

    // A swap in which no pack moved still has its row.
    private static IEnumerable<string> Rows(SwapStatus swap)
    {
        (string Name, IReadOnlyList<SwappedPack> Packs)[] movements = [("in", swap.PacksIn), ("out", swap.PacksOut), ("returned", swap.Returned), ("refused", swap.Refused)];
        return movements.SelectMany(movement => movement.Packs.Select(pack => Row(swap, movement.Name, pack))).DefaultIfEmpty(Row(swap, null, null));
    }

    private static string Row(SwapStatus swap, string? movement, SwappedPack? pack)
    {
        object?[] values = [.. SwapColumns.Select(column => column.Read(swap)), movement, .. PackColumns.Select(column => pack is null ? null : column.Read(pack))];
        return Line(values.Select(HealthReport.CsvField));
    }

    private static string Line(IEnumerable<string> fields) => string.Join(',', fields) + "\r\n";

    private static string Word(Enum value) => JsonNamingPolicy.CamelCase.ConvertName(value.ToString());
}
