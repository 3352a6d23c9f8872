using GaugeActors.Cli.Logs.Tables;

namespace GaugeActors.Cli.Logs;

/// <summary>Finds the unit of a time that is written as a number.</summary>
internal static class TimeUnit
{
    // A calendar confirms a unit over at least this span, to within this share.
    private const double LeastSeconds = 5, Tolerance = 0.3;

    // A spreadsheet's days from 1982 to 2119. As seconds, these would be a log begun late and sampled at over 200 Hz.
    private const double FirstDay = 30_000, LastDay = 80_000, MostDaysApart = 0.005;

    // Unix time from 2001 to 2096, in seconds.
    private const double FirstUnix = 1e9, LastUnix = 4e9;

    public static Column Of(RowSample sample, ColumnName name)
    {
        var (header, comma) = (sample.Header, sample.CommaIsDecimal);
        var stated = name.Unit?.Quantity == Quantity.Time ? name.Unit : null;
        if (header.Hints.Units.GetValueOrDefault(Quantity.Time) is { } told)
            return new(name, name.IsStepTime && name != header.Candidates(Quantity.Time)[0] ? stated ?? told : told, IsGuessed: false);

        if (sample.Rows.Exists(row => Measurement.In(row[name.Index])?.Unit is not null) && sample.Stated(name, Quantity.Time) is { } inCells)
            return inCells;

        var rows = sample.Rows.FindAll(row => CellText.Number(row[name.Index], comma) is not null);
        if (rows.Count == 0)
            return new(name, stated ?? Unit.Named("s"), stated is null);

        var (first, last) = (CellText.Number(rows[0][name.Index], comma)!.Value, CellText.Number(rows[^1][name.Index], comma)!.Value);
        var measured = name.IsStepTime ? [] : ByCalendar(header, name, rows[0], rows[^1], last - first, comma);

        // A test's time may run slower than the calendar, since it stops for a pause, but never faster: such a header is wrong.
        if (stated is not null && (measured.Contains(stated) || !measured.Exists(unit => unit.Scale < stated.Scale)))
            return new(name, stated, IsGuessed: false);

        var isDays = first is > FirstDay and < LastDay && (name.Text.Contains("date", StringComparison.OrdinalIgnoreCase) || last - first < MostDaysApart * (rows.Count - 1));
        return new(name, measured.FirstOrDefault() ?? Unit.Named(first > 1e6 * FirstUnix ? "us" : first > 1000 * FirstUnix ? "ms" : isDays ? "d" : "s"), IsGuessed: true);
    }

    /// <summary>A step's time that is labelled like the test's is in the same unit, whatever that proved to be.</summary>
    public static TimeColumn Beside(TimeColumn time, TimeColumn step) =>
        time.Form == TimeForm.Number && step.Column.Name.Unit == time.Column.Name.Unit && step.Column is { IsGuessed: true } or { Name.Unit: not null } ? step with { Column = step.Column with { Unit = time.Column.Unit } } : step;

    // The units in which a span agrees with the dates beside it, closest first.
    private static List<Unit> ByCalendar(Header header, ColumnName name, TableRow first, TableRow last, double span, bool comma)
    {
        double? Seconds(TableRow row, ColumnName date, bool dayFirst) =>
            date != name && date.Score(Quantity.Time) is not null && CellText.Number(row[date.Index], comma) is > FirstUnix and < LastUnix and var unix
                ? unix
                : CellText.DateTicks(row[date.Index], dayFirst) / (double)TimeSpan.TicksPerSecond;

        return [..
            from date in header.Names
            from dayFirst in (bool[])[false, true]
            let seconds = Seconds(last, date, dayFirst) - Seconds(first, date, dayFirst)
            from unit in Unit.All
            let error = Math.Abs(span * unit.Scale / seconds - 1 ?? 1)
            where unit.Quantity == Quantity.Time && seconds >= LeastSeconds && error < Tolerance
            orderby error
            select unit];
    }
}
