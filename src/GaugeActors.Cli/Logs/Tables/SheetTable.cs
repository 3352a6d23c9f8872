using System.Globalization;
using System.IO.Compression;
using System.Text.RegularExpressions;
using ExcelDataReader;

namespace GaugeActors.Cli.Logs.Tables;

/// <summary>A sheet of a workbook. A cycler that fills one goes on in the next, under the same header or under none.</summary>
/// <param name="path">The workbook.</param>
/// <param name="sheets">All its sheets, with null for those that the user left out.</param>
/// <param name="index">The first sheet of this table.</param>
/// <param name="progress">Is told how far each pass has come.</param>
internal sealed partial class SheetTable(string path, SheetTable.Sheet?[] sheets, int index, Action<double>? progress) : Table
{
    // A workbook's texts are held in memory, unlike its rows.
    private const long MostTextBytes = 256L << 20;

    // A line is a sheet and a row in one number.
    private const long RowsPerSheet = 10_000_000;

    // Whether a sheet holds whole lines of text in one column is judged on this many rows.
    private const int Sampled = 300;

    private readonly Dictionary<string, string> _unitsOfFormats = [];

    public override string Description => $"sheet \"{SheetOf(0)}\"";

    public static IEnumerable<Table> Of(string path, TableHints hints)
    {
        var all = ReadOrRefuse(path, () =>
        {
            CheckSize(path);
            using var book = Open(path);
            var found = new List<Sheet>();
            do
                found.Add(new Sheet(book.Name, book.RowCount, DelimiterOf(book, hints)));
            while (book.NextResult());
            return found;
        });

        List<string> names = [.. all.Select(sheet => sheet.Name)];
        string[] wanted = hints.Sheet is not { } given ? [.. names] : names.Contains(given, StringComparer.OrdinalIgnoreCase) ? [given] : given.Split(',', StringSplitOptions.TrimEntries);
        if (Array.Find(wanted, name => !names.Contains(name, StringComparer.OrdinalIgnoreCase)) is { } unknown)
            throw new BadInputException($"--sheet: {Gauging.Spelling.Unknown("sheet", unknown, names)}");

        Sheet?[] chosen = [.. all.Select(sheet => wanted.Contains(sheet.Name, StringComparer.OrdinalIgnoreCase) ? sheet : null)];
        return chosen.Index().Where(sheet => sheet.Item is not null).Select(sheet => new SheetTable(path, chosen, sheet.Index, hints.Progress));
    }

    public override bool IsAsWritten(string number) => !StoredNumber().IsMatch(number);

    public override IEnumerable<TableRow> Head() => Rows(headerLine: 0).Take(MostTitleRows);

    public override IEnumerable<TableRow> After(long line) => Rows(line).Where(row => row.Line > line);

    public override string Place(long line) => FormattableString.Invariant($"{path}, sheet \"{SheetOf(line)}\", row {line % RowsPerSheet}");

    public override string SheetOf(long line) => sheets[index + line / RowsPerSheet]!.Name;

    // A text file that a spreadsheet opened as one column may be saved as a workbook so.
    private static string? DelimiterOf(IExcelDataReader book, TableHints hints)
    {
        var lines = new List<string>();
        while (lines.Count < Sampled && book.FieldCount > 0 && book.Read())
            lines.Add(book.GetValue(0) as string ?? "");
        return TextTable.Delimiters.Where(known => hints.Delimiter is null ? known.Key != "space" : known.Key == hints.Delimiter).Select(known => known.Value)
            .FirstOrDefault(delimiter => 2 * lines.Count(line => line.AsSpan().Count(delimiter) >= 2) > lines.Count(line => line.Length > 0) && book.FieldCount < 3);
    }

    // Two rows with numbers, texts and nothing in the same columns.
    private static bool AreAlike(string[] one, string[] other) =>
        one.Select(CellText.FormOf).SequenceEqual(other.Select(CellText.FormOf)) && one.Count(cell => CellText.FormOf(cell) is not null) >= 3;

    private IEnumerable<TableRow> Rows(long headerLine)
    {
        using var book = ReadOrRefuse(path, () => Open(path));
        for (var skipped = 0; skipped < index; skipped++)
            ReadOrRefuse(path, book.NextResult);

        var (header, last, done, total) = ((string[]?)null, (string[])[], 0.0, Math.Max(1, sheets.Skip(index).Sum(sheet => (double)(sheet?.Rows ?? 0))));
        for (var at = index; at == index || (header is not null && ReadOrRefuse(path, book.NextResult)); at++)
        {
            if (sheets[at] is not { } sheet)
                continue;
            if (book.FieldCount > MostColumns)
                throw new BadInputException($"{path}, sheet \"{book.Name}\": expected at most {MostColumns} columns, found {book.FieldCount}.");

            var isRead = at == index;
            for (var row = 1L; (isRead || row <= headerLine + Sampled) && ReadOrRefuse(path, book.Read); row++)
            {
                progress?.Invoke(++done / total);
                var cells = Cells(book, sheet);
                if (at == index && row == headerLine)
                    header = cells;
                if (isRead |= row == 1 && AreAlike(cells, last))
                    yield return new TableRow((at - index) * RowsPerSheet + row, last = cells);
                else
                    isRead = cells.SequenceEqual(header!);
            }
        }
    }

    private string[] Cells(IExcelDataReader book, Sheet sheet)
    {
        string[] cells = [.. Enumerable.Range(0, book.FieldCount).Select(column => book.GetValue(column) is var value && value is double ? Text(value) + UnitOf(book.GetNumberFormatString(column)) : Text(value))];
        return sheet.Delimiter is { } delimiter && cells.Length > 0 ? TextTable.Split(cells[0], delimiter) : cells;
    }

    // A number's format may show a unit after it, as 0.0 "mA" does.
    private string UnitOf(string? format)
    {
        if (!_unitsOfFormats.TryGetValue(format ??= "", out var unit))
            _unitsOfFormats[format] = unit = string.Concat(FormatSuffix().Match(format).Groups[1].Value.Where(letter => letter is not ('"' or '\\'))).TrimEnd();
        return unit;
    }

    // A time of day, or a duration that Excel formats as one, falls on one of the first days of its calendar.
    private static string Text(object? value) => value switch
    {
        double number => number.ToString("E16", CultureInfo.InvariantCulture),
        DateTime { Year: <= 1900 } time => Text(time - new DateTime(1899, 12, 31)),
        DateTime date => date.ToString("yyyy-MM-dd HH:mm:ss.fff", CultureInfo.InvariantCulture),
        TimeSpan span => FormattableString.Invariant($"0:0:{span.TotalSeconds:F3}"),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture)?.Trim() ?? "",
    };

    private static IExcelDataReader Open(string path)
    {
        TextFile.AllowCodePages();
        return ExcelReaderFactory.CreateReader(TextFile.OpenBytes(path));
    }

    private static void CheckSize(string path)
    {
        using var file = TextFile.OpenBytes(path);
        if (file.ReadByte() != 'P')
            return;

        using var zip = new ZipArchive(file);
        if (UnpacksTooFar(file.Length, zip.Entries.Sum(entry => (double)entry.Length))
            || zip.Entries.Any(entry => entry.Name.StartsWith("sharedStrings", StringComparison.OrdinalIgnoreCase) && entry.Length > MostTextBytes))
            throw new BadInputException($"{path}: expected a workbook that unpacks to at most {MostUnpackedBytes >> 30} GB and {MostPacking} times its size, with at most {MostTextBytes >> 20} MB of text.");
    }

    // The library throws many kinds of exception for a damaged file.
    private static T ReadOrRefuse<T>(string path, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not BadInputException)
        {
            throw new BadInputException($"{path} is no workbook that can be read ({error.Message.TrimEnd('.')}).");
        }
    }

    [GeneratedRegex(@"\.[0-9]{16}E[-+][0-9]{3}")]
    private static partial Regex StoredNumber();

    [GeneratedRegex("""^(?:[#0,.?]*[#0?]|General)((?: |"[\p{L}° ]+"|\\[\p{L}° ])+)(?:;|$)""")]
    private static partial Regex FormatSuffix();

    /// <summary>A sheet's name and size, and the delimiter within its cells if each holds a whole line.</summary>
    internal sealed record Sheet(string Name, int Rows, string? Delimiter);
}
