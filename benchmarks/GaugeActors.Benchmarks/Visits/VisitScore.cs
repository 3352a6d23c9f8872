using GaugeActors.Cli.Logs;
using GaugeActors.Gauging;

namespace GaugeActors.Benchmarks.Visits;

/// <summary>A gauge's errors over a life's visits, in percent. docs/reference/accuracy.md defines them.</summary>
internal sealed record VisitScore(double Capacity, double Hurried, double Charge, double Wait, double Covered, double Margin)
{
    private const int UnscoredVisits = 3;
    private const double SettlingSeconds = 300, SecondsApart = 86_400, HurriedShare = 0.8;

    // A charge is over at its first row under the taper current, if the charger is still on and near the full voltage.
    private const double ChargerOnA = 0.02, NearFullV = 0.05;

    public static VisitScore Mean(IReadOnlyCollection<VisitScore> all) => new(
        all.Average(s => s.Capacity), all.Average(s => s.Hurried), all.Average(s => s.Charge), all.Average(s => s.Wait), all.Average(s => s.Covered), all.Average(s => s.Margin));

    /// <param name="life">The cell that visits.</param>
    /// <param name="cell">What the gauge takes it to be.</param>
    /// <param name="seed">Decides where each visit begins.</param>
    /// <param name="repeats">The visits made of each cycle.</param>
    /// <param name="tuning">Other constants than those in use. The gauge is then called directly, with no chip or actors.</param>
    public static async Task<VisitScore> OfAsync(Life life, Cell cell, int seed, int repeats, ChargeTuning? tuning)
    {
        var rows = life.Log.Rows;
        double Percent(double? ah) => 100 * ah / cell.CapacityAh is { } percent ? Math.Abs(percent) : 100;
        double CapacityError(Gauged seen) => Percent(seen.Last.FullAh - life.DeliverableAh(seen.Visit.Cycle, seen.Visit.Cycle.ChargeEnd));

        var (whole, hurried) = (await ReplayAsync(life, cell, life.Visits(1, seed, repeats), tuning), await ReplayAsync(life, cell, life.Visits(HurriedShare, seed, repeats), tuning));
        var during = whole.SelectMany(seen =>
        {
            var (visit, startS) = (seen.Visit, rows[seen.Visit.Arrives].TimeS);
            var fullS = rows[visit.Rows.FirstOrDefault(row => IsTapered(rows[row], cell), visit.Leaves)].TimeS;
            return visit.Rows.Where(row => rows[row].TimeS >= startS + SettlingSeconds && rows[row].TimeS <= fullS && rows[row].CurrentA > cell.TaperCurrentA).Select(row => (
                Charge: Percent(seen.At(row).RemainingAh - life.DeliverableAh(visit.Cycle, row)),
                Wait: Math.Abs(100 * (seen.At(row).SecondsToFull - (fullS - rows[row].TimeS)) / (fullS - startS) ?? 100)));
        }).ToList();

        return new VisitScore(
            whole.Average(CapacityError),
            hurried.Average(CapacityError),
            during.Average(row => row.Charge),
            during.Average(row => row.Wait),
            whole.Average(seen => seen.Last.FullMarginAh is { } marginAh && CapacityError(seen) <= Percent(marginAh) ? 100 : 0),
            whole.Average(seen => Percent(seen.Last.FullMarginAh)));
    }

    private static bool IsTapered(LogRow row, Cell cell) => row.CurrentA > ChargerOnA && row.CurrentA <= cell.TaperCurrentA && row.VoltageV > cell.FullVoltage - NearFullV;

    private static async Task<List<Gauged>> ReplayAsync(Life life, Cell cell, List<Visit> visits, ChargeTuning? tuning)
    {
        var rows = life.Log.Rows;
        var log = visits.SelectMany((visit, day) => visit.Rows.Select(row => rows[row] with { TimeS = Math.Round(day * SecondsApart + rows[row].TimeS - rows[visit.Arrives].TimeS, 1) }));
        var said = new Queue<Said>(tuning is not null
            ? CallGauge(new Gauge(cell, new GaugeSettings { ChargeTuning = tuning }), log)
            : (await new Setup(cell) { Hints = new LogHints { GapsAreAway = true, HoldsOverGaps = true } }.ReplayThroughChipAsync([.. log]))
                .Select(pack => new Said(pack.FullAh, pack.FullMarginAh, pack.RemainingAh, pack.SecondsToFull)));
        return visits.ConvertAll(visit => new Gauged(visit, [.. visit.Rows.Select(_ => said.Dequeue())]))[UnscoredVisits..];
    }

    private static IEnumerable<Said> CallGauge(Gauge gauge, IEnumerable<LogRow> rows)
    {
        var (state, lastS) = ((GaugeState?)null, 0.0);
        foreach (var row in rows)
        {
            var (elapsed, sample) = (TimeSpan.FromSeconds(row.TimeS - lastS), new Sample { CurrentA = row.CurrentA, VoltageV = row.VoltageV, TemperatureC = row.TemperatureC });
            var ah = row.CurrentA * elapsed.TotalHours;
            var step = state is null ? gauge.Initialise(sample)
                : elapsed.TotalSeconds > SecondsApart / 2 ? gauge.Update(gauge.Forget(gauge.Away(state, elapsed)), sample)
                : gauge.Update(state, sample with { Elapsed = elapsed, ChargedAh = Math.Max(0, ah), DischargedAh = Math.Max(0, -ah) });
            (state, lastS) = (step.State, row.TimeS);
            yield return new Said(state.Estimate?.FullAh, state.Estimate?.FullMarginAh, state.Estimate?.RemainingAh, state.Estimate?.SecondsToFull);
        }
    }

    private readonly record struct Said(double? FullAh, double? FullMarginAh, double? RemainingAh, double? SecondsToFull);

    private sealed record Gauged(Visit Visit, Said[] Rows)
    {
        public Said Last => Rows[^1];

        public Said At(int row) => Rows[row - Visit.Arrives];
    }
}
