using GaugeActors.Gauging;

namespace GaugeActors.Cli.Logs;

/// <summary>Settles the guesses that only a whole log can: which time to use, the current's unit, and its sign.</summary>
/// <param name="Survey">The log under the layout chosen.</param>
/// <param name="Sign">How it shows the current's direction.</param>
/// <param name="Doubt">Why that is worth a warning, if it is.</param>
internal sealed record Understanding(Survey Survey, Sign Sign, string? Doubt = null)
{
    // No cell gives this rate, or this many capacities in one go: such a current is in thousandths.
    private const double MostRate = 200, MostCapacities = 8;

    public static Understanding Of(string path, LogHints hints, Cell cell)
    {
        var survey = WithTime(Layout.Of(Header.Find(path, hints), cell), cell);
        var layout = survey.Layout;
        if (layout.Current is { IsGuessed: true, Unit.Name: "A" } && (Math.Max(survey.MostA, -survey.LeastA) > MostRate * cell.CapacityAh || survey.SwingAh > MostCapacities * cell.CapacityAh))
            survey = new Survey(layout = layout with { Current = InMilliamps(layout.Current), Outflow = layout.Outflow is { } outflow ? InMilliamps(outflow) : null }, cell);
        layout.CheckVoltage(path, survey.MeanV, cell);
        if (hints.Sign is Sign.ChargePositive or Sign.DischargePositive)
            return new(survey, hints.Sign.Value);

        // A sensor's offset leaves an unsigned current a little past zero.
        var noiseA = SignEvidence.RestRate * cell.CapacityAh;
        var (isNeverNegative, isNeverPositive) = (survey.LeastA >= -noiseA, survey.MostA <= noiseA);
        var mustUseState = hints.Sign == Sign.State || hints.Columns.ContainsKey(Quantity.State);
        foreach (var state in isNeverNegative || isNeverPositive || mustUseState ? layout.States : [])
        {
            // A column that is not named as a state may be a title, so the voltage must bear it out.
            var signed = new Survey(layout with { State = state }, cell);
            var isNamed = layout.Header.Candidates(Quantity.State).Contains(state);
            var isBorneOut = signed.Evidence.Agrees ?? (isNamed && isNeverNegative);
            if (mustUseState ? signed.LeastA < 0 : isBorneOut && (signed.LeastA < survey.LeastA || signed.MostA > Math.Max(survey.MostA, noiseA)))
                return new(signed, Sign.State);
        }

        return mustUseState
            ? throw new BadInputException($"{path}: no state column says discharge (D, DCH, DChg, Discharge) beside a current. Name it with --state-column, or give another --sign.")
            : ByVoltage(path, survey, cell, isNeverNegative, isNeverPositive);
    }

    private static Column InMilliamps(Column column) => column with { Unit = Unit.Named("mA") };

    private static Understanding ByVoltage(string path, Survey survey, Cell cell, bool isNeverNegative, bool isNeverPositive)
    {
        var evidence = survey.Evidence;
        if ((isNeverNegative && evidence.IsMixed) || ((isNeverNegative || isNeverPositive) && evidence.HasLoadsBothWays))
        {
            throw new BadInputException(
                $"{path}: the current is never {(isNeverNegative ? "negative" : "positive")}, yet the voltage both rises and falls under it, so it seems to have no sign. Name a column that tells charge from discharge with --state-column, or give --sign.");
        }

        return evidence.Agrees switch
        {
            false => new(survey, Sign.DischargePositive, "the voltage falls with positive current, so that is read as discharge (--sign charge-positive says otherwise)"),
            true when isNeverNegative && evidence.HasSpansBothWays =>
                new(survey, Sign.ChargePositive, "all of the current is read as charge, though the voltage falls under some of it (if it has no sign, give --state-column)"),
            null when evidence.IsMixed || survey.SwingAh >= SignEvidence.TelltaleShare * cell.CapacityAh =>
                new(survey, Sign.ChargePositive, "the voltage does not show the current's sign, so positive is read as charge (--sign discharge-positive says otherwise)"),
            _ => new(survey, Sign.ChargePositive),
        };
    }

    // The likeliest column that runs forward. Of two readings of its dates, the one that reads more rows, or else spans less time.
    private static Survey WithTime(List<Layout> layouts, Cell cell)
    {
        var (first, doubtful) = ((BadInputException?)null, (Survey?)null);
        foreach (var column in layouts.GroupBy(layout => layout.Time.Column.Index))
        {
            var surveys = new List<Survey>();
            foreach (var layout in column)
            {
                try
                {
                    surveys.Add(new Survey(layout, cell));
                }
                catch (BadInputException refusal)
                {
                    first ??= refusal;
                }
            }

            if (surveys.OrderByDescending(survey => survey.Rows).ThenBy(survey => survey.Last.TimeS - survey.First.TimeS).FirstOrDefault() is not { } best)
                continue;

            // A bare "time" that falls may be the step's, so any column that keeps more rows is better.
            if (doubtful is not null)
                return best.Rows > doubtful.Rows ? best : doubtful;
            if (!best.Layout.Time.Column.Name.IsBareTime || best.Tally[Oddity.OutOfOrder].Count == 0)
                return best;
            doubtful = best;
        }

        return doubtful ?? throw first!;
    }
}
