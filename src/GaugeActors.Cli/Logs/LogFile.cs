using GaugeActors.Cli.Logs.Tables;
using GaugeActors.Gauging;

namespace GaugeActors.Cli.Logs;

/// <summary>A log of a cell. It is understood whole when opened, and read again each time its rows are wanted, never held.</summary>
internal sealed class LogFile
{
    private const double AssumedC = 25;

    // A long gap is both of these, and matters if this share of the capacity is at stake. Past the second share, no sparse logging explains it.
    private const double GapSeconds = 600, GapIntervals = 20, GapShare = 0.01, MostHeldShare = 0.25;

    // Two currents within this share are one step's.
    private const double SteadyShare = 0.1;

    // A cycler writes a row as each step begins. One this early in the usual interval marks the edge itself.
    private const double EdgeShare = 0.1, EdgeSeconds = 0.001;

    private readonly Understanding _understood;
    private readonly Cell _cell;
    private readonly Tally _tally = new();

    /// <exception cref="BadInputException">It can't be read, or is ambiguous.</exception>
    public LogFile(string path, Cell cell, LogHints? hints = null)
    {
        (Path, _cell, _understood) = (path, cell, Understanding.Of(path, hints ?? new LogHints(), cell));
        (First, Last) = (Rows.First(), Read(_tally).Last());
    }

    public string Path { get; }

    public long RowCount => Survey.Rows;

    public LogRow First { get; }

    public LogRow Last { get; }

    public double PeakCurrentA => Math.Max(Survey.MostA, -Survey.LeastA);

    /// <summary>The rows, each with the current of the interval that ends there. One is added where the current changed between two.</summary>
    public IEnumerable<LogRow> Rows => Read(new Tally());

    /// <summary>The times of the log's own rows.</summary>
    public IEnumerable<double> Times => new RowReader(Layout, new Tally()).Read().Select(entry => entry.Row.TimeS);

    public string Columns => $"time {Layout.Time}, current {Layout.Current}{(Layout.Outflow is { } outflow ? $" less {outflow}" : "")}, voltage {Layout.Voltage}, temperature {Layout.Temperature?.ToString() ?? FormattableString.Invariant($"{FirstC} C as stated")}";

    private Survey Survey => _understood.Survey;

    private Layout Layout => Survey.Layout;

    private double FirstC => Layout.Header.Hints.TemperatureC ?? Survey.FirstTemperatureC ?? AssumedC;

    /// <summary>Says what was understood, and warns of what may have changed the result.</summary>
    /// <param name="terminal">Where to say it.</param>
    /// <param name="withColumns">False if the log before had the same.</param>
    public void Describe(Terminal terminal, bool withColumns = true)
    {
        var sign = _understood.Sign switch { Sign.State => $"sign from \"{Layout.State!.Text}\"", Sign.ChargePositive => "positive charges", _ => "positive discharges" };
        terminal.Say($"Read      {Path}: {Layout.Header.Table.Description}; {RowCount} rows used, {_tally.Skipped} skipped; {sign}");
        if (withColumns)
            terminal.Say($"Columns   {Columns}");
        foreach (var (text, isWarning) in _tally.Describe(Layout.Header.Table))
        {
            if (isWarning)
                terminal.Warn($"{Path}: {text}.");
            else
                terminal.Say($"          {text}");
        }

        if (Layout.Time is { Form: TimeForm.Number, Column: { IsGuessed: true, Name.Unit: { Quantity: Quantity.Time } stated } time })
            terminal.Warn($"{Path}: in {stated.Name}, \"{time.Name.Text}\" would outrun the dates beside it, so it is read in {time.Unit.Name} (--time-unit says otherwise).");
        if (_understood.Doubt is { } doubt)
            terminal.Warn($"{Path}: {doubt}.");
        if (Layout.Header.Hints.TemperatureC is null && Survey.FirstTemperatureC is null)
            terminal.Warn($"{Path} has no temperature, so it is taken to be {AssumedC} °C; --temperature states another.");
    }

    private IEnumerable<LogRow> Read(Tally tally)
    {
        var (sign, typical, last) = (_understood.Sign == Sign.DischargePositive ? -1 : 1, Survey.TypicalSeconds, (LogRow?)null);
        foreach (var (line, raw, stepSeconds) in new RowReader(Layout, tally).Read())
        {
            if (double.IsNaN(raw.TemperatureC) && Survey.FirstTemperatureC is not null)
                tally.Add(Oddity.NoTemperature, line);
            var row = raw with { CurrentA = sign * raw.CurrentA + 0.0, TemperatureC = double.IsNaN(raw.TemperatureC) ? last?.TemperatureC ?? FirstC : raw.TemperatureC };
            if (last is { } before && Between(before, row, stepSeconds, typical, tally, line) is { } added && added.TimeS > before.TimeS)
                yield return added;
            last = row;
            yield return row;
        }
    }

    private LogRow? Between(LogRow last, LogRow row, double? stepSeconds, double typical, Tally tally, long line)
    {
        var seconds = row.TimeS - last.TimeS;
        var isSteady = Math.Abs(row.CurrentA - last.CurrentA) <= SteadyShare * Math.Abs(row.CurrentA);
        var flowed = isSteady || !(stepSeconds >= 0 && stepSeconds < seconds + EdgeSeconds) ? null
            : stepSeconds < EdgeShare * typical ? EdgeSeconds
            : stepSeconds < seconds - EdgeSeconds ? stepSeconds : null;
        if (seconds > Math.Max(GapSeconds, GapIntervals * typical))
        {
            var share = Math.Abs(row.CurrentA) * seconds / 3600 / _cell.CapacityAh;
            var holds = Layout.Header.Hints.HoldsOverGaps ?? (share < GapShare || (isSteady && share < MostHeldShare));
            tally.Add(holds ? Oddity.HeldGap : Oddity.RestGap, line);
            return holds ? null : last with { TimeS = row.TimeS - (flowed ?? typical), CurrentA = 0 };
        }

        return flowed is { } since ? last with { TimeS = row.TimeS - since } : null;
    }
}
