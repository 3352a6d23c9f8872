using System.Globalization;
using System.Text;
using CsvHelper;
using CsvHelper.Configuration;

namespace GaugeActors.Cli.Logs.Tables;

/// <summary>A text file, split at one delimiter.</summary>
internal sealed class TextTable(string path, TableHints hints, string delimiter) : Table
{
    public static readonly IReadOnlyDictionary<string, string> Delimiters =
        new Dictionary<string, string> { ["tab"] = "\t", ["semicolon"] = ";", ["comma"] = ",", ["bar"] = "|", ["space"] = " " };

    public override string Description => $"{Delimiters.First(known => known.Value == delimiter).Key}-separated text";

    public override bool IsCommaSeparated => delimiter == ",";

    public static IEnumerable<Table> Of(string path, TableHints hints)
    {
        using var text = TextFile.Open(path, hints.Encoding);
        TextFile.AllowCodePages();

        // The column names that we know beyond Latin-1 are Chinese, so a legacy code page may be GBK.
        TableHints[] readings = hints.Encoding is null && text.CurrentEncoding.Equals(Encoding.Latin1) ? [hints, hints with { Encoding = Encoding.GetEncoding("gbk") }] : [hints];
        return readings.SelectMany(told => Delimiters.Where(known => (hints.Delimiter ?? known.Key) == known.Key).Select(known => new TextTable(path, told, known.Value)));
    }

    public override IEnumerable<TableRow> Head()
    {
        using var text = Open();
        for (var number = 1; number <= MostTitleRows && text.ReadLine() is { } line; number++)
        {
            using var csv = Parser(new StringReader(line));
            yield return Row(number, csv.Read() ? csv.Record! : []);
        }
    }

    public override IEnumerable<TableRow> After(long line)
    {
        using var text = Open();
        for (var skipped = 0; skipped < line; skipped++)
            text.ReadLine();

        using var csv = Parser(text);
        for (var last = 0; Read(csv, line + last + 1); last = csv.RawRow)
        {
            // A note may run over a few lines. A quote that is never closed would swallow the rows below it unseen.
            const int MostLinesInARow = 20;
            if (csv.RawRow - last > 1 && csv.RawRecord.AsSpan().Trim() is var raw && raw.Count('\n') > 0 && (raw.Count('"') % 2 == 1 || raw.Count('\n') > MostLinesInARow))
                throw Unclosed(line + last + 1);
            yield return Row(line + csv.RawRow, csv.Record!);
        }
    }

    public override string Place(long line) => FormattableString.Invariant($"{path}, line {line}");

    private LineReader Open() => new(TextFile.Open(path, hints.Encoding), this);

    private TableRow Row(long line, string[] cells) => cells.Length > MostColumns
        ? throw new BadInputException($"{Place(line)}: expected at most {MostColumns} columns, found {cells.Length}.")
        : new(line, delimiter == " " ? Words(cells) : cells);

    // The space between a date and its time is not a delimiter, whether the header has one name for them or two.
    private static string[] Words(string[] cells)
    {
        var words = new List<string>();
        foreach (var cell in cells.Where(cell => cell.Length > 0))
        {
            var goesOn = words is [.., var last] && (cell.Contains(':') || cell is "AM" or "PM"
                ? CellText.FormOf($"{last} {cell}") == TimeForm.Date && (cell.Length == 2 || !last.Contains(':'))
                : $"{last} {cell}".Equals("date time", StringComparison.OrdinalIgnoreCase));
            if (goesOn)
                words[^1] += $" {cell}";
            else
                words.Add(cell);
        }

        return [.. words];
    }

    private bool Read(CsvParser csv, long line)
    {
        try
        {
            return csv.Read();
        }
        catch (MaxFieldSizeException)
        {
            throw Unclosed(line);
        }
    }

    private BadInputException Unclosed(long line) => new($"{Place(line)}: a quote is opened and not closed.");

    private CsvParser Parser(TextReader text) => new(text, new CsvConfiguration(CultureInfo.InvariantCulture)
    {
        Delimiter = delimiter,
        BadDataFound = null,
        MaxFieldSize = 2 * LongestLine,
        TrimOptions = TrimOptions.Trim,
        WhiteSpaceChars = delimiter == " " ? [] : [' '],
    });
}
