using GaugeActors.Gauging;

namespace GaugeActors.Cli.Logs;

/// <summary>Statistics of a log under one layout, gathered in one pass and in constant memory.</summary>
internal sealed class LogStatistics
{
    // If more than these shares of the rows are unreadable or out of order, the layout is rejected.
    private const double MostUnreadable = 0.1, MostOutOfOrder = 0.3;

    /// <summary>A long gap is over this many usual intervals.</summary>
    public const double GapIntervals = 20;

    // Intervals are counted in bins a tenth of a decade wide, from a microsecond up.
    private const int BinsPerDecade = 10, LeastDecade = -6;

    private readonly long[] _intervals = new long[20 * BinsPerDecade];
    private double _netAh, _leastAh, _mostAh;

    /// <exception cref="BadInputException">The layout does not fit the rows.</exception>
    public LogStatistics(Layout layout)
    {
        (Layout, Evidence) = (layout, new SignEvidence(layout.Cell));
        var (table, reader) = (layout.Header.Table, new RowReader(layout, Anomalies));
        foreach (var entry in reader.Read())
            Add(entry.Row);

        if (Anomalies[RowAnomaly.Unreadable] is var (unreadable, line, cause) && unreadable > MostUnreadable * (Rows + unreadable))
            throw new BadInputException($"{table.Place(line)}: {cause}; expected a number, such as 1234.5. {unreadable} of {Rows + unreadable} rows are like this.");
        if (Anomalies[RowAnomaly.OutOfOrder].Count > MostOutOfOrder * (Rows + Anomalies[RowAnomaly.OutOfOrder].Count))
            throw reader.Falls(Anomalies[RowAnomaly.OutOfOrder].Line);
        if (Rows == 0)
            throw new BadInputException($"{table.Place(layout.Header.Line)}: no row below this header has a time, a current and a voltage.");
        if (Rows > 1 && Last.TimeS == First.TimeS)
            throw new BadInputException($"{table.Place(layout.Header.Line)}: the time {layout.Time} is the same in every row. Name another column with --time-column.");
    }

    public Layout Layout { get; }

    public AnomalyCounts Anomalies { get; } = new();

    public SignEvidence Evidence { get; }

    public long Rows { get; private set; }

    public LogRow First { get; private set; }

    public LogRow Last { get; private set; }

    public double? FirstTemperatureC { get; private set; }

    public double LeastA { get; private set; }

    public double MostA { get; private set; }

    public double MeanV { get; private set; }

    /// <summary>The difference between the highest and the lowest charge in the log.</summary>
    public double SwingAh => _mostAh - _leastAh;

    /// <summary>The median time between rows, to within an eighth.</summary>
    public double TypicalSeconds
    {
        get
        {
            var (half, bin) = (_intervals.Sum() / 2.0, 0);
            for (var below = _intervals[0]; below < half; below += _intervals[bin])
                bin++;
            return Math.Pow(10, (double)bin / BinsPerDecade + LeastDecade);
        }
    }

    private void Add(LogRow row)
    {
        if (Rows++ == 0)
            First = Last = row;

        // A visit does not follow from the one before, in its charge or its voltage.
        if (Layout.Header.Hints.IsAway(Last, row))
        {
            (Last, _netAh) = (row, 0);
            Evidence.BeginVisit();
        }
        else if (row.TimeS - Last.TimeS > LogHints.AwaySeconds && row.TimeS - Last.TimeS > GapIntervals * TypicalSeconds && Rows > 2)
        {
            // A charger's log has such gaps between its charges, whether or not a flag says so.
            Last = row;
            Evidence.BeginVisit();
        }

        if (row.TimeS - Last.TimeS is var seconds and > 0)
            _intervals[Math.Clamp((int)Math.Round((Math.Log10(seconds) - LeastDecade) * BinsPerDecade), 0, _intervals.Length - 1)]++;

        // The lesser of two currents, so that a gap before a load adds nothing.
        _netAh += Math.MinMagnitude(row.CurrentA, Last.CurrentA) * (row.TimeS - Last.TimeS) / 3600;
        (_leastAh, _mostAh) = (Math.Min(_leastAh, _netAh), Math.Max(_mostAh, _netAh));
        (LeastA, MostA) = (Math.Min(LeastA, row.CurrentA), Math.Max(MostA, row.CurrentA));
        MeanV += (row.VoltageV - MeanV) / Rows;
        FirstTemperatureC ??= double.IsNaN(row.TemperatureC) ? null : row.TemperatureC;
        Evidence.Add(Last, row);
        Last = row;
    }
}
