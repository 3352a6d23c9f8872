namespace GaugeActors.Cli.Logs.Tables;

/// <summary>A row's cells, and where it is.</summary>
internal readonly record struct TableRow(long Line, string[] Cells)
{
    public string this[int column] => column < Cells.Length ? Cells[column] : "";

    public bool IsIndented(int cells) => cells == 0 || Cells.Take(cells).All(string.IsNullOrWhiteSpace);
}

/// <summary>One way to see a file as rows: text split at one delimiter, a sheet of a workbook, or a Parquet file.</summary>
internal abstract class Table
{
    /// <summary>The limits are far above any real export, and stop a wrong file quickly.</summary>
    public const int MostColumns = 4096, LongestLine = 1 << 20, MostTitleRows = 2000;
    public const long MostUnpackedBytes = 16L << 30;

    // The highest compression ratio accepted. A log's times always change, so even one of constant readings compresses far less.
    public const int MostPacking = 300;
    private const long SmallBytes = 16L << 20;

    /// <summary>How it is read, in a few words.</summary>
    public abstract string Description { get; }

    /// <summary>An unquoted decimal comma would split a cell.</summary>
    public virtual bool IsCommaSeparated => false;

    /// <summary>Whether a number's text is the file's own, and so shows its decimal mark.</summary>
    public virtual bool IsAsWritten(string number) => true;

    /// <summary>Every way in which a file might be a table.</summary>
    /// <exception cref="BadInputException">It is in a binary format that is not read.</exception>
    public static IEnumerable<Table> In(string path, TableHints hints) => FileKinds.Of(path, hints.Encoding) switch
    {
        FileKind.Workbook => SheetTable.Of(path, hints),
        FileKind.Parquet => [ParquetTable.Of(path, hints)],
        _ => TextTable.Of(path, hints),
    };

    public static bool UnpacksTooFar(double packedBytes, double unpackedBytes) =>
        unpackedBytes > Math.Clamp(MostPacking * packedBytes, SmallBytes, MostUnpackedBytes);

    /// <summary>The first rows, each read by itself, so that a stray quote in a title spoils nothing.</summary>
    public abstract IEnumerable<TableRow> Head();

    public abstract IEnumerable<TableRow> After(long line);

    public abstract string Place(long line);

    /// <summary>The same rows, in which the other columns may be left empty, where that saves time and memory.</summary>
    public virtual Table Only(IEnumerable<int> columns) => this;

    /// <summary>The name of the sheet that a line is on; null if the file has no sheets.</summary>
    public virtual string? SheetOf(long line) => null;
}
