using GaugeActors.Gauging.Profiles;
using static GaugeActors.Gauging.Arithmetic;

namespace GaugeActors.Gauging.Model;

/// <summary>
/// Learns <see cref="CellDifferences"/> from each cell's voltage against the median cell's. The model's own error is
/// nearly the same for both, so it cancels. Depth shows at rest, resistance when the current changes, and capacity as charge passes.
/// </summary>
internal readonly ref struct CellComparison
{
    // The cells are compared after this share of capacity has passed, or this long. More often would add cost, and no information.
    private const double EveryThroughput = 0.02, EverySeconds = 600;

    // A reading's error stays correlated over this share of capacity, so the readings within it count as one.
    private const double ErrorSpan = 0.06;

    // A difference's noise: the sensor's, the share by which the curve's slope may be wrong, and a share of the polarisation.
    private const double NoiseV = 0.002, SlopeError = 0.15, PolarisationError = 0.02;

    // How far a cell's depth may drift from the others', as a standard deviation: while the pack is away, and in an hour.
    private const double ShiftWhileAway = 0.02, ShiftPerHour = 0.0005;

    // With a wider margin than this on the median cell's depth, the curve's slope there is not known.
    private const double WidestMargin = 0.2;

    // A cell this far outside its working range is broken or misread, and the model says nothing of it.
    private const double OutOfRangeV = 0.4;

    // A slope is taken over this much depth on each side, so that a kink in the table does not distort it.
    private const double SlopeReach = 0.02;

    private readonly CellModel _model;
    private readonly ref readonly Observation _observation;
    private readonly double _depth, _depthStdDev, _branch, _resistance, _modelV, _surfaceLead, _slope;

    private CellComparison(Hypothesis best, CellProfile profile, ref readonly Observation observation, (double Depth, double Margin) found)
    {
        var qmax = DepthFilter.Qmax(best, profile);
        _observation = ref observation;
        (_model, _depth, _depthStdDev) = (profile.Model, Math.Max(0, found.Depth) / qmax, found.Margin / 1.96 / qmax);
        (_branch, _resistance) = (best.Branch, Math.Exp(best[StateVariable.LogResistance]));
        var circuit = _model.At(_depth, observation.TemperatureC, observation.Lags);
        (_modelV, _surfaceLead) = (circuit.Voltage(observation.Rate, _branch, _resistance), circuit.SurfaceDepth - _depth);
        _slope = Slope(_depth);
    }

    /// <summary>Takes in one step. The result has a new array only if the cells were compared.</summary>
    /// <param name="known">What is known so far, if anything.</param>
    /// <param name="volts">The cells' voltages.</param>
    /// <param name="mixture">The median cell's filter.</param>
    /// <param name="profile">Its likeliest profile.</param>
    /// <param name="cell">The pack's design.</param>
    /// <param name="observation">The step, whose voltage is the median cell's.</param>
    /// <param name="isDue">The pack has just arrived, or reached full or empty.</param>
    public static CellDifferences Update(
        CellDifferences? known, CellVoltages volts, Mixture mixture, CellProfile profile, Cell cell, in Observation observation, bool isDue)
    {
        var (throughput, seconds) = ((known?.Throughput ?? 0) + observation.Throughput, (known?.Seconds ?? 0) + observation.Seconds);
        if (known is not null && !isDue && throughput < EveryThroughput && seconds < EverySeconds)
            return known with { Throughput = (float)throughput, Seconds = (float)seconds };

        var next = new CellDifferences { Numbers = known is null ? new float[cell.Series * CellDifference.Size] : [.. known.Numbers], WeakCell = known?.WeakCell };
        var comparison = new CellComparison(mixture.Best, profile, in observation, mixture.Depth());
        var isFresh = known is null || isDue;
        var repeats = isFresh ? 1 : Math.Max(1, ErrorSpan / Math.Max(throughput, EveryThroughput));
        var drift = Square(ShiftPerHour) * seconds / 3600 + (observation.SecondsWatched == 0 ? Square(ShiftWhileAway) : 0);
        for (var index = 0; index < next.Count; index++)
        {
            if (known is null)
                next[index].Start();
            next[index].Predict(throughput, drift);
            var cellV = volts.All[index];
            if (cellV < cell.EmptyVoltage - OutOfRangeV || cellV > cell.FullVoltage + OutOfRangeV)
                continue;

            // LFP's steep ends are too short for one slope to say how large a surprise is.
            var differenceV = cellV - observation.CellV!.Value;
            if (cell.Family != Chemistry.Lfp && (known is null || observation.SecondsWatched == 0))
                comparison.AllowForSurprise(next[index], differenceV);
            comparison.Correct(next[index], differenceV, repeats, isRepeat: !isFresh && throughput < EveryThroughput);
        }

        return next;
    }

    // A pack may arrive far more out of balance than most, or newly balanced. Its shift is then as uncertain as the surprise is large.
    private void AllowForSurprise(CellDifference cell, double differenceV)
    {
        var (modelV, polarisationV) = Predict(cell, cell.DepthAt(_depth));
        var (miss, variance) = (Square(differenceV - modelV), Square(_slope * cell.DepthStdDevAt(_depth)) + cell.VoltageVariance(polarisationV));
        if (-_slope >= CellModel.FlatSteepness && miss > 4 * variance)
            cell.WidenShift(miss / Square(_slope));
    }

    private void Correct(CellDifference cell, double differenceV, double repeats, bool isRepeat)
    {
        var (expected, stdDev) = (cell.DepthAt(_depth), cell.DepthStdDevAt(_depth));
        var (depth, (modelV, polarisationV)) = (expected, Predict(cell, expected));
        var noise = Square(NoiseV) + Square(SlopeError * differenceV) + Square(PolarisationError * polarisationV);

        // At rest the same reading comes again and again, and only a change is news.
        var miss = Square(differenceV - modelV);
        if (isRepeat && miss < noise)
            return;

        // Far from the prediction the curve is no straight line, so it is linearised where the cell most likely is.
        if (miss > 4 * (noise + cell.VoltageVariance(polarisationV)))
        {
            depth = LikeliestDepth(cell, differenceV, expected, stdDev, noise);
            (modelV, polarisationV) = Predict(cell, depth);
        }

        var slope = Slope(depth);
        noise += Square((slope * (1 + cell.Stretch) - _slope) * _depthStdDev);

        // On a plateau the curve's features are no larger than a sensor's offset, so the voltage says nothing of depth.
        if (-slope < CellModel.FlatSteepness || 1.96 * _depthStdDev > WidestMargin)
            cell.Observe(_depth, 0, polarisationV, differenceV - modelV, (noise + Square(slope * stdDev)) * repeats);
        else
            cell.Observe(_depth, slope, polarisationV, differenceV - modelV - slope * (expected - depth), noise * repeats);
    }

    private double LikeliestDepth(CellDifference cell, double differenceV, double expected, double stdDev, double noise)
    {
        const int Steps = 20;
        const double StdDevsPerStep = 0.2;
        var best = (Depth: expected, Cost: double.MaxValue);
        for (var step = -Steps; step <= Steps; step++)
        {
            var depth = expected + step * StdDevsPerStep * stdDev;
            var (modelV, polarisationV) = Predict(cell, depth);
            var cost = Square(step * StdDevsPerStep) + Square(differenceV - modelV) / (noise + cell.VoltageVariance(polarisationV));
            if (cost < best.Cost)
                best = (depth, cost);
        }

        return best.Depth;
    }

    private (double DifferenceV, double PolarisationV) Predict(CellDifference cell, double depth)
    {
        var circuit = _model.At(depth, _observation.TemperatureC, _observation.Lags);
        var polarisationV = _resistance * circuit.PolarisationV(_observation.Rate);
        return (circuit.SurfaceV(_branch) + (1 + cell.Resistance) * polarisationV + cell.OffsetV - _modelV, polarisationV);
    }

    private double Slope(double depth) => -_model.Steepness(depth + _surfaceLead, SlopeReach);
}
