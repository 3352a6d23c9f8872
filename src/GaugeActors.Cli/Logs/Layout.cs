using GaugeActors.Cli.Logs.Tables;
using GaugeActors.Gauging;

namespace GaugeActors.Cli.Logs;

/// <summary>A column, and the unit that it is read in.</summary>
internal sealed record Column(ColumnName Name, Unit Unit, bool IsGuessed)
{
    public int Index => Name.Index;

    public override string ToString() => $"\"{Name.Text}\" in {Unit.Name}{(IsGuessed ? " (guessed)" : "")}";
}

/// <summary>A column of times, and how they are written.</summary>
internal sealed record TimeColumn(Column Column, TimeForm Form, bool DayFirst = false)
{
    public override string ToString() => Form switch
    {
        TimeForm.Number => $"{Column}",
        TimeForm.Clock => $"\"{Column.Name.Text}\" as hh:mm:ss",
        _ => $"\"{Column.Name.Text}\" as dates",
    };
}

/// <summary>All that is needed to turn a table's rows into a log's.</summary>
internal sealed record Layout(Header Header, TimeColumn Time, Column Current, Column Voltage, Column? Temperature, bool CommaIsDecimal)
{
    // Units and the decimal mark are judged on this many rows.
    private const int Sampled = 2000;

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

    /// <summary>A layout for each way to read the time, likeliest first.</summary>
    public static List<Layout> Of(Header header, Cell cell)
    {
        var (hints, sample) = (header.Hints, header.Table.After(header.Line).Take(Sampled).ToList());
        var indent = header.Names.TakeWhile(name => name.Text.Length == 0).Count();
        if (sample.Exists(row => row.IsIndented(indent) && CellText.Number(row[header.Candidates(Quantity.Voltage)[0].Index], false) is not null))
            sample.RemoveAll(row => !row.IsIndented(indent));
        else
            indent = 0;

        var (current, outflow) = Currents(header, sample);
        var voltage = Only(header, Quantity.Voltage, sample);
        var marks = sample.SelectMany(row => row.Cells).Where(text => CellText.Number(text, false) is not null && header.Table.IsAsWritten(text)).Select(CellText.DecimalComma).ToLookup(mark => mark);
        var comma = hints.CommaIsDecimal ?? (marks.Contains(true) || marks.Contains(false) ? marks[true].Count() > marks[false].Count() : sample.Exists(row => row[voltage.Index].Contains(',')));
        double? Median(ColumnName name) => sample.Select(row => CellText.Number(row[name.Index], comma)).OfType<double>().Order().ToList() is { Count: > 0 } all ? all[all.Count / 2] : null;
        Column In(ColumnName name, Quantity quantity, Func<string> guess) => (hints.Units.GetValueOrDefault(quantity) ?? (name.Unit?.Quantity == quantity ? name.Unit : null)) is { } stated
            ? new(name, stated, IsGuessed: false)
            : new(name, Unit.Named(guess()), IsGuessed: true);

        // A gauge's own log has both in thousandths.
        var volts = In(voltage, Quantity.Voltage, () => (Median(voltage) / cell.Series) switch { > 500_000 => "uV", > 500 => "mV", _ => "V" });
        var amps = In(current, Quantity.Current, () => volts.Unit.Name == "V" ? "A" : volts.Unit.Name.Replace('V', 'A'));

        // An input with no probe on it reads exactly zero.
        var temperature = hints.TemperatureC is not null ? null : header.Candidates(Quantity.Temperature)
            .Where(name => Median(name) is not null)
            .OrderBy(name => sample.TrueForAll(row => CellText.Number(row[name.Index], comma) is null or 0))
            .ThenBy(name => name.IsOfSurroundings)
            .Select(name => In(name, Quantity.Temperature, () => TemperatureUnit(header, name, Median(name)!.Value)))
            .FirstOrDefault(column => IsTemperature(column.Unit.Convert(Median(column.Name)!.Value)));
        if (temperature is null && hints.TemperatureC is null && hints.Columns.ContainsKey(Quantity.Temperature) && header.Candidates(Quantity.Temperature).Count == 0)
            throw new BadInputException($"{header.Table.Place(header.Line)}: {header.Lacks(Quantity.Temperature)}");

        IEnumerable<TimeColumn> Times(ColumnName name)
        {
            var form = sample.Select(row => CellText.FormOf(row[name.Index])).OfType<TimeForm>().CountBy(one => one).OrderByDescending(count => count.Value).Select(count => (TimeForm?)count.Key).FirstOrDefault();
            var column = TimeUnit.Of(header, name, sample, comma);
            bool[] orders = form != TimeForm.Date ? [false] : hints.DayFirst is { } told ? [told] : [false, true];
            return form is null ? [] : orders.Select(dayFirst => new TimeColumn(column, form.Value, dayFirst));
        }

        var step = header.Names.Where(name => name.IsStepTime).SelectMany(Times).FirstOrDefault(time => time.Form != TimeForm.Date);
        var worded = header.Names.Where(name => !hints.Columns.ContainsKey(Quantity.State) && sample.Exists(row => CellText.SaysDischarge(row[name.Index]) || CellText.SaysCharge(row[name.Index])));
        List<ColumnName> states = [.. header.Candidates(Quantity.State).Take(4).Union(worded.Take(2))];
        List<Layout> layouts = [.. header.Candidates(Quantity.Time).Take(4).SelectMany(Times).Select(time => new Layout(header, time, amps, volts, temperature, comma)
        {
            Indent = indent,
            StepTime = step is null || step.Column.Index == time.Column.Index ? null : TimeUnit.Beside(time, step),
            States = states,
            MostV = StrayVoltage * Math.Max(volts.Unit.Convert(Median(voltage) ?? 0), cell.FullVoltage * cell.Series),
            Outflow = outflow is null ? null : amps with { Name = outflow },
        })];
        return layouts.Count > 0 ? layouts : throw new BadInputException(
            $"{header.Table.Place(sample[0].Line)}: the time \"{sample[0][header.Candidates(Quantity.Time)[0].Index]}\" is no number, hh:mm:ss, or date with its time. Name another column with --time-column.");
    }

    public static bool IsTemperature(double celsius) => celsius is >= -60 and <= 150;

    public void CheckVoltage(string path, double meanV, Cell cell)
    {
        var (least, most) = (cell.EmptyVoltage * cell.Series, cell.FullVoltage * cell.Series);
        if (meanV > most * VoltageTolerance || meanV < least / VoltageTolerance)
            throw new BadInputException($"{path}: the voltage {Voltage} averages {meanV:G4} V, but {cell.Series} in series should be {least:G4} to {most:G4} V. Check --series, --full-voltage and --voltage-unit.");
    }

    private static (ColumnName Current, ColumnName? Outflow) Currents(Header header, List<TableRow> sample)
    {
        var best = header.Candidates(Quantity.Current).Take(2).OrderBy(name => CellText.SaysDischarge(name.Text)).ToList();
        return best is [var inflow, var outflow] && CellText.SaysCharge(inflow.Text) && CellText.SaysDischarge(outflow.Text) && inflow.Unit == outflow.Unit
            ? (inflow, outflow)
            : (Only(header, Quantity.Current, sample), null);
    }

    private static ColumnName Only(Header header, Quantity quantity, List<TableRow> sample)
    {
        var found = header.Candidates(quantity).FindAll(name => sample.Exists(row => CellText.Number(row[name.Index], false) is not null));
        if (found is [var one, var other, ..] && one.Score(quantity) == other.Score(quantity) && one.Unit == other.Unit && sample.Exists(row => row[one.Index] != row[other.Index]))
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
