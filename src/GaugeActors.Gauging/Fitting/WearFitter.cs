using GaugeActors.Gauging.Profiles;
using MathNet.Numerics.Statistics;

namespace GaugeActors.Gauging.Fitting;

/// <summary>Fits <see cref="ChargeCurves"/> to whole cycles: how the curve and the resistance change as capacity is lost, and how specimens differ.</summary>
internal static class WearFitter
{
    // Cycles are pooled if their currents are within this share of each other, and their temperatures within this many kelvin.
    private const double AlikeRate = 0.15, AlikeKelvin = 8;

    // Wear is told from scatter when the capacity has ranged over this share of design, in at least this many cycles.
    private const double LeastWear = 0.06;
    private const int LeastCycles = 5;

    // Stages are about this far apart in capacity, and each is fitted to the cycles within about the second.
    private const double StageStep = 0.04, Bandwidth = 0.04;

    /// <summary>Whether one log's cycles show its cell ageing.</summary>
    public static bool Ages(IReadOnlyList<Cycle> cycles) =>
        LargestAlikeGroup(cycles) is { Count: >= LeastCycles } alike && alike.Take(3).Select(cycle => cycle.Capacity).Median() - alike.TakeLast(3).Select(cycle => cycle.Capacity).Median() >= LeastWear;

    /// <summary>The curves; null if there is no cycle.</summary>
    public static ChargeCurves? Fit(IReadOnlyList<Cycle> all)
    {
        var cycles = LargestAlikeGroup(all);
        if (cycles.Count == 0)
            return null;

        var (least, most) = (cycles.Min(cycle => cycle.Capacity), cycles.Max(cycle => cycle.Capacity));
        var logs = cycles.GroupBy(cycle => cycle.Log).ToList();
        var lives = logs.FindAll(log => Ages([.. log]));
        var showsWear = lives.Count > 0;
        var steps = (int)Math.Round((most - least) / StageStep);
        double[] capacities = showsWear
            ? [.. Enumerable.Range(0, steps + 1).Select(step => double.Lerp(least, most, (double)step / steps))]
            : [cycles.Average(cycle => cycle.Capacity)];

        double Smoothed(double capacity, Func<Cycle, double> value) => showsWear ? LocalLine(cycles, capacity, value) : cycles.Average(value);
        var resistances = cycles.ToDictionary(cycle => cycle, cycle => Math.Exp(Smoothed(cycle.Capacity, other => Math.Log(other.ResistanceV))));
        WearStage[] stages =
        [
            .. capacities.Select(capacity => new WearStage(
                capacity,
                Math.Exp(Smoothed(capacity, cycle => Math.Log(cycle.ResistanceV))),
                [.. ChargeCurves.Depths.Select((_, knot) => Smoothed(capacity, cycle => cycle.Volts[knot] - resistances[cycle] * cycle.Rates[knot]))])),
        ];

        var conditions = new CyclingConditions(
            cycles.Average(cycle => cycle.Conditions.ChargeRate), cycles.Average(cycle => cycle.Conditions.LoadRate), cycles.Average(cycle => cycle.Conditions.TemperatureC));

        // Beside a life, a short log may be of any age. With none, logs that differ are of unlike specimens.
        var specimens = showsWear ? lives : logs;
        double Spread(Func<IEnumerable<Cycle>, double> value) => specimens.Count < 2 ? 0 : specimens.Select(value).StandardDeviation();
        return new ChargeCurves(stages, conditions, new SpecimenSpread(
            Math.Clamp(Spread(life => Math.Log(life.Max(cycle => cycle.Capacity))), SpecimenSpread.Least.SizeShare, 0.2),
            Math.Clamp(Spread(life => life.Average(cycle => Math.Log(cycle.ResistanceV / resistances[cycle]))), SpecimenSpread.Least.ResistanceShare, 1)));
    }

    // Of groups of equal size, the one nearest room temperature is taken.
    private static List<Cycle> LargestAlikeGroup(IReadOnlyList<Cycle> cycles) => cycles
        .DistinctBy(cycle => (Math.Round(cycle.Conditions.ChargeRate, 2), Math.Round(cycle.Conditions.LoadRate, 2), Math.Round(cycle.Conditions.TemperatureC)))
        .OrderBy(cycle => Math.Abs(cycle.Conditions.TemperatureC - 25))
        .Select(centre => cycles.Where(cycle => AreAlike(centre.Conditions, cycle.Conditions)).ToList())
        .MaxBy(group => group.Count) ?? [];

    private static bool AreAlike(CyclingConditions a, CyclingConditions b) =>
        Math.Abs(Math.Log(a.ChargeRate / b.ChargeRate)) <= AlikeRate && Math.Abs(Math.Log(a.LoadRate / b.LoadRate)) <= AlikeRate
        && Math.Abs(a.TemperatureC - b.TemperatureC) <= AlikeKelvin;

    // Local linear regression. Every cycle keeps a little weight, so that a gap in the capacities is bridged by a straight line.
    private static double LocalLine(List<Cycle> cycles, double capacity, Func<Cycle, double> value)
    {
        double total = 0, sumX = 0, sumY = 0, sumXx = 0, sumXy = 0;
        foreach (var cycle in cycles)
        {
            var (x, y) = (cycle.Capacity - capacity, value(cycle));
            var weight = Math.Exp(-x * x / (2 * Bandwidth * Bandwidth)) + 1e-3;
            (total, sumX, sumY, sumXx, sumXy) = (total + weight, sumX + weight * x, sumY + weight * y, sumXx + weight * x * x, sumXy + weight * x * y);
        }

        return (sumY * sumXx - sumX * sumXy) / (total * sumXx - sumX * sumX);
    }
}
