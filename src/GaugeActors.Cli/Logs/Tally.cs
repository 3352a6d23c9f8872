namespace GaugeActors.Cli.Logs;

/// <summary>What can be odd about a row.</summary>
internal enum Oddity
{
    Text,
    Summary,
    Missing,
    Unreadable,
    OutOfOrder,
    Repeated,
    Restarted,
    NoTemperature,
    RestGap,
    HeldGap,
}

/// <summary>How often each oddity was met in one reading of a log, and where first.</summary>
internal sealed class Tally
{
    private readonly SortedDictionary<Oddity, (long Count, long Line, string? Cause)> _all = [];

    public (long Count, long Line, string? Cause) this[Oddity oddity] => _all.GetValueOrDefault(oddity);

    public long Skipped => _all.Where(entry => entry.Key <= Oddity.OutOfOrder).Sum(entry => entry.Value.Count);

    public void Add(Oddity oddity, long line, string? cause = null) =>
        _all[oddity] = _all.TryGetValue(oddity, out var known) ? known with { Count = known.Count + 1 } : (1, line, cause);

    /// <summary>Each in words, and whether it may have changed the result.</summary>
    public IEnumerable<(string Text, bool IsWarning)> Describe(Tables.Table table) => _all.Select(entry =>
    {
        var (what, isWarning) = entry.Key switch
        {
            Oddity.Text => ("skipped, with text and no numbers", false),
            Oddity.Summary => ("skipped, as the summary of a step or a cycle", false),
            Oddity.Missing => ("skipped, with no time, current or voltage", true),
            Oddity.Unreadable => ($"skipped as unreadable ({entry.Value.Cause})", true),
            Oddity.OutOfOrder => ("skipped, with a time out of order", true),
            Oddity.Repeated => ("with the time of the row before, and so no charge", false),
            Oddity.Restarted => ("where the time starts again", false),
            Oddity.NoTemperature => ("with no believable temperature, given the last one", true),
            Oddity.RestGap => ("after a long gap, in which the cell is taken to have rested (--gaps hold says otherwise)", true),
            _ => ("after a long gap, across which that row's current is counted (--gaps rest says otherwise)", false),
        };
        var first = table.Place(entry.Value.Line);
        return (FormattableString.Invariant($"{entry.Value.Count} {(entry.Value.Count == 1 ? "row" : "rows")} {what}, first at {first[(first.LastIndexOf(", ", StringComparison.Ordinal) + 2)..]}"), isWarning);
    });
}
