using static System.FormattableString;

namespace GaugeActors.Gauging.Fitting;

/// <summary>A fitted row: its depth as a share of Qmax, and its voltage less the model's.</summary>
internal readonly record struct Residual(int Log, Point Point, double Depth, double ErrorV)
{
    public static double MeanError(List<Residual> rows) => rows.Sum(row => Math.Abs(row.ErrorV) * row.Point.Weight) / rows.Sum(row => row.Point.Weight);
}

/// <summary>Which depths, loads and temperatures a set of logs covers, and which test would add most.</summary>
internal sealed class Coverage(List<Residual> rows, Cell cell, double deepestShare)
{
    // Up to this rate the voltage is near enough open-circuit; a step of this rate shows the resistance.
    public const double SlowRate = 0.12;
    private const double StepRate = 0.2;
    private const int DepthBins = 10;

    // The coldest and hottest 1/20 of the current steps are ignored, since even a steady discharge has a step at each end.
    private const int TrimOneIn = 20;

    // The temperatures that most packs meet, and how near a log must come to count for one.
    private static readonly double[] UsualC = [25, 10, 0, 40, -10];
    private const double NearKelvin = 6;

    public double ColdestC { get; } = rows.Min(row => row.Point.TemperatureC);

    public double HottestC { get; } = rows.Max(row => row.Point.TemperatureC);

    /// <summary>
    /// The range of temperature with current steps, which identify the resistances; the whole range if there were no steps.
    /// </summary>
    public (double ColdestC, double HottestC) SteppedRange => rows.Where(IsStep).Select(row => row.Point.TemperatureC).Order().ToList() is { Count: > 0 } steps
        ? (steps[steps.Count / TrimOneIn], steps[^(1 + steps.Count / TrimOneIn)])
        : (ColdestC, HottestC);

    public bool ReachesEmpty => rows.Any(row => IsAtEmpty(row.Point, cell));

    public bool HasSlowDischarge => Spans(row => Math.Abs(row.Point.Lags[3]) <= SlowRate && row.Point.Rate is <= 0 and >= -SlowRate);

    public bool HasChangingLoad => Spans(IsStep);

    public static bool IsAtEmpty(Point point, Cell cell) => point.CellV <= cell.EmptyVoltage + 0.15;

    public string Describe()
    {
        var (mostOut, mostIn) = (-rows.Min(row => row.Point.Rate), Math.Max(0, rows.Max(row => row.Point.Rate)));
        var deepestAh = deepestShare * cell.CapacityAh;
        return Figures.Text(
            $"{Math.Round(ColdestC) + 0.0} to {Math.Round(HottestC) + 0.0} °C; full to {deepestAh:F2} Ah; up to {mostOut * cell.CapacityAh:G3} A out and {mostIn * cell.CapacityAh:G3} A in");
    }

    public string Advise()
    {
        if (!ReachesEmpty)
            return Invariant($"A discharge from full right down to {cell.EmptyVoltage} V: the end of the curve is a guess.");
        if (!HasChangingLoad)
            return "A discharge from full to empty with a changing load, such as a drive or pulses: the resistances are a guess.";
        if (!HasSlowDischarge)
            return "A slow discharge, at C/20, from full to empty: it fixes the open-circuit voltage.";
        foreach (var celsius in UsualC.Where(usual => !Spans(row => IsStep(row) && Math.Abs(row.Point.TemperatureC - usual) <= NearKelvin, least: 4)))
            return Invariant($"A discharge with a changing load at about {celsius} °C, if your packs are used there.");
        return Spans(row => row.Point.Lags[3] > 0.02)
            ? "None stands out. More logs of your own load will still help."
            : "A charge from empty to full, with a few long rests: it fixes the hysteresis and the time to full.";
    }

    private static bool IsStep(Residual row) => Math.Abs(row.Point.Rate - row.Point.Lags[2]) >= StepRate;

    private bool Spans(Func<Residual, bool> counts, int least = 6) =>
        rows.Where(counts).Select(row => Math.Clamp((int)(row.Depth * DepthBins), 0, DepthBins - 1)).Distinct().Count() >= least;
}
