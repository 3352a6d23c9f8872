using GaugeActors.Cli.Logs.Tables;
using GaugeActors.Gauging;

namespace GaugeActors.Cli.Logs;

/// <summary>A row converted to standard units, before its order in time is checked.</summary>
/// <param name="Line">Where it is.</param>
/// <param name="Row">Its values; the temperature is not a number if it has none.</param>
/// <param name="StepSeconds">The time since its step began, if the log says.</param>
/// <param name="CellsV">Each cell's voltage, if the row has them all.</param>
internal readonly record struct Entry(long Line, LogRow Row, double? StepSeconds, double[]? CellsV);

/// <summary>One pass over a table. It yields the usable rows in order of time, and counts the others as anomalies.</summary>
internal sealed class RowReader(Layout layout, AnomalyCounts anomalies)
{
    // If more than this many consecutive rows are earlier than the latest time, the clock has restarted; they are not outliers.
    private const int MostStrays = 10;

    // A value beyond these limits is treated as unreadable.
    private const double MostSeconds = 1e11, MostAmps = 1e6;

    private long? _firstTicks;
    private string? _visit;
    private long _sheetsFirstLine = -1;

    private Table Table => layout.Header.Table;

    public IEnumerable<Entry> Read()
    {
        // One row is buffered, to tell a single time that is too late from a clock that falls back after it.
        var (held, kept, strays) = ((Entry?)null, double.NegativeInfinity, new List<Entry>());
        foreach (var entry in Unwrapped())
        {
            if (held is not { } last || entry.Row.TimeS >= last.Row.TimeS)
            {
                strays.ForEach(stray => anomalies.Add(RowAnomaly.OutOfOrder, stray.Line));
                strays.Clear();
                if (held is { } ready)
                    yield return Keep(ready, ref kept);
                held = entry;
            }
            else if (strays.Count == 0 && entry.Row.TimeS >= kept && double.IsFinite(kept))
            {
                anomalies.Add(RowAnomaly.OutOfOrder, last.Line);
                held = entry;
            }
            else if (strays.Count < MostStrays)
            {
                strays.Add(entry);
            }
            else
            {
                throw Falls(strays[0].Line);
            }
        }

        strays.ForEach(stray => anomalies.Add(RowAnomaly.OutOfOrder, stray.Line));
        if (held is { } final)
            yield return Keep(final, ref kept);
    }

    public BadInputException Falls(long line) => line == _sheetsFirstLine && layout.Header.Sheets.Count > 1 ? CellSheets.SeveralCells(layout.Header) : new(
        $"{Table.Place(line)}: the time {layout.Time} falls here, and stays behind. If it starts again from zero, give --time-restarts; else sort the rows, or name another column with --time-column.");

    private Entry Keep(Entry entry, ref double kept)
    {
        if (entry.Row.TimeS == kept)
            anomalies.Add(RowAnomaly.Repeated, entry.Line);
        kept = entry.Row.TimeS;
        return entry;
    }

    // A step's time starts again with each step, and a time of day at midnight.
    private IEnumerable<Entry> Unwrapped()
    {
        const double Day = 86_400, NearMidnight = 3600;
        var restarts = layout.Header.Hints.TimeRestarts || layout.Time.Column.Name.IsStepTime;
        var (offset, last, first, sheet) = (0.0, double.NegativeInfinity, (double?)null, Table.SheetOf(layout.Header.Line));
        foreach (var row in layout.Rows)
        {
            if (Parse(row) is not { } entry)
                continue;

            var (time, lastOnAxis) = (entry.Row.TimeS, last + offset);
            if (time < last && (restarts || (layout.Time.Form == TimeForm.Clock && last < Day && time + Day - last < NearMidnight)))
            {
                offset += restarts ? last : Day;
                anomalies.Add(RowAnomaly.Restarted, row.Line);
            }

            // A sheet may repeat the last few rows of the one before, but one that goes halfway back is another cell's.
            first ??= time;
            if (Table.SheetOf(row.Line) is var name && name != sheet)
            {
                (sheet, _sheetsFirstLine) = (name, row.Line);
                if (time + offset < (first + lastOnAxis) / 2)
                    throw Falls(row.Line);
                anomalies.Add(RowAnomaly.NextSheet, row.Line, name);
            }

            last = time;
            yield return entry with { Row = entry.Row with { TimeS = time + offset } };
        }
    }

    private Entry? Parse(TableRow row)
    {
        if (!row.IsIndented(layout.Indent))
        {
            anomalies.Add(RowAnomaly.Summary, row.Line);
            return null;
        }

        var cellsV = layout.Cells?.Read(row, layout.CommaIsDecimal);
        var (time, amps, volts) = (Seconds(row, layout.Time), Amps(row), layout.Voltage is { } pack ? Value(row, pack) : cellsV is null ? null : Math.Round(cellsV.Sum(), 9));
        var isVoltage = volts >= -1 && volts < layout.MostV;
        if (time is not (> -MostSeconds and < MostSeconds) || amps is not (> -MostAmps and < MostAmps) || volts is null || !isVoltage)
        {
            var voltage = layout.Voltage ?? layout.Cells!.Unread(row, layout.CommaIsDecimal) ?? layout.Cells.Cells[0];
            Skip(row, [(layout.Time.Column, time < MostSeconds && time > -MostSeconds), (layout.Current, Math.Abs(amps ?? MostAmps) < MostAmps), (voltage, isVoltage)]);
            return null;
        }

        if (Table.IsCommaSeparated && row.Cells.Length > layout.Header.Names.Length && row.Cells[^1].Length > 0 && !row.Cells.Any(cell => cell.Contains('.')))
        {
            anomalies.Add(RowAnomaly.Unreadable, row.Line, "it has more cells than the header, as if decimal commas had split its numbers");
            return null;
        }

        var signed = layout.State is not { } state ? amps.Value
            : CellText.SaysDischarge(row[state.Index]) ? -Math.Abs(amps.Value)
            : CellText.SaysCharge(row[state.Index]) ? Math.Abs(amps.Value) : amps.Value;
        if (cellsV is null && layout.Cells?.Unread(row, layout.CommaIsDecimal) is { } unread)
            anomalies.Add(RowAnomaly.NoCells, row.Line, unread.Fault(row));
        return new Entry(row.Line, new LogRow(time.Value, signed, volts.Value, Celsius(row)) { IsReturn = IsReturn(row) }, layout.StepTime is { } step ? Seconds(row, step) : null, cellsV);
    }

    private double Celsius(TableRow row)
    {
        var hottest = double.NaN;
        for (var index = 0; index < layout.Temperatures.Count; index++)
            hottest = Value(row, layout.Temperatures[index]) is { } read && Layout.IsTemperature(read) ? double.MaxNumber(hottest, read) : hottest;
        if (double.IsNaN(hottest) && layout.Temperatures.Count > 0)
            anomalies.Add(RowAnomaly.NoTemperature, row.Line, layout.Temperatures[0].Fault(row));
        return hottest;
    }

    private bool IsReturn(TableRow row)
    {
        var before = _visit;
        _visit = layout.Header.Hints.VisitColumn is { } column && !CellText.IsBlank(row[column]) ? row[column] : before;
        return before is not null && _visit != before;
    }

    private void Skip(TableRow row, (Column Column, bool IsRead)[] cells)
    {
        if (row.Cells.All(string.IsNullOrWhiteSpace))
            return;

        var bad = Array.Find(cells, cell => !cell.IsRead && !CellText.IsBlank(row[cell.Column.Index])).Column;
        if (!cells.Any(cell => cell.IsRead))
            anomalies.Add(RowAnomaly.Text, row.Line);
        else if (bad is null)
            anomalies.Add(RowAnomaly.Missing, row.Line);
        else
            anomalies.Add(RowAnomaly.Unreadable, row.Line, bad.Fault(row));
    }

    // Of a pair of columns, the one that is idle may be left empty.
    private double? Amps(TableRow row)
    {
        if (layout.Outflow is not { } outflow)
            return Value(row, layout.Current);

        double? Size(Column column, Column other) => Value(row, column) is { } amps ? Math.Abs(amps) : CellText.IsBlank(row[column.Index]) && Value(row, other) is not null ? 0 : null;
        return Size(layout.Current, outflow) - Size(outflow, layout.Current);
    }

    private double? Value(TableRow row, Column column) => column.Read(row, layout.CommaIsDecimal);

    private double? Seconds(TableRow row, TimeColumn time) => time.Form switch
    {
        TimeForm.Number => Value(row, time.Column),
        TimeForm.Clock => CellText.ClockSeconds(row[time.Column.Index]),
        _ => CellText.DateTicks(row[time.Column.Index], time.DayFirst) is { } ticks ? (double)(ticks - (_firstTicks ??= ticks)) / TimeSpan.TicksPerSecond : null,
    };
}
