namespace GaugeActors.Cli.Logs.Tables;

/// <summary>The rows of a table that have one of some values in a column. An empty cell has the value above it.</summary>
internal sealed class FilteredTable(Table all, int column, string columnName, IReadOnlyList<string> values) : Table
{
    public override string Description => $"{all.Description}, where \"{columnName}\" is {string.Join(" or ", values)}";

    public override bool IsCommaSeparated => all.IsCommaSeparated;

    /// <summary>A cell as a person would type it: a workbook's 7.0E+000 is 7.</summary>
    public static string ValueOf(Table table, string cell) =>
        !table.IsAsWritten(cell) && CellText.Number(cell, false) is { } number ? FormattableString.Invariant($"{number}") : cell.Trim();

    public override bool IsAsWritten(string number) => all.IsAsWritten(number);

    public override IEnumerable<TableRow> Head() => all.Head();

    public override IEnumerable<TableRow> After(long line)
    {
        var isChosen = false;
        foreach (var row in all.After(line))
        {
            if (isChosen = ValueOf(all, row[column]) is { Length: > 0 } value ? values.Contains(value, StringComparer.OrdinalIgnoreCase) : isChosen)
                yield return row;
        }
    }

    public override string Place(long line) => all.Place(line);

    public override Table Only(IEnumerable<int> columns) => new FilteredTable(all.Only(columns.Append(column)), column, columnName, values);

    public override string? SheetOf(long line) => all.SheetOf(line);
}
