using GaugeActors.Gauging.Profiles;

namespace GaugeActors.Gauging.Model;

/// <summary>Plays a pack's voltage forward, to empty or to full. Depths are shares of its Qmax.</summary>
/// <param name="Model">Its profile's model.</param>
/// <param name="Cell">Its design.</param>
/// <param name="Depth">Its depth now.</param>
/// <param name="Qmax">Its Qmax, as a share of design capacity.</param>
/// <param name="TemperatureC">Its temperature now.</param>
/// <param name="Resistance">Its resistance now, against the profile's.</param>
/// <param name="Table">How that has changed with depth before.</param>
internal readonly record struct Forecast(CellModel Model, Cell Cell, double Depth, double Qmax, double TemperatureC, double Resistance, ResistanceTable Table)
{
    // A drive repeats itself, so its next hard peak comes sooner than one in a random load would, by about this much.
    private const double Regularity = 2.5;

    private const double Deepest = 1.1;

    /// <summary>How it will warm on the way to empty; by default, not at all.</summary>
    public Warming Warming { get; init; }

    /// <summary>About where it will be empty, if an earlier forecast says. This only shortens the search.</summary>
    public double? Near { get; init; }

    /// <summary>The depth at which a steady load, as a positive rate, reaches the empty voltage.</summary>
    public double EmptyDepth(double loadRate) => EmptyDepth(-loadRate, Steady(-loadRate), Near);

    /// <summary>The depth at which a load like the recent one can be expected to.</summary>
    public double EmptyDepth(LoadMemory load)
    {
        Span<double> fatalAt = stackalloc double[load.Count];
        for (var slice = 0; slice < fatalAt.Length; slice++)
        {
            var (rate, lags) = load[slice];
            fatalAt[slice] = EmptyDepth(rate, lags, slice == 0 ? Near : fatalAt[slice - 1]);
        }

        fatalAt.Sort();

        // Past each depth one more of the peaks would be the end. The pack lives on for as long as none of those comes.
        var (depth, alive, expected) = (Math.Max(Depth, fatalAt[0]), 1.0, Math.Max(Depth, fatalAt[0]));
        for (var fatal = 1; fatal < fatalAt.Length; fatal++)
        {
            if (fatalAt[fatal] <= depth)
                continue;
            var hazard = -Math.Log(1 - (double)fatal / fatalAt.Length) / (LoadMemory.SliceShare / Qmax) * Regularity;
            var survives = Math.Exp(-hazard * (fatalAt[fatal] - depth));
            (depth, alive, expected) = (fatalAt[fatal], alive * survives, expected + alive * (1 - survives) / hazard);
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

    /// <summary>Time to full on a charger that holds its present current up to the full voltage, and then that voltage.</summary>
    public double SecondsToFull(double chargeRate)
    {
        const int Steps = 24;
        var (taperRate, seconds, lags) = (Math.Min(Cell.TaperCurrentA / Cell.CapacityAh, chargeRate), 0.0, Lags.Steady(chargeRate));
        var rate = chargeRate;
        lags[Lags.Count - 1] /= 2;
        for (var step = Steps; step > 0; step--)
        {
            // The steps shorten towards full, where the current falls fastest.
            var (from, to) = (Depth * step * step / (Steps * Steps), Depth * (step - 1) * (step - 1) / (Steps * Steps));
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

    // A discharge is over before the slowest lags have filled.
    private Lags Steady(double rate) => default(Lags).After(3600 * Qmax / Math.Abs(rate), rate);
}
