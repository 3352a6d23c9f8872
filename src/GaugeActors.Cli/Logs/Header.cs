using System.Globalization;
using System.Text.RegularExpressions;
using GaugeActors.Cli.Logs.Tables;

namespace GaugeActors.Cli.Logs;

/// <summary>A log's row of column names, and which of them could be each quantity.</summary>
/// <param name="Table">The table that it heads.</param>
/// <param name="Line">Its line; if the log has no names, the line before the first row.</param>
/// <param name="Names">Its columns.</param>
/// <param name="Hints">What the user, or the log's own settings, say of it.</param>
internal sealed partial record Header(Table Table, long Line, ColumnName[] Names, LogHints Hints)
{
    private static readonly Quantity[] Needed = [Quantity.Time, Quantity.Current, Quantity.Voltage];

    // A real header is followed by a row of numbers within this many rows. A title that contains the same words is not.
    private const int RowsToData = 20;

    // Below this many rows of numbers, no other header is looked for in the same table.
    private const int RowsOfAPlan = 300;

    private readonly Dictionary<Quantity, List<ColumnName>> _candidates = [];

    /// <summary>Each set of numbered columns that could be a pack's cells, in the order of their numbers. The likeliest set is first.</summary>
    public List<List<ColumnName>> CellGroups { get; } = [.. Names.Where(name => name.CouldBeCellVoltage).GroupBy(name => name.Family)
        .Select(family => family.DistinctBy(name => name.Numbers).OrderBy(name => name.Numbers, StringComparer.Ordinal).ToList())
        .Where(family => family.Count > 1).OrderByDescending(family => family[0].SaysCell)];

    /// <summary>The sheets of its workbook that hold records like its own.</summary>
    public IReadOnlyList<string> Sheets { get; init; } = [];

    public bool HasRunningTime => Candidates(Quantity.Time).Exists(name => !name.IsStepTime);

    /// <summary>A test's plan and its summary of steps have these columns too. The records are the table with a running time and the most rows.</summary>
    public static Header Find(string path, LogHints hints)
    {
        (Header Header, Quantity[] Missing)? nearest = null;
        var (found, isEmpty) = (new List<(Header Header, int Rows)>(), true);
        foreach (var table in Table.In(path, new TableHints(hints.Delimiter, hints.Sheet, hints.Encoding) { Progress = hints.Progress }).TakeWhile(table => found.Count == 0 || table is SheetTable))
        {
            var rows = new List<TableRow>();
            using var head = table.Head().Where(row => row.Cells.Any(cell => cell.Length > 0)).GetEnumerator();
            for (var (at, told) = (0, hints); ; at++)
            {
                while (rows.Count <= at + RowsToData && head.MoveNext())
                    rows.Add(head.Current);
                if (at == rows.Count)
                    break;

                var isBelowOne = found.Count > 0 && found[^1].Header.Table == table;
                if (isBelowOne && rows[at].Line <= found[^1].Header.Line)
                    continue;
                if (isBelowOne && found[^1].Header.HasNumbers(rows[at]))
                {
                    found[^1] = (found[^1].Header, found[^1].Rows + 1);
                    if (found[^1].Rows == RowsOfAPlan)
                        break;
                    continue;
                }

                (isEmpty, told) = (false, WithGpcSetting(told, rows[at][0]));

                // Columns given by number would fit any row, even a setting that a spreadsheet has padded with empty cells.
                var isTitle = hints.HeaderLine is null && rows[at].Cells.Count(cell => cell.Length > 0) == 1;
                if ((hints.HeaderLine ?? rows[at].Line) != rows[at].Line || ((isBelowOne || isTitle) && told.Columns.Values.Any(IsNumber)))
                    continue;

                var header = From(table, rows[at], rows.ElementAtOrDefault(at + 1), told);
                Quantity[] missing = [.. Needed.Where(quantity => header.Candidates(quantity).Count == 0)];
                if (missing.Length == 0 && header.Names.Length >= Needed.Length && rows.Skip(at).Take(RowsToData + 1).Any(header.HasNumbers))
                    found.Add((header, 0));
                else if (Nearness(header, missing) > (nearest is var (other, lacks) ? Nearness(other, lacks) : 0) && !told.Columns.Values.Any(IsNumber))
                    nearest = (header, missing);
            }
        }

        // A repeat of the same header continues the same records.
        var tables = found.GroupBy(one => string.Join('\n', one.Header.Names.Select(name => name.Text)), (_, parts) => (parts.First().Header, Rows: parts.Sum(part => part.Rows))).ToList();
        if (tables.Count > 0)
            return CellSheets.Among(tables.MaxBy(one => (one.Header.HasRunningTime, one.Header.Table.SheetOf(0)?.Contains("statist", StringComparison.OrdinalIgnoreCase) != true, one.Rows)).Header, found);

        if (nearest is (var whole, []))
            throw whole.HasNoRows();
        throw new BadInputException(isEmpty ? (FormattableString)$"{path} is empty." : nearest switch
        {
            (var header, [var quantity, ..]) => $"{header.Table.Place(header.Line)}: {header.Lacks(quantity)}",
            _ => $"{path}: no header with a time, a current and a voltage is in its first {Table.MostTitleRows} lines. If it has none, give --time-column, --current-column and --voltage-column as numbers.",
        });
    }

    /// <summary>The columns that could be a quantity, likeliest first.</summary>
    public List<ColumnName> Candidates(Quantity quantity) => _candidates.TryGetValue(quantity, out var known) ? known : _candidates[quantity] = Rank(quantity);

    /// <summary>The columns that a flag means, by a header's text or a number from 1.</summary>
    public IEnumerable<ColumnName> Named(string wanted) =>
        Names.Where(name => IsNumber(wanted) ? name.Index + 1 == int.Parse(wanted, CultureInfo.InvariantCulture) : name.Text.Equals(wanted.Trim(), StringComparison.OrdinalIgnoreCase));

    public string Lacks(Quantity quantity)
    {
        var names = Names.Select(name => name.Text).Where(text => text.Length is > 0 and < 60).Take(40).ToList();
        return Hints.Columns.TryGetValue(quantity, out var wanted)
            ? $"{LogOptions.Flag(quantity, "column")}: {Gauging.Spelling.Unknown("column", wanted, names)}"
            : $"no column is a {LogOptions.Lower(quantity)}, among {string.Join(", ", names)}. Name it with {LogOptions.Flag(quantity, "column")}.";
    }

    public BadInputException HasNoRows()
    {
        var cells =
            from row in Table.Head().Where(row => row.Line > Line).Take(RowsToData)
            from name in (ColumnName[])[Candidates(Quantity.Voltage)[0], Candidates(Quantity.Current)[0]]
            where !CellText.IsBlank(row[name.Index]) && Measurement.In(row[name.Index]) is null
            select $" {name.Text} is \"{CellText.Excerpt(row[name.Index])}\"; expected a number, such as 1234.5.";
        return new($"{Table.Place(Line)}: there are no rows of numbers below this header.{cells.FirstOrDefault()}");
    }

    public bool HasNumbers(TableRow row) =>
        row.Line > Line && Candidates(Quantity.Voltage).Exists(name => Measurement.In(row[name.Index]) is not null)
        && Candidates(Quantity.Current).Exists(name => Measurement.In(row[name.Index]) is not null);

    private List<ColumnName> Rank(Quantity quantity) => Hints.Columns.TryGetValue(quantity, out var wanted)
        ? [.. Named(wanted)]
        : [.. Names.Where(name => name.Score(quantity) is not null).OrderByDescending(name => name.Score(quantity)).Union(quantity == Quantity.Voltage ? CellGroups.Select(cells => cells[0]) : [])];

    // A whole line taken as one cell may hold all the words.
    private static int Nearness(Header header, Quantity[] missing) => Math.Min(Needed.Length - missing.Length, header.Names.Length - 1);

    private static Header From(Table table, TableRow row, TableRow below, LogHints hints)
    {
        static bool IsValue(string cell) => CellText.FormOf(cell) is not null || Measurement.In(cell)?.Unit is not null;
        if (row.Cells.Count(IsValue) >= Needed.Length)
            return new(table, row.Line - 1, [.. row.Cells.Select((cell, index) => WithUnitOf(cell, new ColumnName(index, ColumnName.Unnamed(index))))], hints);

        var hasUnits = below.Cells is { } cells && cells.Any(cell => Unit.Find(cell) is not null) && !cells.Any(IsValue);

        // Maccor follows each auxiliary input with a column that holds its unit.
        string UnitOf(int index) => hasUnits ? below[index] : below.Cells is not null && row[index + 1].Trim().ToLowerInvariant() is "unit" or "units" ? below[index + 1] : "";
        return new(table, hasUnits ? below.Line : row.Line, [.. row.Cells.Select((cell, index) => WithUnitOf(below.Cells is null ? "" : below[index], new ColumnName(index, cell, UnitOf(index))))], hints.ForHeader(row.Cells));
    }

    // A unit in the cells tells what a column is, if its name doesn't.
    private static ColumnName WithUnitOf(string cell, ColumnName name) =>
        name.Unit is null && (name.Text.Length == 1 || Enum.GetValues<Quantity>().All(quantity => name.Score(quantity) is null)) && Measurement.In(cell)?.Unit is { } unit
            ? new(name.Index, name.Text, unit.Name) { HasUnitFromCells = true }
            : name;

    // TI's GPC tool numbers its columns from 0.
    private static LogHints WithGpcSetting(LogHints hints, string cell)
    {
        if (GpcColumn().Match(cell) is not { Success: true } setting)
            return hints;

        var quantity = Enum.Parse<Quantity>(setting.Groups[1].Value, ignoreCase: true);
        var columns = new Dictionary<Quantity, string>(hints.Columns);
        columns.TryAdd(quantity, FormattableString.Invariant($"{int.Parse(setting.Groups[2].Value, CultureInfo.InvariantCulture) + 1}"));
        return hints with { Columns = columns };
    }

    private static bool IsNumber(string text) => int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out _);

    [GeneratedRegex(@"^\s*(?:Elapsed)?(Time|Current|Voltage|Temperature)Column\s*=\s*([0-9]{1,4})", RegexOptions.IgnoreCase)]
    private static partial Regex GpcColumn();
}
