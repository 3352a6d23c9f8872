using GaugeActors.Cli.Logs.Tables;

namespace GaugeActors.Cli.Logs;

/// <summary>Finds a column that tells the rows of several cells apart, such as a channel or a barcode, and applies <c>--select</c>.</summary>
internal static class CellSelection
{
    private const int MostValues = 10_000, MostListed = 20;

    // A column with a new value more often than this numbers the rows, not the cells.
    private const int LeastRowsEach = 2;

    private static readonly HashSet<string> Subjects = [.. "channel chan chl ch cell cellid barcode serial sn dut slot specimen kanal zelle 通道 通道号 条码".Split(' ')];

    // Alone, these may be a reading or a row's number.
    private static readonly HashSet<string> VagueSubjects = [.. "battery batt pack device dev unit sample module".Split(' ')];
    private static readonly HashSet<string> Labels = [.. "id uid name label code serial sn barcode".Split(' ')], Counts = [.. "no nr num number index idx test".Split(' ')];

    /// <summary>The header over one cell's rows.</summary>
    /// <exception cref="BadInputException">The log holds several cells, and the user chose none that it has.</exception>
    public static Header Apply(Header header)
    {
        var chosen = new List<ColumnName>();
        foreach (var choice in header.Hints.Selected.GroupBy(choice => choice.Column, choice => choice.Value, StringComparer.OrdinalIgnoreCase))
        {
            var column = header.Named(choice.Key).FirstOrDefault()
                ?? throw new BadInputException($"--select: {Gauging.Spelling.Unknown("column", choice.Key, header.Names.Select(name => name.Text).Where(text => text.Length > 0))}");
            var values = Scan(header, [column])[0];
            if (choice.FirstOrDefault(value => !values.Seen.Contains(value)) is { } absent && values.Seen.Count < MostValues)
                throw new BadInputException($"--select: no row has \"{absent}\" in \"{column.Text}\", which has {values}.");
            header = header with { Table = new FilteredTable(header.Table, column.Index, column.Text, [.. choice]) };
            chosen.Add(column);
        }

        // Once a cell is chosen it may have moved between channels, but it can't be in two at once.
        List<ColumnName> columns = [.. header.Names.Except(chosen).Where(name => CouldNameCells(name) && !header.Hints.Columns.Keys.Any(quantity => header.Candidates(quantity).Contains(name)))];
        var several = Scan(header, columns).Where(values => values.NameCells && (chosen.Count == 0 || values.Changes > 2 * values.Seen.Count)).MaxBy(values => values.Seen.Count);
        return several is null ? header : throw new BadInputException(
            $"{header.Table.Place(several.FirstChange)}: the log seems to hold several cells, since \"{several.Column.Text}\" has {several}. Choose one, as with --select \"{several.Column.Text}={several.Seen.First()}\".");
    }

    private static bool CouldNameCells(ColumnName name) =>
        name.Unit is null && Words(name) is var words && words.Exists(word => Subjects.Contains(word) || VagueSubjects.Contains(word))
        && words.TrueForAll(word => Subjects.Contains(word) || VagueSubjects.Contains(word) || Labels.Contains(word) || Counts.Contains(word));

    // As in ChannelID or SerialNumber, two words may be run together.
    private static List<string> Words(ColumnName name) => [.. name.Words.SelectMany(word =>
        Labels.Concat(Counts).FirstOrDefault(end => word.EndsWith(end, StringComparison.Ordinal) && word[..^end.Length] is var start && (Subjects.Contains(start) || VagueSubjects.Contains(start))) is { } last
            ? (string[])[word[..^last.Length], last]
            : [word])];

    private static List<Values> Scan(Header header, List<ColumnName> columns)
    {
        var all = columns.ConvertAll(column => new Values(column));
        var read = columns.Concat(header.Candidates(Quantity.Voltage)).Concat(header.Candidates(Quantity.Current)).Select(name => name.Index);
        foreach (var row in columns.Count == 0 ? [] : header.Table.Only(read).After(header.Line).Where(header.HasNumbers))
            all.ForEach(values => values.Add(FilteredTable.ValueOf(header.Table, row[values.Column.Index]), row.Line));
        return all;
    }

    /// <summary>The values met in one column.</summary>
    private sealed class Values(ColumnName column)
    {
        private string? _last;
        private long _rows;

        public ColumnName Column => column;

        public HashSet<string> Seen { get; } = new(StringComparer.OrdinalIgnoreCase);

        public long Changes { get; private set; }

        public long FirstChange { get; private set; }

        public bool NameCells => Seen.Count is > 1 and < MostValues && _rows >= LeastRowsEach * Seen.Count
            && (Words(column).Exists(Labels.Contains) || Seen.All(value => Measurement.In(value) is not { } cell ? !CellText.SaysCharge(value) && !CellText.SaysDischarge(value) : IsNumbered && cell.Unit is null && double.IsInteger(cell.Number) && cell.Number < 1000));

        private bool IsNumbered => Words(column) is var words && (words.Exists(Subjects.Contains) || (words.Count > 1 && !words.Contains("sample")));

        public void Add(string value, long line)
        {
            _rows++;
            if (value == _last || CellText.IsBlank(value))
                return;
            if (_last is not null && Changes++ == 0)
                FirstChange = line;
            if (Seen.Count < MostValues)
                Seen.Add(value);
            _last = value;
        }

        public override string ToString() =>
            $"the {(Seen.Count == 1 ? "value" : "values")} {string.Join(", ", Seen.Take(MostListed).Select(value => CellText.Excerpt(value)))}{(Seen.Count > MostListed ? $" and {Seen.Count - MostListed} more" : "")}";
    }
}
