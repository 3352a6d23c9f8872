using System.Globalization;
using GaugeActors.History;
using Microsoft.AspNetCore.Http;

namespace GaugeActors.Web.Api;

/// <summary>Writes a pack's history as a log that <c>replay</c> and <c>fit</c> read. It holds one page of events at a time.</summary>
internal static class PackLogCsv
{
    private const int PageEvents = 500;

    /// <summary>Reads the first page before anything is sent, so that a journal that can't be read gives a proper error.</summary>
    public static async Task<IResult> OpenAsync(GaugeStation station, PackStatus pack, PackLog log, CancellationToken cancel)
    {
        Task<EventPage> ReadAsync(long after) => station.AskAsync<EventPage>(new ReadEvents(pack.Id, after, PageEvents), cancel);

        var cells = pack.CellVoltagesV?.Count ?? 0;
        return new CsvFile(
            $"log-{pack.Id}",
            ["time_s", "voltage_v", "current_a", "temperature_c", .. Enumerable.Range(1, cells).Select(cell => FormattableString.Invariant($"cell_{cell}_v")), "visit", "utc"],
            RowsAsync(await ReadAsync(0), ReadAsync, log).Select(row => Fields(row, cells)));
    }

    private static async IAsyncEnumerable<PackLogRow> RowsAsync(EventPage? page, Func<long, Task<EventPage>> readAfter, PackLog log)
    {
        for (; page is not null; page = page.HasMore ? await readAfter(page.UpTo) : null)
        {
            foreach (var row in page.Events.SelectMany(each => log.Add(each.Event)))
                yield return row;
        }
    }

    // Thinned history has no cell voltages.
    private static IEnumerable<object?> Fields(PackLogRow row, int cells) =>
    [
        row.TimeS,
        row.Reading.Shown.VoltageV,
        new SevenDigits(row.CurrentA),
        row.Reading.Shown.TemperatureC,
        .. row.Reading.Sensors?.CellVoltagesV is { } volts && volts.Length == cells ? volts.Cast<object?>() : new object?[cells],
        row.Visit,
        row.IsAdded ? null : row.Reading.At.Utc,
    ];

    // A fixed number of decimals would lose the small current of a long rest.
    private sealed record SevenDigits(double Value)
    {
        public override string ToString() => (Value + 0.0).ToString("G7", CultureInfo.InvariantCulture);
    }
}
