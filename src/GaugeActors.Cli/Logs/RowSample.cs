using GaugeActors.Cli.Logs.Tables;

namespace GaugeActors.Cli.Logs;

/// <summary>A log's first rows, on which its decimal mark and its columns' units are judged.</summary>
internal sealed class RowSample
{
    private const int Size = 2000;

    public RowSample(Header header)
    {
        (Header, Rows) = (header, [.. header.Table.After(header.Line).Take(Size)]);
        var (voltage, indent) = (header.Candidates(Quantity.Voltage)[0].Index, header.Names.TakeWhile(name => name.Text.Length == 0).Count());
        Indent = Rows.Exists(row => row.IsIndented(indent) && Measurement.In(row[voltage]) is not null) ? indent : 0;
        Rows.RemoveAll(row => !row.IsIndented(Indent));

        var marks = Rows.SelectMany(row => row.Cells).Select(text => Measurement.In(text)?.Digits).OfType<string>().Where(header.Table.IsAsWritten).ToLookup(CellText.DecimalComma);
        CommaIsDecimal = header.Hints.CommaIsDecimal ?? (marks.Contains(true) || marks.Contains(false) ? marks[true].Count() > marks[false].Count() : Rows.Exists(row => row[voltage].Contains(',')));
    }

    public Header Header { get; }

    public List<TableRow> Rows { get; }

    /// <summary>Where records are nested in steps and cycles, this many cells at their start are empty.</summary>
    public int Indent { get; }

    public bool CommaIsDecimal { get; }

    /// <summary>A column's numbers as they are written, whatever their units.</summary>
    public IEnumerable<double> Numbers(ColumnName name) => Cells(name).Select(cell => cell.Number);

    public double? Median(ColumnName name) => Median(Numbers(name));

    /// <summary>In standard units.</summary>
    public double? Median(Column column) => Median(Rows.Select(row => column.Read(row, CommaIsDecimal)).OfType<double>());

    /// <summary>A column in the unit that a flag, its name or its cells state, or else in the one guessed.</summary>
    public Column Column(ColumnName name, Quantity quantity, Func<string> guess) => Stated(name, quantity) ?? new(name, Unit.Named(guess()), IsGuessed: true);

    /// <summary>Null if nothing states its unit.</summary>
    public Column? Stated(ColumnName name, Quantity quantity)
    {
        if ((Header.Hints.Units.GetValueOrDefault(quantity) ?? (name.Unit?.Quantity == quantity && !name.HasUnitFromCells ? name.Unit : null)) is { } stated)
            return new(name, stated, IsGuessed: false);

        var units = Cells(name).Select(cell => cell.Unit).OfType<Unit>().Where(unit => unit.Quantity == quantity).Distinct().ToList();
        return units.Count == 0 ? null : new(name, units[0], IsGuessed: false) { HasMixedUnits = units.Count > 1 };
    }

    /// <summary>A column of voltages, whose unit may be guessed from the size of one cell's.</summary>
    public Column Volts(ColumnName name, int series) => Column(name, Quantity.Voltage, () => (Median(name) / series) switch { > 500_000 => "uV", > 500 => "mV", _ => "V" });

    private static double? Median(IEnumerable<double> values) => values.Order().ToList() is { Count: > 0 } all ? all[all.Count / 2] : null;

    private IEnumerable<Measurement> Cells(ColumnName name) => Rows.Select(row => Measurement.In(row[name.Index], CommaIsDecimal)).OfType<Measurement>();
}
