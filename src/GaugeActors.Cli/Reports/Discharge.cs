using GaugeActors.Gauging;

namespace GaugeActors.Cli.Reports;

/// <summary>A discharge in a log that ran to the empty voltage. Charge is the net since the log's first row.</summary>
/// <param name="StartS">When its load began.</param>
/// <param name="EndS">When it was deepest.</param>
/// <param name="TopAh">The charge at the last full, or else where the discharge began.</param>
/// <param name="EmptyAh">The charge at its end.</param>
internal readonly record struct Discharge(double StartS, double EndS, double TopAh, double EmptyAh)
{
    // A tester cuts the load on touching empty, so the last row logged is a little above it.
    private const double NearEmptyV = 0.02;

    // A peak that touches empty ends nothing if the cell goes on to deliver more than this share of its capacity.
    private const double AfterTouchShare = 0.01;

    // A discharge below this share of the capacity is not scored, and a charge below it is taken for regenerative braking.
    private const double LeastShare = 0.05;

    // Under C/50 the load has not begun.
    private const double LoadRate = 0.02;

    public double DeliveredAh => TopAh - EmptyAh;

    /// <summary>The share of the delivered charge that was still to come.</summary>
    public double TruePercent(double netAh) => 100 * (netAh - EmptyAh) / DeliveredAh;

    /// <summary>Finds them as the rows go by.</summary>
    public static IEnumerable<Discharge> In(IEnumerable<LogRow> rows, Cell cell)
    {
        var fullV = (cell.FullVoltage - new GaugeSettings().FullWindowV) * cell.Series;
        var (netAh, run, isLoaded) = (0.0, default(Discharge), false);
        double? lastS = null, touchedAh = null;
        bool ReachedEmpty() => touchedAh - run.EmptyAh <= AfterTouchShare * cell.CapacityAh && run.DeliveredAh >= LeastShare * cell.CapacityAh;

        foreach (var row in rows)
        {
            netAh += row.CurrentA * (row.TimeS - lastS ?? 0) / 3600;
            var isTapered = row.CurrentA > 0 && row.CurrentA <= cell.TaperCurrentA && row.VoltageV >= fullV;
            var isRecharged = netAh - run.EmptyAh >= LeastShare * cell.CapacityAh;
            if (lastS is null || netAh >= run.TopAh || (isRecharged && (isTapered || ReachedEmpty())))
            {
                if (ReachedEmpty())
                    yield return run;
                (run, isLoaded, touchedAh) = (new Discharge(row.TimeS, row.TimeS, netAh, netAh), false, null);
            }

            if (!isLoaded && row.CurrentA < -LoadRate * cell.CapacityAh)
                (run, isLoaded) = (run with { StartS = row.TimeS }, true);
            if (netAh < run.EmptyAh)
                run = run with { EndS = row.TimeS, EmptyAh = netAh };
            if (row.CurrentA < 0 && row.VoltageV <= (cell.EmptyVoltage + NearEmptyV) * cell.Series)
                touchedAh = netAh;
            lastS = row.TimeS;
        }

        if (ReachedEmpty())
            yield return run;
    }
}
