using GaugeActors.Gauging.Model;
using GaugeActors.Gauging.Tracking;

namespace GaugeActors.Gauging.Methods;

/// <summary>What a pack teaches as it is used: its sensor's offset, its load, its resistance and its Qmax.</summary>
/// <remarks>It is given this step's own copy of the state and its beliefs, and changes them in place.</remarks>
internal sealed class ModelLearning(Cell cell, GaugeSettings settings, IReadOnlyList<CellProfile> profiles)
{
    // Fast Qmax reads the depth under load only past here, where the curve is steep; this is TI's figure.
    private const double FastDepth = 0.92;

    // A current this small and steady for this long is mostly the sensor's offset.
    private const double IdleRate = 0.0125, IdleSeconds = 20, IdleShare = 0.5;

    // Resistance this far above the profile's, as a logarithm, is wear; each unit of it beyond may have cost this much capacity.
    private const double UnwornResistance = 0.15, CapacityPerResistance = 0.2;

    public ModelState Learn(ModelState? old, ModelState model, GaugeState before, GaugeState now, in Observation seen, bool isFull, ref Findings findings)
    {
        LearnOffset(model, seen);
        if (seen.CellV is not { } cellV)
            return model;

        var best = model.Mixture.Best;
        var profile = profiles[best.Profile];
        var depth = best[Unknown.Depth] / DepthFilter.Qmax(best, profile);
        if (now.Flow == Flow.Discharging && seen.Net < 0)
        {
            model = AllowForWear(model);
            model.Load = model.Load.Update(seen, profile.Model.At(depth, seen.TemperatureC, seen.Lags), cellV, cell.EmptyVoltage);
            model.Resistance = model.Resistance.Learn(-seen.Net, depth, seen.TemperatureC, Math.Exp(best[Unknown.LogResistance]));
            model.Warming = model.Warming.Discharge(-seen.Net, seen.TemperatureC);
        }
        else if (seen.Net > 0)
        {
            (model.Load, model.Warming) = (model.Load.Pass(seen.Net), model.Warming.Charge(seen.Net));
        }

        if (isFull)
            return LearnQmax(model, new DepthReading(0, 0.003, IsFlat: false, IsFast: true), seen, ref findings);
        if (now.IsEmpty && !before.IsEmpty)
        {
            findings.AddEmpty(cell);
            var knee = Read(best, profile, seen, cellV) with { IsFast = true };
            return profile.Model.At(knee.Depth, seen.TemperatureC, seen.Lags).SurfaceDepth >= FastDepth ? LearnQmax(model, knee, seen, ref findings) : model;
        }

        if (!model.Relaxation.IsRelaxed || old?.Relaxation.IsRelaxed == true)
            return model;

        var reading = Read(best, profile, seen, cellV);
        findings.Add(FindingKind.RestReading, $"Relaxed at {cellV:F3} V a cell, which is a depth of {100 * reading.Depth:F1} ± {Math.Min(196 * reading.Doubt, 100):F1} %.");
        return LearnQmax(model, reading, seen, ref findings);
    }

    // A reading of nothing shows that there is no offset. A small one may be a real standby load, so it is believed only
    // in proportion, once for each spell; the voltage settles the rest.
    private static void LearnOffset(ModelState model, in Observation seen)
    {
        if (Math.Abs(seen.Rate) > IdleRate || Math.Abs(seen.Net) > IdleRate * seen.Seconds / 3600 + seen.Resolution)
        {
            (model.IdleSeconds, model.IdleNet) = (0, 0);
            return;
        }

        var wasBrief = model.IdleSeconds < IdleSeconds;
        (model.IdleSeconds, model.IdleNet) = (model.IdleSeconds + seen.Seconds, model.IdleNet + seen.Net);
        if (wasBrief && model.IdleSeconds >= IdleSeconds)
        {
            var (mixture, rate) = (model.Mixture, 3600 * model.IdleNet / model.IdleSeconds);
            var doubt = IdleShare * Math.Abs(rate) + 3600 * seen.Resolution / model.IdleSeconds / 2 + 1e-5;
            for (var index = 0; index < mixture.Count; index++)
                mixture[index].Observe(Unknown.Offset, rate, doubt * doubt);
        }
    }

    // Resistance shows in seconds and capacity only over hours, so the one warns the filter about the other.
    private static ModelState AllowForWear(ModelState model)
    {
        var mixture = model.Mixture;
        var least = mixture.Best[Unknown.LogResistance] - 2 * mixture.Best.Deviation(Unknown.LogResistance);
        var doubt = CapacityPerResistance * (least - UnwornResistance);
        if (doubt <= model.WearDoubt)
            return model;

        for (var index = 0; index < mixture.Count; index++)
            mixture[index].Variance(Unknown.LogCapacity) += doubt * doubt - model.WearDoubt * model.WearDoubt;
        return model with { WearDoubt = doubt };
    }

    private static DepthReading Read(Belief belief, CellProfile profile, Observation seen, double cellV)
    {
        var (model, branch, resistance) = (profile.Model, belief.Branch, Math.Exp(belief[Unknown.LogResistance]));
        var depth = Arithmetic.RisingRoot(x => cellV - model.At(x, seen.TemperatureC, seen.Lags).Voltage(seen.Rate, branch, resistance), 0, 1.05);
        var circuit = model.At(depth, seen.TemperatureC, seen.Lags);
        var steepness = model.Steepness(circuit.SurfaceDepth);
        var doubtV = double.Hypot(profile.Doubt.RestV + branch * circuit.HysteresisV / 2, 0.2 * (cellV - model.At(depth, seen.TemperatureC, default).SurfaceV(branch)));
        return new DepthReading(depth, double.Hypot(doubtV / Math.Max(steepness, 0.01), 0.003), steepness < Profiles.CellModel.FlatSteepness, IsFast: false);
    }

    private ModelState LearnQmax(ModelState model, DepthReading reading, in Observation seen, ref Findings findings)
    {
        var mixture = model.Mixture;
        var qmax = model.Learning.Qmax ?? profiles[mixture.Best.Profile].QmaxShare;
        var (learning, measured) = model.Learning.Read(reading, seen.TemperatureC, qmax, cell, settings, ref findings);
        for (var index = 0; measured is var (value, doubt) && index < mixture.Count; index++)
        {
            // A filter that is far from the measurement was too sure of itself.
            var belief = mixture[index];
            var log = Math.Log(value / profiles[belief.Profile].QmaxShare);
            if (Math.Abs(log - belief[Unknown.LogCapacity]) > 2 * double.Hypot(doubt, belief.Deviation(Unknown.LogCapacity)))
            {
                belief.Set(Unknown.LogCapacity, log, doubt);
                belief.Set(Unknown.Depth, reading.Depth * value, reading.Doubt);
                belief.Set(Unknown.Bias, 0, 1);
            }
            else
            {
                var miss = log - belief[Unknown.LogCapacity];
                belief.Variance(Unknown.LogCapacity) = Math.Max(belief.Variance(Unknown.LogCapacity), miss * miss);
                belief.Observe(Unknown.LogCapacity, log, doubt * doubt);
            }
        }

        return model with { Learning = learning };
    }
}
