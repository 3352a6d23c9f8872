using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using CsvHelper;
using CsvHelper.Configuration;

namespace GaugeActors.Cli.Logs.Tables;

/// <summary>A text file, split at one delimiter.</summary>
internal sealed partial class TextTable(string path, TableHints hints, string delimiter) : Table
{
    public static readonly IReadOnlyDictionary<string, string> Delimiters =
        new Dictionary<string, string> { ["tab"] = "\t", ["semicolon"] = ";", ["comma"] = ",", ["bar"] = "|", ["space"] = " " };

    private static readonly char[] Padding = [',', ';', '\t'];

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

    /// <summary>The cells of one line.</summary>
    public static string[] Split(string line, string delimiter)
    {
        if (!line.Contains('"'))
            return Array.ConvertAll(line.Split(delimiter), cell => cell.Trim(' '));

        using var csv = Parser(new StringReader(line), delimiter);
        return csv.Read() ? csv.Record! : [];
    }

    public override IEnumerable<TableRow> Head()
    {
        using var text = Open();
        for (var number = 1; number <= MostTitleRows && text.ReadLine() is { } line; number++)
            yield return Row(number, Split(Unquoted(line) ?? line, delimiter));
    }

    public override IEnumerable<TableRow> After(long line)
    {
        using var text = Open();
        for (var skipped = 0; skipped < line; skipped++)
            text.ReadLine();

        using var csv = Parser(text, delimiter);
        for (var last = 0; Read(csv, line + last + 1); last = csv.RawRow)
        {
            // A note may run over a few lines. A quote that is never closed would swallow the rows below it unseen.
            const int MostLinesInARow = 20;
            if (csv.RawRow - last > 1 && csv.RawRecord.AsSpan().Trim() is var raw && raw.Count('\n') > 0 && (raw.Count('"') % 2 == 1 || raw.Count('\n') > MostLinesInARow))
                throw Unclosed(line + last + 1);
            var cells = csv.Record!;
            var isOneCell = Array.FindLastIndex(cells, cell => cell.Length > 0) == 0;
            yield return Row(line + csv.RawRow, isOneCell && Unquoted(csv.RawRecord) is { } inner ? Split(inner, delimiter) : cells);
        }
    }

    public override string Place(long line) => FormattableString.Invariant($"{path}, line {line}");

    private LineReader Open() => new(TextFile.Open(path, hints.Encoding), this, hints.Progress);

    // A spreadsheet that opened the file as one column saves each row as one quoted cell, and does so again each time.
    private string? Unquoted(string line) =>
        line.AsSpan().TrimStart().StartsWith('"') && QuotedRow().Match(line) is { Success: true } row && row.Groups[1].Value.Replace("\"\"", "\"") is var inner && inner.Contains(delimiter)
            ? Unquoted(inner) ?? inner
            : null;

    private TableRow Row(long line, string[] cells)
    {
        if (cells.Length > MostColumns)
            throw new BadInputException($"{Place(line)}: expected at most {MostColumns} columns, found {cells.Length}.");

        // Such a spreadsheet also pads short rows with its own delimiter.
        if (cells.Length > 0)
            cells[^1] = cells[^1].TrimEnd(Padding);
        return new(line, delimiter == " " ? Words(cells) : cells);
    }

    // The space between a date and its time is not a delimiter, whether the header has one name for them or two.
    private static string[] Words(string[] cells)
    {
        // Nor is the space before a unit. A lone letter may be a state, so a row must have units in several cells.
        var (words, hasUnits) = (new List<string>(), cells.Any(cell => cell is "V" or "mV") && cells.Count(UnitWord().IsMatch) >= 2);
        foreach (var cell in cells.Where(cell => cell.Length > 0))
        {
            var goesOn = words is [.., var last] && (cell.Contains(':') || cell is "AM" or "PM"
                ? CellText.FormOf($"{last} {cell}") == TimeForm.Date && (cell.Length == 2 || !last.Contains(':'))
                : $"{last} {cell}".Equals("date time", StringComparison.OrdinalIgnoreCase));
            if (goesOn || (hasUnits && words is [.., var number] && CellText.Number(number, false) is not null && UnitWord().IsMatch(cell)))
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

    private static CsvParser Parser(TextReader text, string delimiter) => new(text, new CsvConfiguration(CultureInfo.InvariantCulture)
    {
        Delimiter = delimiter,
        BadDataFound = null,
        MaxFieldSize = 2 * LongestLine,
        TrimOptions = TrimOptions.Trim,
        WhiteSpaceChars = delimiter == " " ? [] : [' '],
    });

    [GeneratedRegex("""^\s*"((?>[^"]+|"")*)"[,;\s]*$""")]
    private static partial Regex QuotedRow();

    [GeneratedRegex("^([kmuµμ]?[AVW]h?|m?s|sec|min|h|°?[CF]|K|%)$")]
    private static partial Regex UnitWord();
}
