using GaugeActors.Cli.Logs.Tables;

namespace GaugeActors.Cli.Logs;

/// <summary>The columns of a pack's log that hold its cells' voltages.</summary>
/// <param name="Cells">Those in use, in the pack's order.</param>
/// <param name="Pack">The column that they add up to; null if the log has none.</param>
internal sealed record CellColumns(IReadOnlyList<Column> Cells, Column? Pack)
{
    // Outside these, an input has no cell on it, or was misread.
    private const double LeastV = 0.1, MostV = 6;

    // The gauge allows as much between the cells' sum and the pack's voltage.
    private const double LargestMismatch = 0.1;

    /// <param name="sample">The log's first rows.</param>
    /// <param name="fullV">One cell's voltage at full.</param>
    /// <param name="warning">Why columns that look like a pack's cells are not used.</param>
    /// <returns>Null if the log has none that can be used.</returns>
    public static CellColumns? Of(RowSample sample, double fullV, out string? warning)
    {
        (var header, warning) = (sample.Header, null);
        var isTold = header.Hints.Columns.ContainsKey(Quantity.Voltage);
        foreach (var names in header.CellGroups.Where(names => !isTold || !names.Contains(header.Candidates(Quantity.Voltage)[0])))
        {
            List<Column> cells = [.. names.Select(name => CellVolts(sample, name)).Where(cell => sample.Median(cell) is > LeastV and < MostV)];
            if (cells.Count == 0)
                continue;

            var sumV = cells.Sum(cell => sample.Median(cell)!.Value);
            List<Column> others = [.. header.Candidates(Quantity.Voltage).Where(name => !header.CellGroups.Exists(group => group.Contains(name))).Select(name => sample.Volts(name, cells.Count))];

            // Only the last inputs can be unused. One among the others has a broken wire, or a dead cell.
            var broken = cells.Count > 1 && names[0].SaysCell && names.Take(cells.Count).FirstOrDefault(name => !cells.Exists(cell => cell.Name == name)) is { } skipped
                ? $"\"{skipped.Text}\" does not read as a cell's voltage, though later cells do"
                : null;

            // The sum may not be a whole cell short. The two electrodes of one cell may come close to its voltage too.
            var toleranceV = Math.Min(LargestMismatch, 0.5 / cells.Count) * sumV;
            if (others.Find(pack => Math.Abs(sample.Median(pack) - sumV ?? sumV) < toleranceV) is { } total)
                return cells.Count > 1 && sample.Median(total) > (1 + LargestMismatch) * fullV ? new(cells, total) : null;

            // Beside named cells, a lower voltage is their mean or a charger's. Beside V1 and V2, it may be the one cell's.
            var rival = others.Find(other => sample.Median(other) > (names[0].SaysCell && !isTold ? sumV : LeastV));
            if (rival is null)
            {
                warning ??= broken is null ? null : $"{broken}, so the pack is taken to be without it";
                return new(cells, null);
            }

            if (cells.Count > 1 && names[0].SaysCell)
                warning ??= (broken ?? FormattableString.Invariant($"{Range(cells)} add up to about {sumV:0.##} V, but \"{rival.Name.Text}\" is about {sample.Median(rival):0.##} V")) + ", so the cells' voltages are not used";
        }

        return null;
    }

    /// <summary>Null unless each cell has a believable voltage.</summary>
    public double[]? Read(TableRow row, bool commaIsDecimal)
    {
        var volts = new double[Cells.Count];
        for (var index = 0; index < volts.Length; index++)
        {
            if (Read(row, index, commaIsDecimal) is not { } cellV)
                return null;
            volts[index] = cellV;
        }

        return volts;
    }

    /// <summary>The first cell that has no believable voltage in a row; null if all have one.</summary>
    public Column? Unread(TableRow row, bool commaIsDecimal) => Cells.Where((_, index) => Read(row, index, commaIsDecimal) is null).FirstOrDefault();

    public override string ToString() => $"{Cells.Count} {(Cells.Count == 1 ? "cell" : "cells")}, {Range(Cells)}";

    private static string Range(IReadOnlyList<Column> cells) => cells.Count == 1 ? $"{cells[0]}" : $"\"{cells[0].Name.Text}\" to {cells[^1]}";

    // The flag for the voltage's unit is for the pack's column, which may be in volts beside cells in millivolts.
    private static Column CellVolts(RowSample sample, ColumnName name) => sample.Volts(name, series: 1) is var column && sample.Header.Hints.Units.ContainsKey(Quantity.Voltage) && sample.Median(column) is not (> LeastV and < MostV)
        ? new(name, Unit.Named(sample.Median(name) > 500 ? "mV" : "V"), IsGuessed: true)
        : column;

    private double? Read(TableRow row, int index, bool commaIsDecimal) => Cells[index].Read(row, commaIsDecimal) is > LeastV and < MostV and var volts ? volts : null;
}
