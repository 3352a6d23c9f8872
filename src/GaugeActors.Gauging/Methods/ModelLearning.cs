using GaugeActors.Gauging.Model;
using GaugeActors.Gauging.Tracking;

namespace GaugeActors.Gauging.Methods;

/// <summary>Learns a pack's parameters in use: its current sensor's offset, its load, its resistance and its Qmax.</summary>
/// <remarks>It is given this step's own copy of the state and its mixture, and changes them in place.</remarks>
internal sealed class ModelLearning(Cell cell, GaugeSettings settings, IReadOnlyList<CellProfile> profiles)
{
    // Fast Qmax reads the depth under load only past here, where the curve is steep; this is TI's figure.
    private const double FastDepth = 0.92;

    // A current this small and steady for this long is mostly the sensor's offset.
    private const double IdleRate = 0.0125, IdleSeconds = 20, IdleShare = 0.5;

    // Log resistance above the first value indicates wear. Each unit beyond it adds the second to the capacity's standard deviation.
    private const double UnwornResistance = 0.15, CapacityPerResistance = 0.2;

    public ModelState Learn(
        ModelState? old, ModelState model, GaugeState before, GaugeState now, in Observation observation, bool isFull, ref Findings findings)
    {
        LearnOffset(model, observation);
        if (observation.CellV is not { } cellV)
            return model;

        var best = model.Mixture.Best;
        var profile = profiles[best.Profile];
        var depth = best[StateVariable.Depth] / DepthFilter.Qmax(best, profile);
        if (now.Flow == Flow.Discharging && observation.Net < 0)
        {
            model = AllowForWear(model);
            model.Load = model.Load.Update(observation, profile.Model.At(depth, observation.TemperatureC, observation.Lags),
                cellV, cell.EmptyVoltage);
            model.Resistance = model.Resistance.Learn(-observation.Net, depth,
                observation.TemperatureC, Math.Exp(best[StateVariable.LogResistance]));
            model.Warming = model.Warming.Discharge(-observation.Net, observation.TemperatureC);
        }
        else if (observation.Net > 0)
        {
            (model.Load, model.Warming) = (model.Load.Pass(observation.Net), model.Warming.Charge(observation.Net));
        }

        if (isFull)
        {
            var (fullDepth, stdDev) = CellDifferences.FullReading(model.Cells, 0.003);
            return LearnQmax(model, new DepthReading(fullDepth, stdDev, IsFlat: false, IsFast: true), observation, ref findings);
        }

        if (now.IsEmpty && !before.IsEmpty)
        {
            findings.AddEmpty(cell);
            var knee = Read(best, profile, observation, cellV) with { IsFast = true };
            return profile.Model.At(knee.Depth, observation.TemperatureC, observation.Lags).SurfaceDepth >= FastDepth
                ? LearnQmax(model, knee, observation, ref findings)
                : model;
        }

        if (!model.Relaxation.IsRelaxed || old?.Relaxation.IsRelaxed == true)
            return model;

        var reading = Read(best, profile, observation, cellV);
        findings.Add(FindingKind.RestReading, $"Relaxed at {cellV:F3} V a cell, which is a depth of {100 * reading.Depth:F1} ± {Math.Min(196 * reading.StdDev, 100):F1} %.");
        return LearnQmax(model, reading, observation, ref findings);
    }

    // An idle current is a measurement of the sensor's offset, used once in each idle period. It may be a real standby
    // load, so its standard deviation grows with its size. The voltage corrects any error later.
    private static void LearnOffset(ModelState model, in Observation observation)
    {
        if (Math.Abs(observation.Rate) > IdleRate
            || Math.Abs(observation.Net) > IdleRate * observation.Seconds / 3600 + observation.Resolution)
        {
            (model.IdleSeconds, model.IdleNet) = (0, 0);
            return;
        }

        var wasBrief = model.IdleSeconds < IdleSeconds;
        (model.IdleSeconds, model.IdleNet) = (model.IdleSeconds + observation.Seconds, model.IdleNet + observation.Net);
        if (wasBrief && model.IdleSeconds >= IdleSeconds)
        {
            var (mixture, rate) = (model.Mixture, 3600 * model.IdleNet / model.IdleSeconds);
            var stdDev = IdleShare * Math.Abs(rate) + 3600 * observation.Resolution / model.IdleSeconds / 2 + 1e-5;
            for (var index = 0; index < mixture.Count; index++)
                mixture[index].Observe(StateVariable.Offset, rate, stdDev * stdDev);
        }
    }

    // Resistance is observable in seconds, and capacity only over hours. So a high resistance widens the capacity's variance.
    private static ModelState AllowForWear(ModelState model)
    {
        var mixture = model.Mixture;
        var least = mixture.Best[StateVariable.LogResistance] - 2 * mixture.Best.StdDev(StateVariable.LogResistance);
        var stdDev = CapacityPerResistance * (least - UnwornResistance);
        if (stdDev <= model.WearDoubt)
            return model;

        for (var index = 0; index < mixture.Count; index++)
            mixture[index].Variance(StateVariable.LogCapacity) += stdDev * stdDev - model.WearDoubt * model.WearDoubt;
        return model with { WearDoubt = stdDev };
    }

    private static DepthReading Read(Hypothesis hypothesis, CellProfile profile, Observation observation, double cellV)
    {
        var (model, branch, resistance) = (profile.Model, hypothesis.Branch, Math.Exp(hypothesis[StateVariable.LogResistance]));
        var depth = Arithmetic.RisingRoot(
            x => cellV - model.At(x, observation.TemperatureC, observation.Lags).Voltage(observation.Rate, branch, resistance), 0, 1.05);
        var circuit = model.At(depth, observation.TemperatureC, observation.Lags);
        var steepness = model.Steepness(circuit.SurfaceDepth);
        var stdDevV = double.Hypot(profile.Doubt.RestV + branch * circuit.HysteresisV / 2,
            0.2 * (cellV - model.At(depth, observation.TemperatureC, default).SurfaceV(branch)));
        return new DepthReading(depth, double.Hypot(stdDevV / Math.Max(steepness, 0.01), 0.003), steepness < Profiles.CellModel.FlatSteepness, IsFast: false);
    }

    private ModelState LearnQmax(ModelState model, DepthReading reading, in Observation observation, ref Findings findings)
    {
        var mixture = model.Mixture;
        var qmax = model.Learning.Qmax ?? profiles[mixture.Best.Profile].QmaxShare;
        var (learning, measured) = model.Learning.Read(reading, observation.TemperatureC, qmax, cell, settings, ref findings);
        for (var index = 0; measured is var (value, stdDev) && index < mixture.Count; index++)
        {
            // A hypothesis more than two standard deviations from the measurement was overconfident, and is reset to it.
            var hypothesis = mixture[index];
            var log = Math.Log(value / profiles[hypothesis.Profile].QmaxShare);
            if (Math.Abs(log - hypothesis[StateVariable.LogCapacity])
                > 2 * double.Hypot(stdDev, hypothesis.StdDev(StateVariable.LogCapacity)))
            {
                hypothesis.Set(StateVariable.LogCapacity, log, stdDev);
                hypothesis.Set(StateVariable.Depth, reading.Depth * value, reading.StdDev);
                hypothesis.Set(StateVariable.Bias, 0, 1);
            }
            else
            {
                var miss = log - hypothesis[StateVariable.LogCapacity];
                hypothesis.Variance(StateVariable.LogCapacity) = Math.Max(hypothesis.Variance(StateVariable.LogCapacity), miss * miss);
                hypothesis.Observe(StateVariable.LogCapacity, log, stdDev * stdDev);
            }
        }

        return model with { Learning = learning };
    }
}
