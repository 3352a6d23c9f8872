using GaugeActors.Cli.Logs.Tables;
using GaugeActors.Gauging;

namespace GaugeActors.Cli.Logs;

/// <summary>All that is needed to turn a table's rows into a log's.</summary>
/// <param name="Header">Its header.</param>
/// <param name="Cell">The cell, with as many in series as the log has columns for.</param>
/// <param name="Time">Its time.</param>
/// <param name="Current">Its current.</param>
/// <param name="Voltage">The pack's voltage; null if that is the sum of <see cref="Cells"/>.</param>
/// <param name="Temperatures">Its temperature is the hottest of these, which may be none.</param>
/// <param name="CommaIsDecimal">Its decimal mark.</param>
internal sealed record Layout(Header Header, Cell Cell, TimeColumn Time, Column Current, Column? Voltage, IReadOnlyList<Column> Temperatures, bool CommaIsDecimal)
{
    private const int MostInSeries = CellOptions.MostInSeries;

    // A voltage fits the cell if it is within this factor of its range.
    private const double VoltageTolerance = 1.2;

    // Past this factor of both the cell's voltage and the log's usual one, it is a row of totals or a failed read.
    private const double StrayVoltage = 2;

    /// <summary>The time since the step began, which places a change of current between two rows.</summary>
    public TimeColumn? StepTime { get; init; }

    /// <summary>Gives an unsigned current its sign.</summary>
    public ColumnName? State { get; init; }

    /// <summary>The columns that could be <see cref="State"/>: first those named as one, then those that read like one.</summary>
    public IReadOnlyList<ColumnName> States { get; init; } = [];

    /// <summary>The discharge current, where it has a column of its own and <see cref="Current"/> is the charge's.</summary>
    public Column? Outflow { get; init; }

    /// <summary>A row with a voltage past this is no reading.</summary>
    public required double MostV { get; init; }

    /// <summary>Where records are nested in steps and cycles, this many cells at their start are empty.</summary>
    public int Indent { get; init; }

    /// <summary>Each cell's voltage, if it is a pack's log with a column for each.</summary>
    public CellColumns? Cells { get; init; }

    /// <summary>Why columns that look like a pack's cells are not used.</summary>
    public string? CellsWarning { get; init; }

    /// <summary>The rows, with at least the columns that are read.</summary>
    public IEnumerable<TableRow> Rows => Header.Table
        .Only(new[] { Time.Column, StepTime?.Column, Current, Outflow, Voltage }.Concat(Temperatures).Concat(Cells?.Cells ?? []).Select(column => column?.Index).Append(State?.Index).OfType<int>())
        .After(Header.Line);

    public string VoltageText => Voltage is null ? $"the sum of {Cells}" : Cells is null ? $"{Voltage}" : $"{Voltage} over {Cells}";

    /// <summary>A layout for each way to read the time, likeliest first.</summary>
    public static List<Layout> Of(Header header, Cell cell)
    {
        var (hints, sample) = (header.Hints, new RowSample(header));
        var (current, outflow) = Currents(sample);
        var cells = CellColumns.Of(sample, cell.FullVoltage, out var cellsWarning);
        if (cells is not null)
            cell = WithSeries(cell, cells, current, sample);

        // A gauge's own log has both in thousandths. A BMS gives its cells in millivolts, but its current may have a fraction.
        var volts = cells is null ? sample.Volts(Only(sample, Quantity.Voltage), cell.Series) : cells.Pack;
        var prefixed = volts?.Unit ?? (sample.Numbers(current).All(double.IsInteger) ? cells!.Cells[0].Unit : null);
        var amps = sample.Column(current, Quantity.Current, () => prefixed?.Name is "mV" or "uV" ? prefixed.Name.Replace('V', 'A') : "A");
        var temperatures = hints.TemperatureC is null ? TemperaturesOf(sample, isPack: cells is not null) : [];

        IEnumerable<TimeColumn> Times(ColumnName name)
        {
            var form = sample.Rows.Select(row => Measurement.FormOf(row[name.Index])).OfType<TimeForm>().CountBy(one => one).OrderByDescending(count => count.Value).Select(count => (TimeForm?)count.Key).FirstOrDefault();
            var column = TimeUnit.Of(sample, name);
            bool[] orders = form != TimeForm.Date ? [false] : hints.DayFirst is { } told ? [told] : [false, true];
            return form is null ? [] : orders.Select(dayFirst => new TimeColumn(column, form.Value, dayFirst));
        }

        var step = header.Names.Where(name => name.IsStepTime).SelectMany(Times).FirstOrDefault(time => time.Form != TimeForm.Date);
        var worded = header.Names.Where(name => !hints.Columns.ContainsKey(Quantity.State) && sample.Rows.Exists(row => CellText.SaysDischarge(row[name.Index]) || CellText.SaysCharge(row[name.Index])));
        List<ColumnName> states = [.. header.Candidates(Quantity.State).Take(4).Union(worded.Take(2))];
        List<Layout> layouts = [.. header.Candidates(Quantity.Time).Take(4).SelectMany(Times).Select(time => new Layout(header, cell, time, amps, volts, temperatures, sample.CommaIsDecimal)
        {
            Indent = sample.Indent,
            StepTime = step is null || step.Column.Index == time.Column.Index ? null : TimeUnit.Beside(time, step),
            States = states,
            MostV = StrayVoltage * Math.Max(volts is null ? 0 : sample.Median(volts) ?? 0, cell.FullVoltage * cell.Series),
            Outflow = outflow is null ? null : amps with { Name = outflow },
            Cells = cells,
            CellsWarning = cells is null ? cellsWarning : null,
        })];
        return layouts.Count > 0 ? layouts : throw new BadInputException(
            $"{header.Table.Place(sample.Rows[0].Line)}: the time \"{CellText.Excerpt(sample.Rows[0][header.Candidates(Quantity.Time)[0].Index])}\" is no number, hh:mm:ss, or date with its time. Name another column with --time-column.");
    }

    public static bool IsTemperature(double celsius) => celsius is >= -60 and <= 150;

    public void CheckVoltage(string path, double meanV)
    {
        var (least, most) = (Cell.EmptyVoltage * Cell.Series, Cell.FullVoltage * Cell.Series);
        if (meanV > most * VoltageTolerance || meanV < least / VoltageTolerance)
            throw new BadInputException($"{path}: the voltage {VoltageText} averages {meanV:G4} V, but {Cell.Series} in series should be {least:G4} to {most:G4} V. Check {(Cells is null ? "--series" : "--empty-voltage")}, --full-voltage and --voltage-unit.");
    }

    private static Cell WithSeries(Cell cell, CellColumns cells, ColumnName current, RowSample sample)
    {
        var (header, count) = (sample.Header, cells.Cells.Count);
        var place = header.Table.Place(header.Line);
        if (cells.Pack is null && count > 1 && current.Family is not null && header.Candidates(Quantity.Current).Find(other => other != current && other.Family == current.Family) is { } second)
            throw new BadInputException($"{place}: \"{current.Text}\" and \"{second.Text}\" seem to be the currents of separate cells. Choose one cell with --current-column and --voltage-column.");
        if (header.Hints.SeriesIsStated && cell.Series != count)
            throw new BadInputException($"{place}: --series is {cell.Series}, but the log has {cells}. Leave --series out, or give {count}.");
        return count <= MostInSeries ? cell with { Series = count } : throw new BadInputException($"{place}: expected at most {MostInSeries} cells in series, found {cells}.");
    }

    // A pack has several sensors, and a station gauges at the hottest. An input with no probe on it reads exactly zero.
    private static List<Column> TemperaturesOf(RowSample sample, bool isPack)
    {
        var header = sample.Header;
        if (header.Hints.Columns.ContainsKey(Quantity.Temperature) && header.Candidates(Quantity.Temperature).Count == 0)
            throw new BadInputException($"{header.Table.Place(header.Line)}: {header.Lacks(Quantity.Temperature)}");

        bool IsUnused(ColumnName name) => sample.Numbers(name).All(number => number == 0);
        IEnumerable<Column> Believable(IEnumerable<ColumnName> names) => names
            .Select(name => sample.Column(name, Quantity.Temperature, () => TemperatureUnit(header, name, sample.Median(name)!.Value)))
            .Where(column => sample.Median(column) is { } celsius && IsTemperature(celsius));

        var names = header.Candidates(Quantity.Temperature).FindAll(name => sample.Median(name) is not null);
        return Believable(names.OrderBy(IsUnused).ThenBy(name => name.IsOfSurroundings)).FirstOrDefault() is not { } first ? []
            : !isPack || first.Name.Family is null ? [first]
            : [.. Believable(names.Where(name => name == first.Name || (name.Family == first.Name.Family && !IsUnused(name))))];
    }

    private static (ColumnName Current, ColumnName? Outflow) Currents(RowSample sample)
    {
        var best = sample.Header.Candidates(Quantity.Current).Take(2).OrderBy(name => CellText.SaysDischarge(name.Text)).ToList();
        return best is [var inflow, var outflow] && CellText.SaysCharge(inflow.Text) && CellText.SaysDischarge(outflow.Text) && inflow.Unit == outflow.Unit
            ? (inflow, outflow)
            : (Only(sample, Quantity.Current), null);
    }

    private static ColumnName Only(RowSample sample, Quantity quantity)
    {
        var header = sample.Header;
        var found = header.Candidates(quantity).FindAll(name => sample.Numbers(name).Any());
        if (found is [var one, var other, ..] && one.Score(quantity) == other.Score(quantity) && one.Unit == other.Unit && sample.Rows.Exists(row => row[one.Index] != row[other.Index]))
            throw new BadInputException($"{header.Table.Place(header.Line)}: \"{one.Text}\" and \"{other.Text}\" could each be the {LogOptions.Lower(quantity)}. Choose with {LogOptions.Flag(quantity, "column")}.");
        return found.Count > 0 ? found[0] : throw header.HasNoRows();
    }

    private static string TemperatureUnit(Header header, ColumnName name, double typical) => typical switch
    {
        > 62 and < 130 => throw new BadInputException($"{header.Table.Place(header.Line)}: \"{name.Text}\" is about {typical:F0}, in no stated unit. Give --temperature-unit F or C."),
        > 2200 and < 3700 => "0.1K",
        > 220 and < 370 => "K",
        _ => "C",
    };
}
