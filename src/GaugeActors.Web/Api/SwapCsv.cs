using Microsoft.AspNetCore.Http;

namespace GaugeActors.Web.Api;

/// <summary>Writes all of a station's swaps as CSV, newest first. It holds one page of them at a time.</summary>
internal static class SwapCsv
{
    private static readonly (string Name, Func<SwapStatus, object?> Read)[] SwapColumns =
    [
        ("number", swap => swap.Number),
        ("id", swap => swap.Id),
        ("state", swap => CsvFile.Word(swap.State)),
        ("started_at", swap => swap.StartedAt),
        ("ended_at", swap => swap.EndedAt),
        ("customer", swap => swap.Customer),
        ("customer_type", swap => swap.CustomerType),
        ("order", swap => CsvFile.Word(swap.Order)),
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
        Of(await station.GetSwapsAsync(new GetSwaps(), cancel), before => station.GetSwapsAsync(new GetSwaps { Before = before, Limit = GetSwaps.MostSwaps }, cancel));

    public static IResult Of(SwapPage first, Func<long, Task<SwapPage>> readBefore) =>
        new CsvFile("swaps", [.. SwapColumns.Select(column => column.Name), "movement", .. PackColumns.Select(column => column.Name)], RowsAsync(first, readBefore));

    private static async IAsyncEnumerable<object?[]> RowsAsync(SwapPage? page, Func<long, Task<SwapPage>> readBefore)
    {
        for (; page is not null; page = page.Next is { } before ? await readBefore(before) : null)
        {
            foreach (var row in page.Swaps.SelectMany(Rows))
                yield return row;
        }
    }

    // A swap in which no pack moved still has its row.
    private static IEnumerable<object?[]> Rows(SwapStatus swap)
    {
        (string Name, IReadOnlyList<SwappedPack> Packs)[] movements = [("in", swap.PacksIn), ("out", swap.PacksOut), ("returned", swap.Returned), ("refused", swap.Refused)];
        return movements.SelectMany(movement => movement.Packs.Select(pack => Row(swap, movement.Name, pack))).DefaultIfEmpty(Row(swap, null, null));
    }

    private static object?[] Row(SwapStatus swap, string? movement, SwappedPack? pack) =>
        [.. SwapColumns.Select(column => column.Read(swap)), movement, .. PackColumns.Select(column => pack is null ? null : column.Read(pack))];
}
