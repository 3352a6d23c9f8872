using Parquet;

namespace GaugeActors.Cli.Logs.Tables;

/// <summary>
/// A Parquet file, whose line 1 is its columns' names. Its first rows are kept. The rest are read a row group at a time, and only
/// in the columns that are used.
/// </summary>
internal sealed class ParquetTable : Table
{
    // A column of a row group is read whole. Writers make groups of about a million rows, or fewer.
    private const long MostRowsInAGroup = 50_000_000;

    private readonly string _path;
    private readonly Action<double>? _progress;
    private readonly List<TableRow> _head;
    private readonly HashSet<int>? _used;

    private ParquetTable(string path, Action<double>? progress, List<TableRow> head, HashSet<int>? used) => (_path, _progress, _head, _used) = (path, progress, head, used);

    public override string Description => "Parquet";

    public static ParquetTable Of(string path, TableHints hints)
    {
        using var file = TextFile.OpenBytes(path);
        var reader = Open(path, file);
        var columns = ReadOrRefuse(path, () => Task.FromResult(ParquetColumn.In(reader)));
        if (columns.Count > MostColumns)
            throw new BadInputException($"{path}: expected at most {MostColumns} columns, found {columns.Count}.");

        List<TableRow> head = [new(1, [.. columns.Select(column => column.Name)])];
        for (var group = 0; group < reader.RowGroupCount && head.Count <= MostTitleRows; group++)
        {
            using var rows = reader.OpenRowGroupReader(group);
            var (first, count) = (head.Count, (int)Math.Min(rows.RowCount, MostTitleRows + 1 - head.Count));
            head.AddRange(Enumerable.Range(first + 1, count).Select(line => new TableRow(line, new string[columns.Count])));
            foreach (var (index, column) in columns.Index())
            {
                var text = ReadOrRefuse(path, () => column.ReadAsync(rows));
                for (var row = 0; row < count; row++)
                    head[first + row].Cells[index] = text(row);
            }
        }

        return new ParquetTable(path, hints.Progress, head, used: null);
    }

    public override IEnumerable<TableRow> Head() => _head;

    public override IEnumerable<TableRow> After(long line) => _head.Concat(Rest()).Where(row => row.Line > line);

    public override string Place(long line) => line <= 1 ? _path : FormattableString.Invariant($"{_path}, row {line - 1}");

    public override Table Only(IEnumerable<int> columns) => new ParquetTable(_path, _progress, _head, [.. columns]);

    private static ParquetReader Open(string path, Stream file)
    {
        var reader = ReadOrRefuse(path, () => ParquetReader.CreateAsync(file));
        return reader.Metadata!.RowGroups.Exists(group => group.NumRows is < 0 or > MostRowsInAGroup)
            ? throw new BadInputException($"{path}: expected at most {MostRowsInAGroup} rows in a row group. Write it again with smaller groups.")
            : reader;
    }

    // The library throws many kinds of exception for a damaged file, and some quote its bytes.
    private static T ReadOrRefuse<T>(string path, Func<Task<T>> read)
    {
        try
        {
            return Task.Run(read).GetAwaiter().GetResult();
        }
        catch (Exception error) when (error is not BadInputException)
        {
            throw new BadInputException($"{path}: the Parquet file is damaged, cut short, encrypted, or has a type that can't be read, such as a 16-bit float. Write it again, or as CSV.");
        }
    }

    private IEnumerable<TableRow> Rest()
    {
        if (_head.Count <= MostTitleRows)
            yield break;

        using var file = TextFile.OpenBytes(_path);
        var reader = Open(_path, file);
        var (columns, line, lines) = (ParquetColumn.In(reader), 1L, 1.0 + reader.Metadata!.NumRows);
        for (var group = 0; group < reader.RowGroupCount; group++)
        {
            using var rows = reader.OpenRowGroupReader(group);
            Func<int, string>[] texts = [.. columns.Select((column, index) => _used?.Contains(index) == false ? _ => "" : ReadOrRefuse(_path, () => column.ReadAsync(rows)))];
            for (var row = 0; row < rows.RowCount; row++)
            {
                if (++line <= _head.Count)
                    continue;

                var cells = new string[texts.Length];
                for (var index = 0; index < cells.Length; index++)
                    cells[index] = texts[index](row);
                _progress?.Invoke(line / lines);
                yield return new TableRow(line, cells);
            }
        }
    }
}
