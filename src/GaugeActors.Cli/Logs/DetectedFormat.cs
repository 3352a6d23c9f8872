using GaugeActors.Gauging;

namespace GaugeActors.Cli.Logs;

/// <summary>The parts of a log's format that need a full scan to detect: the time column, the current's unit, and its sign.</summary>
/// <param name="Statistics">The log's statistics under the chosen layout.</param>
/// <param name="Sign">How it shows the current's direction.</param>
/// <param name="SignWarning">A warning for the user, if the sign is unusual or uncertain.</param>
internal sealed record DetectedFormat(LogStatistics Statistics, Sign Sign, string? SignWarning = null)
{
    // No cell gives this C-rate, or this many capacities in one discharge. Such a current must be in a smaller unit.
    private const double MostRate = 200, MostCapacities = 8;

    public static DetectedFormat Of(string path, LogHints hints, Cell cell)
    {
        var statistics = WithTime(Layout.Of(CellSelection.Apply(Header.Find(path, hints)), cell));
        var layout = statistics.Layout;

        // The log may say more of itself than the user did.
        hints = hints with { Sign = layout.Header.Hints.Sign };

        // A coin cell's current may be in microamps.
        while (layout.Current is { IsGuessed: true, Unit.Name: "A" or "mA" } && (Math.Max(statistics.MostA, -statistics.LeastA) > MostRate * cell.CapacityAh || statistics.SwingAh > MostCapacities * cell.CapacityAh))
            statistics = new LogStatistics(layout = layout with { Current = InThousandths(layout.Current), Outflow = layout.Outflow is { } outflow ? InThousandths(outflow) : null });
        layout.CheckVoltage(path, statistics.MeanV);
        if (hints.Sign is Sign.ChargePositive or Sign.DischargePositive)
            return new(statistics, hints.Sign.Value);

        // A sensor's offset leaves an unsigned current a little past zero.
        var noiseA = SignEvidence.RestRate * cell.CapacityAh;
        var (isNeverNegative, isNeverPositive) = (statistics.LeastA >= -noiseA, statistics.MostA <= noiseA);
        var mustUseState = hints.Sign == Sign.State || hints.Columns.ContainsKey(Quantity.State);
        foreach (var state in isNeverNegative || isNeverPositive || mustUseState ? layout.States : [])
        {
            // A column that is not named as a state may be just a title, so the voltage must confirm it.
            var signed = new LogStatistics(layout with { State = state });
            var isNamed = layout.Header.Candidates(Quantity.State).Contains(state);
            var isConfirmed = signed.Evidence.Agrees ?? (isNamed && isNeverNegative);
            if (mustUseState ? signed.LeastA < 0 : isConfirmed && (signed.LeastA < statistics.LeastA || signed.MostA > Math.Max(statistics.MostA, noiseA)))
                return new(signed, Sign.State);
        }

        return mustUseState
            ? throw new BadInputException($"{path}: no state column says discharge (D, DCH, DChg, Discharge) beside a current. Name it with --state-column, or give another --sign.")
            : ByVoltage(path, statistics, cell, isNeverNegative, isNeverPositive);
    }

    private static Column InThousandths(Column column) => column with { Unit = Unit.Named(column.Unit.Name == "A" ? "mA" : "uA") };

    private static DetectedFormat ByVoltage(string path, LogStatistics statistics, Cell cell, bool isNeverNegative, bool isNeverPositive)
    {
        var evidence = statistics.Evidence;
        if ((isNeverNegative && evidence.IsMixed) || ((isNeverNegative || isNeverPositive) && evidence.HasLoadsBothWays))
        {
            throw new BadInputException(
                $"{path}: the current is never {(isNeverNegative ? "negative" : "positive")}, yet the voltage both rises and falls under it, so it seems to have no sign. Name a column that tells charge from discharge with --state-column, or give --sign.");
        }

        return (evidence.Agrees ?? (isNeverNegative || isNeverPositive ? null : evidence.Leans)) switch
        {
            false => new(statistics, Sign.DischargePositive, "the voltage falls with positive current, so that is read as discharge (--sign charge-positive says otherwise)"),
            true when isNeverNegative && evidence.HasSpansBothWays =>
                new(statistics, Sign.ChargePositive, "all of the current is read as charge, though the voltage falls under some of it (if it has no sign, give --state-column)"),
            null when evidence.IsMixed || statistics.SwingAh >= SignEvidence.SignificantShare * cell.CapacityAh =>
                new(statistics, Sign.ChargePositive, "the voltage does not show the current's sign, so positive is read as charge (--sign discharge-positive says otherwise)"),
            _ => new(statistics, Sign.ChargePositive),
        };
    }

    // Picks the likeliest time column that increases. Of two date orders, it takes the one that reads more rows, or else spans less time.
    private static LogStatistics WithTime(List<Layout> layouts)
    {
        var (first, fallback) = ((BadInputException?)null, (LogStatistics?)null);
        foreach (var column in layouts.GroupBy(layout => layout.Time.Column.Index))
        {
            var candidates = new List<LogStatistics>();
            foreach (var layout in column)
            {
                try
                {
                    candidates.Add(new LogStatistics(layout));
                }
                catch (BadInputException refusal) when (!refusal.IsFinal)
                {
                    first ??= refusal;
                }
            }

            if (candidates.OrderByDescending(statistics => statistics.Rows).ThenBy(statistics => statistics.Last.TimeS - statistics.First.TimeS).FirstOrDefault() is not { } best)
                continue;

            // A bare "time" that falls may be the step's, so any column that keeps more rows is better.
            if (fallback is not null)
                return best.Rows > fallback.Rows ? best : fallback;
            if (!best.Layout.Time.Column.Name.IsBareTime || best.Anomalies[RowAnomaly.OutOfOrder].Count == 0)
                return best;
            fallback = best;
        }

        return fallback ?? throw first!;
    }
}
