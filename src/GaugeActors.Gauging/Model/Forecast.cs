using GaugeActors.Gauging.Profiles;

namespace GaugeActors.Gauging.Model;

/// <summary>Simulates a pack's voltage ahead, to empty or to full. Depths are shares of its Qmax.</summary>
/// <param name="Model">Its profile's model.</param>
/// <param name="Cell">Its design.</param>
/// <param name="Depth">Its depth now.</param>
/// <param name="Qmax">Its Qmax, as a share of design capacity.</param>
/// <param name="TemperatureC">Its temperature now.</param>
/// <param name="Resistance">Its resistance now, against the profile's.</param>
/// <param name="Table">How that has changed with depth before.</param>
internal readonly record struct Forecast(CellModel Model, Cell Cell, double Depth, double Qmax, double TemperatureC, double Resistance, ResistanceTable Table)
{
    // Real loads are periodic, so the next high peak comes sooner than in a random load, by about this factor.
    private const double Regularity = 1.5;

    private const double Deepest = 1.1;

    /// <summary>How it will warm on the way to empty; by default, not at all.</summary>
    public Warming Warming { get; init; }

    /// <summary>About where it will be empty, if an earlier forecast says. This only shortens the search.</summary>
    public double? Near { get; init; }

    /// <summary>The depth at which a steady load, as a positive rate, reaches the empty voltage.</summary>
    public double EmptyDepth(double loadRate) => EmptyDepth(-loadRate, Steady(-loadRate), Near);

    /// <summary>The expected depth at which a load like the recent one reaches the empty voltage.</summary>
    public double EmptyDepth(LoadMemory load)
    {
        Span<double> emptyDepths = stackalloc double[load.Count];
        for (var slice = 0; slice < emptyDepths.Length; slice++)
        {
            var (rate, lags) = load[slice];
            emptyDepths[slice] = EmptyDepth(rate, lags, slice == 0 ? Near : emptyDepths[slice - 1]);
        }

        emptyDepths.Sort();

        // Past each of these depths, one more of the recent peaks would reach the empty voltage. The
        // result is the mean depth of the first such peak.
        var (depth, survival, expected) = (Math.Max(Depth, emptyDepths[0]), 1.0, Math.Max(Depth, emptyDepths[0]));
        for (var peaks = 1; peaks < emptyDepths.Length; peaks++)
        {
            if (emptyDepths[peaks] <= depth)
                continue;
            var hazard = -Math.Log(1 - (double)peaks / emptyDepths.Length) / (LoadMemory.SliceShare / Qmax) * Regularity;
            var survives = Math.Exp(-hazard * (emptyDepths[peaks] - depth));
            (depth, survival, expected) = (emptyDepths[peaks], survival * survives, expected + survival * (1 - survives) / hazard);
        }

        return expected;
    }

    /// <summary>The mean voltage of a cell from now to a depth, at a steady load.</summary>
    public double MeanVoltage(double loadRate, double toDepth)
    {
        const int Steps = 8;
        var (lags, sum) = (Steady(-loadRate), 0.0);
        for (var step = 0; step < Steps; step++)
            sum += Math.Max(Cell.EmptyVoltage, Voltage(double.Lerp(Depth, toDepth, (step + 0.5) / Steps), -loadRate, lags));
        return sum / Steps;
    }

    /// <summary>Time to a depth on a charger that holds its present current up to the full voltage, and then that voltage.</summary>
    public double SecondsToCharge(double chargeRate, double toDepth)
    {
        const int Steps = 24;
        var (taperRate, seconds, lags) = (Math.Min(Cell.TaperCurrentA / Cell.CapacityAh, chargeRate), 0.0, Lags.Steady(chargeRate));
        var rate = chargeRate;
        lags[Lags.Count - 1] /= 2;
        for (var step = Steps; step > 0; step--)
        {
            // The steps shorten towards full, where the current falls fastest.
            var (from, to) = (double.Lerp(toDepth, Depth, (double)step * step / (Steps * Steps)), double.Lerp(toDepth, Depth, (step - 1.0) * (step - 1) / (Steps * Steps)));
            var charge = 3600 * (from - to) * Qmax;
            rate = Excess((from + to) / 2, charge, lags, chargeRate) <= 0 ? chargeRate : Arithmetic.RisingRoot(
                (Forecast: this, Depth: (from + to) / 2, charge, lags), static (at, rate) => at.Forecast.Excess(at.Depth, at.charge, at.lags, rate), taperRate, chargeRate, near: rate, steps: 8);
            (seconds, lags) = (seconds + charge / rate, lags.After(charge / rate, rate));
        }

        return seconds;
    }

    // How far above the full voltage a step of charge at this rate would end.
    private double Excess(double depth, double charge, in Lags lags, double rate) =>
        Model.At(depth, TemperatureC, lags.After(charge / rate, rate)).Voltage(rate, 1, Resistance) - Cell.FullVoltage;

    private double EmptyDepth(double rate, Lags lags, double? near) =>
        Arithmetic.RisingRoot((Forecast: this, rate, lags), static (at, depth) => at.Forecast.Cell.EmptyVoltage - at.Forecast.Voltage(depth, at.rate, at.lags), 0, Deepest, near);

    private double Voltage(double depth, double rate, in Lags lags) =>
        Model.At(depth, Warming.After(TemperatureC, (depth - Depth) * Qmax), lags).Voltage(rate, 0, Resistance * Table.Shape(depth, Depth, TemperatureC));

    // A discharge ends before the slowest lags reach their steady state.
    private Lags Steady(double rate) => default(Lags).After(3600 * Qmax / Math.Abs(rate), rate);
}
