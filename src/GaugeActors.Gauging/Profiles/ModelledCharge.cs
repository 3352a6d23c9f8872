namespace GaugeActors.Gauging.Profiles;

/// <summary>Works out a new cell's charge curve from its circuit model, for a profile whose logs had no whole cycle.</summary>
internal static class ModelledCharge
{
    private static readonly CyclingConditions Conditions = new(ChargeRate: 0.5, LoadRate: 0.5, TemperatureC: 25);

    public static ChargeCurves Of(CellModel model, Cell cell, double qmaxShare, double fullVoltage)
    {
        const double MidDepth = 0.4;
        var (chargeRate, loadRate, temperatureC) = Conditions;
        var loaded = default(Lags).After(3600 * qmaxShare / loadRate, -loadRate);
        var emptyDepth = Arithmetic.RisingRoot(depth => cell.EmptyVoltage - model.At(depth, temperatureC, loaded).Voltage(-loadRate, 0, 1), 0.1, 1.1);

        // As in a measured cycle, the resistance is the gap between charge and discharge in mid-depth.
        var lags = default(Lags).After(1800 * qmaxShare / chargeRate, chargeRate);
        var gapV = model.At(MidDepth, temperatureC, lags).Voltage(chargeRate, 1, 1) - model.At(MidDepth, temperatureC, loaded).Voltage(-loadRate, 0, 1);
        var resistanceV = Math.Max(gapV / (chargeRate + loadRate), 0.005);

        var (depths, chargeLags) = (ChargeCurves.Depths, ChargeLags.Steady(chargeRate));
        var (volts, leastRate) = (new double[depths.Length], Math.Min(cell.TaperCurrentA / cell.CapacityAh, chargeRate) / 2);
        for (var knot = depths.Length - 1; knot >= 0; knot--)
        {
            var (depth, charge) = (depths[knot] * emptyDepth, 3600 * (depths[Math.Min(knot + 1, depths.Length - 1)] - depths[knot]) * emptyDepth * qmaxShare);
            double Voltage(double rate) => model.At(depth, temperatureC, lags.After(charge / rate, rate)).Voltage(rate, 1, 1);
            var rate = Arithmetic.RisingRoot(rate => Voltage(rate) - fullVoltage, leastRate, chargeRate);
            chargeLags = chargeLags.After(charge / rate, rate);
            volts[knot] = Voltage(rate) - resistanceV * chargeLags.EffectiveRate(rate);
            lags = lags.After(charge / rate, rate);
        }

        return new ChargeCurves([new WearStage(emptyDepth * qmaxShare, resistanceV, volts)], Conditions, SpecimenSpread.Least) { AreModelled = true };
    }
}
