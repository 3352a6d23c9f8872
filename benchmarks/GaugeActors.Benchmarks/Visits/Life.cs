using GaugeActors.Gauging;

namespace GaugeActors.Benchmarks.Visits;

/// <summary>A charge in a life, by its first and last row, and the last row of the discharge that followed it.</summary>
internal sealed record Cycle(int ChargeStart, int ChargeEnd, int DischargeEnd);

/// <summary>The rows of a cycle's charge that a station sees.</summary>
internal sealed record Visit(Cycle Cycle, int Arrives, int Leaves)
{
    public IEnumerable<int> Rows => Enumerable.Range(Arrives, Leaves - Arrives + 1);
}

/// <summary>A laboratory's log of one cell from new to worn.</summary>
internal sealed class Life
{
    // Under this C-rate the cell rests. A cycle must move this share of the design capacity each way.
    private const double RestRate = 0.01, LeastShare = 0.5;

    // The share of its charge that is done when a pack arrives.
    private const double EarliestArrival = 0.1, LatestArrival = 0.45;

    private const double UpdateSeconds = 55;

    public Life(LabLog log, Cell cell)
    {
        (Log, Cell) = (log, cell);
        var loaded = Enumerable.Range(0, log.Rows.Length).Where(row => Math.Abs(log.Rows[row].CurrentA) > RestRate * cell.CapacityAh).ToList();
        var turns = Enumerable.Range(1, loaded.Count - 1).Where(at => log.Rows[loaded[at]].CurrentA * log.Rows[loaded[at - 1]].CurrentA < 0).Prepend(0).Append(loaded.Count).ToList();
        Cycles =
        [
            .. Enumerable.Range(0, Math.Max(0, turns.Count - 2))
                .Select(turn => new Cycle(loaded[turns[turn]], loaded[turns[turn + 1] - 1], loaded[turns[turn + 2] - 1]))
                .Where(cycle => Math.Min(ChargedAh(cycle), DeliverableAh(cycle, cycle.ChargeEnd)) > LeastShare * cell.CapacityAh),
        ];
    }

    public LabLog Log { get; }

    public Cell Cell { get; }

    public IReadOnlyList<Cycle> Cycles { get; }

    /// <summary>What the cell would have delivered had its charge stopped at a row.</summary>
    public double DeliverableAh(Cycle cycle, int row) => Log.ReferenceAh[row] - Log.ReferenceAh[cycle.DischargeEnd];

    /// <summary>Some visits for each cycle, from a random point of its charge until a share of that is done.</summary>
    public List<Visit> Visits(double leavesAt, int seed, int repeats)
    {
        var random = new Random(seed);
        return [.. Cycles.SelectMany(cycle => Enumerable.Repeat(cycle, repeats)).Select(cycle => new Visit(cycle, RowPast(cycle, double.Lerp(EarliestArrival, LatestArrival, random.NextDouble())), RowPast(cycle, leavesAt)))];
    }

    /// <summary>The log that a station would export of some visits, a day apart: a row about once a minute, with the mean current since the last.</summary>
    public IEnumerable<string> StationLog(IEnumerable<Visit> visits)
    {
        yield return "time_s,voltage_v,current_a,temperature_c,visit";
        foreach (var (day, visit) in visits.Index())
        {
            var last = visit.Arrives;
            foreach (var index in visit.Rows)
            {
                var (row, seconds) = (Log.Rows[index], Log.Rows[index].TimeS - Log.Rows[last].TimeS);
                if (seconds < UpdateSeconds && index != visit.Arrives)
                    continue;

                var amps = index == visit.Arrives ? row.CurrentA : 3600 * (Log.ReferenceAh[index] - Log.ReferenceAh[last]) / seconds;
                yield return FormattableString.Invariant($"{86_400 * day + row.TimeS - Log.Rows[visit.Arrives].TimeS:F1},{row.VoltageV},{amps:F4},{row.TemperatureC},{day + 1}");
                last = index;
            }
        }
    }

    private double ChargedAh(Cycle cycle) => Log.ReferenceAh[cycle.ChargeEnd] - Log.ReferenceAh[cycle.ChargeStart];

    private int RowPast(Cycle cycle, double share) => Enumerable.Range(cycle.ChargeStart, cycle.ChargeEnd - cycle.ChargeStart)
        .FirstOrDefault(row => Log.ReferenceAh[row] - Log.ReferenceAh[cycle.ChargeStart] > share * ChargedAh(cycle), cycle.ChargeEnd);
}
