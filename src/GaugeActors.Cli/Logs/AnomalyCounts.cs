namespace GaugeActors.Cli.Logs;

/// <summary>The ways in which a row can be irregular.</summary>
internal enum RowAnomaly
{
    Text,
    Summary,
    Missing,
    Unreadable,
    OutOfOrder,
    Repeated,
    Restarted,
    NextSheet,
    NoTemperature,
    NoCells,
    RestGap,
    HeldGap,
    AwayGap,
}

/// <summary>How often each anomaly occurred in one pass over a log, and the line of its first occurrence.</summary>
internal sealed class AnomalyCounts
{
    private readonly SortedDictionary<RowAnomaly, (long Count, long Line, string? Cause)> _all = [];

    public (long Count, long Line, string? Cause) this[RowAnomaly anomaly] => _all.GetValueOrDefault(anomaly);

    public long Skipped => _all.Where(entry => entry.Key <= RowAnomaly.OutOfOrder).Sum(entry => entry.Value.Count);

    public void Add(RowAnomaly anomaly, long line, string? cause = null) =>
        _all[anomaly] = _all.TryGetValue(anomaly, out var known) ? known with { Count = known.Count + 1 } : (1, line, cause);

    /// <summary>Describes each anomaly, and says whether it may have changed the result.</summary>
    public IEnumerable<(string Text, bool IsWarning)> Describe(Tables.Table table) => _all.Select(entry =>
    {
        var (what, isWarning) = entry.Key switch
        {
            RowAnomaly.Text => ("skipped, with text and no numbers", false),
            RowAnomaly.Summary => ("skipped, as the summary of a step or a cycle", false),
            RowAnomaly.Missing => ("skipped, with no time, current or voltage", true),
            RowAnomaly.Unreadable => ($"skipped as unreadable ({entry.Value.Cause})", true),
            RowAnomaly.OutOfOrder => ("skipped, with a time out of order", true),
            RowAnomaly.Repeated => ("with the time of the row before, and so no charge", false),
            RowAnomaly.Restarted => ("where the time starts again", false),
            RowAnomaly.NoTemperature => ($"with no believable temperature ({entry.Value.Cause}), given the last one", true),
            RowAnomaly.NoCells => ($"with no believable voltage for a cell ({entry.Value.Cause}), given the last spread between the cells", true),
            RowAnomaly.NextSheet => ("where the log goes on in another sheet", false),
            RowAnomaly.RestGap => ("after a long gap, in which the cell is taken to have rested (--gaps hold or --gaps away says otherwise)", true),
            RowAnomaly.AwayGap => ("where the pack returns from time away", false),
            _ => ("after a long gap, across which that row's current is counted (--gaps rest says otherwise)", false),
        };
        var place = table.Place(entry.Value.Line);
        var first = place[(place.LastIndexOf(", ", StringComparison.Ordinal) + 2)..] + (table.SheetOf(entry.Value.Line) is var sheet && sheet != table.SheetOf(0) ? $" of sheet \"{sheet}\"" : "");
        return (FormattableString.Invariant($"{entry.Value.Count} {(entry.Value.Count == 1 ? "row" : "rows")} {what}, first at {first}"), isWarning);
    });
}
