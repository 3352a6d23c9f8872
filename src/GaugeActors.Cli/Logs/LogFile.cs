using GaugeActors.Cli.Logs.Tables;
using GaugeActors.Gauging;

namespace GaugeActors.Cli.Logs;

/// <summary>
/// A cell's log file. Opening it scans it to detect its format. Its rows are streamed again on each use, never held in memory.
/// </summary>
internal sealed class LogFile
{
    private const double AssumedC = 25;

    // A gap is long if it exceeds both GapSeconds and GapIntervals usual intervals. It matters if it could hold GapShare
    // of the capacity. Above MostHeldShare, sparse logging can't explain it.
    private const double GapSeconds = 600, GapIntervals = LogStatistics.GapIntervals, GapShare = 0.01, MostHeldShare = 0.25;

    // Two currents within this share are one step's.
    private const double SteadyShare = 0.1;

    // A cycler writes a row as each step begins. One this early in the usual interval marks the edge itself.
    private const double EdgeShare = 0.1, EdgeSeconds = 0.001;

    private readonly DetectedFormat _format;
    private readonly AnomalyCounts _anomalies = new();

    /// <exception cref="BadInputException">It can't be read, or is ambiguous.</exception>
    public LogFile(string path, Cell cell, LogHints? hints = null)
    {
        (Path, _format) = (path, DetectedFormat.Of(path, hints ?? new LogHints(), cell));
        Last = First = Rows.First();
        foreach (var (row, _) in Read(_anomalies))
        {
            var ah = row.CurrentA * (row.TimeS - Last.TimeS) / 3600;
            (NetAh, MovedAh, Last) = (NetAh + ah, MovedAh + Math.Abs(ah), row);
        }
    }

    public string Path { get; }

    /// <summary>The cell that it was opened for, with as many in series as it has columns for.</summary>
    public Cell Cell => Layout.Cell;

    /// <summary>The names of the columns that hold each cell's voltage; empty if it has none.</summary>
    public IReadOnlyList<string> CellNames => Layout.Cells is { Cells: { Count: > 1 } cells } ? [.. cells.Select(cell => cell.Name.Text)] : [];

    /// <summary>The charge that went in, less what came out.</summary>
    public double NetAh { get; }

    /// <summary>The charge that went in, and what came out, added up.</summary>
    public double MovedAh { get; }

    public long RowCount => Statistics.Rows;

    public LogRow First { get; }

    public LogRow Last { get; }

    public double PeakCurrentA => Math.Max(Statistics.MostA, -Statistics.LeastA);

    /// <summary>The rows, each with the current of the interval that ends there. One is added where the current changed between two.</summary>
    public IEnumerable<LogRow> Rows => PackRows.Select(row => row.Row);

    /// <summary>The same rows, each with its cells' voltages; those are empty if the log has none.</summary>
    public IEnumerable<(LogRow Row, double[] CellsV)> PackRows => Read(new AnomalyCounts());

    /// <summary>The log's own rows, as they were written.</summary>
    public IEnumerable<LogRow> OwnRows => new RowReader(Layout, new AnomalyCounts()).Read().Select(entry => entry.Row);

    public string Columns => $"time {Layout.Time}, current {Layout.Current}{(Layout.Outflow is { } outflow ? $" less {outflow}" : "")}, voltage {Layout.VoltageText}, temperature {TemperatureText}";

    public LogHints Hints => Layout.Header.Hints;

    private LogStatistics Statistics => _format.Statistics;

    private Layout Layout => Statistics.Layout;

    private double FirstC => Hints.TemperatureC ?? Statistics.FirstTemperatureC ?? AssumedC;

    private string TemperatureText => Layout.Temperatures switch
    {
        [] => FormattableString.Invariant($"{FirstC} °C {(Hints.TemperatureC is null ? "assumed" : "as stated")}"),
        [var only] => $"{only}",
        [var first, .., var last] => $"the hottest of \"{first.Name.Text}\" to {last}",
    };

    /// <summary>The share of the log that lies before a time.</summary>
    public double Share(double timeS) => (timeS - First.TimeS) / Math.Max(Last.TimeS - First.TimeS, 1e-9);

    /// <summary>The rows of a pack of so many cells, each of which is this log's mean cell.</summary>
    public IEnumerable<LogRow> MeanCellRows(int series, Action<double> progress)
    {
        foreach (var (row, cellsV) in PackRows)
        {
            progress(Share(row.TimeS));
            yield return cellsV.Length == 0 && series == Cell.Series ? row : row with { VoltageV = series * (cellsV.Length > 0 ? cellsV.Average() : row.VoltageV / Cell.Series) };
        }
    }

    /// <summary>Prints the format that was detected, and warns of anything that may have changed the result.</summary>
    /// <param name="terminal">Where to say it.</param>
    /// <param name="withColumns">False if the log before had the same.</param>
    public void Describe(Terminal terminal, bool withColumns = true)
    {
        var sign = _format.Sign switch { Sign.State => $"sign from \"{Layout.State!.Text}\"", Sign.ChargePositive => "positive charges", _ => "positive discharges" };
        terminal.Say($"Read      {Path}: {Layout.Header.Table.Description}; {RowCount} rows used, {_anomalies.Skipped} skipped; {sign}");
        if (withColumns)
            terminal.Say($"Columns   {Columns}");
        foreach (var (text, isWarning) in _anomalies.Describe(Layout.Header.Table))
        {
            if (isWarning)
                terminal.Warn($"{Path}: {text}.");
            else
                terminal.Say($"          {text}");
        }

        if (Layout.Time is { Form: TimeForm.Number, Column: { IsGuessed: true, Name.Unit: { Quantity: Quantity.Time } stated } time })
            terminal.Warn($"{Path}: in {stated.Name}, \"{time.Name.Text}\" would outrun the dates beside it, so it is read in {time.Unit.Name} (--time-unit says otherwise).");
        foreach (var warning in new[] { Layout.CellsWarning, _format.SignWarning }.OfType<string>())
            terminal.Warn($"{Path}: {warning}.");
        if (Hints.TemperatureC is null && Statistics.FirstTemperatureC is null)
            terminal.Warn($"{Path} has no temperature, so it is taken to be {AssumedC} °C; --temperature states another.");
    }

    private IEnumerable<(LogRow Row, double[] CellsV)> Read(AnomalyCounts anomalies)
    {
        var (sign, typical, last) = (_format.Sign == Sign.DischargePositive ? -1 : 1, Statistics.TypicalSeconds, (LogRow?)null);
        var cellsV = new double[CellNames.Count];
        foreach (var (line, raw, stepSeconds, readV) in new RowReader(Layout, anomalies).Read())
        {
            var row = raw with { CurrentA = sign * raw.CurrentA + 0.0, TemperatureC = double.IsNaN(raw.TemperatureC) ? last?.TemperatureC ?? FirstC : raw.TemperatureC };
            if (last is { } before && Between(before, row, stepSeconds, typical, anomalies, line) is { } added && added.TimeS > before.TimeS)
                yield return (added with { IsReturn = Hints.IsAway(before, row) }, cellsV);
            cellsV = cellsV.Length == 0 ? cellsV : readV ?? Shifted(cellsV, (row.VoltageV - (last?.VoltageV ?? 0)) / cellsV.Length);
            last = row = row with { IsReturn = last is { } earlier && Hints.IsAway(earlier, row) };
            yield return (row, cellsV);
        }
    }

    private static double[] Shifted(double[] cellsV, double byV) => Array.ConvertAll(cellsV, cellV => cellV + byV);

    private LogRow? Between(LogRow last, LogRow row, double? stepSeconds, double typical, AnomalyCounts anomalies, long line)
    {
        if (Hints.IsAway(last, row))
        {
            anomalies.Add(RowAnomaly.AwayGap, line);
            return last with { TimeS = row.TimeS - EdgeSeconds, CurrentA = 0 };
        }

        var seconds = row.TimeS - last.TimeS;
        var isSteady = Math.Abs(row.CurrentA - last.CurrentA) <= SteadyShare * Math.Abs(row.CurrentA);
        var flowed = isSteady || !(stepSeconds >= 0 && stepSeconds < seconds + EdgeSeconds) ? null
            : stepSeconds < EdgeShare * typical ? EdgeSeconds
            : stepSeconds < seconds - EdgeSeconds ? stepSeconds : null;
        if (Hints.VisitColumn is null && seconds > Math.Max(GapSeconds, GapIntervals * typical))
        {
            var share = Math.Abs(row.CurrentA) * seconds / 3600 / Cell.CapacityAh;
            var holds = Hints.HoldsOverGaps ?? (share < GapShare || (isSteady && share < MostHeldShare));
            anomalies.Add(holds ? RowAnomaly.HeldGap : RowAnomaly.RestGap, line);
            return holds ? null : last with { TimeS = row.TimeS - (flowed ?? typical), CurrentA = 0 };
        }

        return flowed is { } since ? last with { TimeS = row.TimeS - since } : null;
    }
}
