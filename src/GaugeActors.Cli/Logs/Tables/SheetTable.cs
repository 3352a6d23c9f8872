using System.Globalization;
using System.IO.Compression;
using ExcelDataReader;

namespace GaugeActors.Cli.Logs.Tables;

/// <summary>A sheet of a workbook. A cycler that fills one goes on in the next, under the same header.</summary>
internal sealed class SheetTable(string path, int index, string name, bool goesOn) : Table
{
    // A workbook's texts are held in memory, unlike its rows.
    private const long MostTextBytes = 256L << 20;

    // A line is a sheet and a row in one number.
    private const long RowsPerSheet = 10_000_000;

    public override string Description => $"sheet \"{name}\"";

    public static IEnumerable<Table> Of(string path, TableHints hints)
    {
        var names = ReadOrRefuse(path, () =>
        {
            CheckSize(path);
            using var book = Open(path);
            List<string> found = [book.Name];
            while (book.NextResult())
                found.Add(book.Name);
            return found;
        });
        if (hints.Sheet is { } wanted && !names.Contains(wanted, StringComparer.OrdinalIgnoreCase))
            throw new BadInputException($"--sheet: {Gauging.Spelling.Unknown("sheet", wanted, names)}");
        return names.Index().Where(sheet => sheet.Item.Equals(hints.Sheet ?? sheet.Item, StringComparison.OrdinalIgnoreCase))
            .Select(sheet => new SheetTable(path, sheet.Index, sheet.Item, goesOn: hints.Sheet is null));
    }

    public override bool IsAsWritten(string number) => number is not [.., 'E', '+' or '-', _, _, _];

    public override IEnumerable<TableRow> Head() => Rows(headerLine: 0).Take(MostTitleRows);

    public override IEnumerable<TableRow> After(long line) => Rows(line).Where(row => row.Line > line);

    public override string Place(long line) => line < RowsPerSheet
        ? FormattableString.Invariant($"{path}, sheet \"{name}\", row {line}")
        : FormattableString.Invariant($"{path}, sheet {index + 1 + line / RowsPerSheet}, row {line % RowsPerSheet}");

    private IEnumerable<TableRow> Rows(long headerLine)
    {
        using var book = ReadOrRefuse(path, () => Open(path));
        for (var skipped = 0; skipped < index; skipped++)
            ReadOrRefuse(path, book.NextResult);

        string[]? header = null;
        for (var sheet = 0L; sheet == 0 || (goesOn && header is not null && ReadOrRefuse(path, book.NextResult)); sheet++)
        {
            if (book.FieldCount > MostColumns)
                throw new BadInputException($"{path}, sheet \"{book.Name}\": expected at most {MostColumns} columns, found {book.FieldCount}.");
            for (var row = 1L; ReadOrRefuse(path, book.Read); row++)
            {
                string[] cells = [.. Enumerable.Range(0, book.FieldCount).Select(column => Text(book.GetValue(column)))];
                if (row == headerLine && !(header ??= cells).SequenceEqual(cells))
                    break;
                if (sheet == 0 || row > headerLine)
                    yield return new TableRow(sheet * RowsPerSheet + row, cells);
            }
        }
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
            throw new BadInputException($"{path} is no workbook that can be read ({error.Message.TrimEnd('.')}). A zip of logs must be unpacked first.");
        }
    }
}
