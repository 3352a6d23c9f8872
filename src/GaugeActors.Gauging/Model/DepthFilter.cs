using GaugeActors.Gauging.Profiles;
using static GaugeActors.Gauging.Arithmetic;

namespace GaugeActors.Gauging.Model;

/// <summary>The extended Kalman filter that counts charge and corrects it by voltage. Doubts are standard deviations.</summary>
internal static class DepthFilter
{
    /// <summary>The doubt in the depth at the end of a charge: chargers stop at slightly different points.</summary>
    public const double FullDoubt = 0.001;

    // What is assumed of a sensor and a pack before they are seen.
    private const double OffsetDoubt = 0.008, GainDoubt = 0.004, ResistanceDoubt = 0.2, EarlierLoadDoubt = 0.4, SurgeDoubt = 0.5;

    // A cell with more resistance than its profile tends to have less capacity, by about this much for each.
    private const double FadePerResistance = 0.06;

    // How much each wanders: for the root of an hour, or of a capacity's worth of throughput.
    private const double OffsetPerHour = 0.0002, DepthPerHour = 0.0002;
    private const double DepthPerCapacity = 0.001, CapacityPerCapacity = 0.003, ResistancePerCapacity = 0.1;

    // The model's error is much the same over this much net charge, or this many hours.
    private const double BiasSpan = 0.06, BiasHours = 48;

    // Its error where the curve is steep, as depth.
    private const double DepthError = 0.004;

    // Its error in and after a charge, as a share of the rise. Logs say less of charging, and wear changes it most.
    private const double ChargeError = 0.4;

    // Its error from moment to moment, at rest and as a share of the polarisation, which lasts about so long.
    private const double NoiseV = 0.003, NoiseShare = 0.2, NoiseSeconds = 100;

    // The load before a pack was met is taken to be like that of its first minutes, within this rate and this share.
    private const double LikeSeconds = 600, LikeRate = 0.2, LikeShare = 0.5;

    // For the first seconds the quick lags are unknown too: it is as if the current were this many times its mean in doubt.
    private const double BlindRates = 3, BlindSeconds = 12;

    // A bias past this is more than the model's error: the pack is not as believed, so depth and capacity are set free.
    private const double StrainedBias = 2.5, FreedPerHour = 0.03;

    // After this many time constants, a lag has forgotten the earlier load.
    private const double Faded = 8;

    public static void Start(Belief belief, CellProfile profile, double rate)
    {
        belief.Set(Unknown.Offset, 0, OffsetDoubt);
        belief.Set(Unknown.Gain, 0, GainDoubt);
        belief.Set(Unknown.LogCapacity, 0, profile.Doubt.CapacityShare);
        belief.Set(Unknown.LogResistance, 0, Math.Max(ResistanceDoubt, 1.5 * profile.Doubt.LoadShare));
        belief.Add(Unknown.LogCapacity, -FadePerResistance, Unknown.LogResistance);
        belief.Set(Unknown.Bias, 0, 1);
        belief.Set(Unknown.EarlierLoad, Math.Clamp(rate / 2, -0.5, 0.5), EarlierLoadDoubt);
        belief.Set(Unknown.EarlierSurge, 0, SurgeDoubt);
    }

    /// <summary>The pack's Qmax, as a share of design capacity.</summary>
    public static double Qmax(Belief belief, CellProfile profile) => profile.QmaxShare * Math.Exp(belief[Unknown.LogCapacity]);

    public static void Count(Belief belief, in Observation seen)
    {
        var hours = seen.Seconds / 3600;
        belief[Unknown.Depth] -= seen.Net;
        belief.Add(Unknown.Depth, -seen.Net, Unknown.Gain);

        // A counter that stood still for an hour has shown no offset.
        if (seen.Throughput > 0 || seen.Seconds < 3600)
            belief.Add(Unknown.Depth, hours, Unknown.Offset);
        belief.Branch = CellModel.Branch(belief.Branch, seen.Net - belief[Unknown.Offset] * Math.Min(hours, 1));

        var strain = Math.Clamp(Math.Abs(belief[Unknown.Bias]) - StrainedBias, 0, 3);
        var freed = Square(strain * FreedPerHour) * Math.Min(hours, 1);
        belief.Variance(Unknown.Depth) += Square(DepthPerHour) * hours + Square(DepthPerCapacity) * seen.Throughput + freed / 10;
        belief.Variance(Unknown.LogCapacity) += Square(CapacityPerCapacity) * seen.Throughput + freed;
        belief.Variance(Unknown.LogResistance) += Square(ResistancePerCapacity) * seen.Throughput;
        belief.Variance(Unknown.Offset) += Math.Min(Square(OffsetPerHour) * hours, Math.Max(0, Square(OffsetDoubt) - belief.Variance(Unknown.Offset)));

        var kept = Math.Exp(-Math.Abs(seen.Lags[Lags.Minute]) * hours / BiasSpan - hours / BiasHours);
        belief.Scale(Unknown.Bias, kept);
        belief.Variance(Unknown.Bias) += 1 - kept * kept;

        if (seen.Seconds > 0 && seen.SecondsWatched <= LikeSeconds)
        {
            // A belief in exactly full has had no earlier load, and is not weighed by this.
            var variance = Square(LikeRate + LikeShare * Math.Abs(seen.MeanRate)) * LikeSeconds / seen.Seconds;
            if (belief.Variance(Unknown.EarlierLoad) > 0)
                belief.Weight *= belief.Observe(Unknown.EarlierLoad, seen.Net / hours, variance) * Math.Sqrt(variance);
        }
    }

    /// <summary>Corrects a belief by the voltage, and weighs it by how well it foresaw that.</summary>
    /// <returns>The voltage that the model gave, and the square of the error in standard deviations.</returns>
    public static (double ModelV, double SquaredScore) Correct(Belief belief, CellProfile profile, in Observation seen, double cellV)
    {
        const double LoadNudge = 0.05;
        var (model, qmax, resistance) = (profile.Model, Qmax(belief, profile), Math.Exp(belief[Unknown.LogResistance]));
        var depth = belief[Unknown.Depth] / qmax;
        var rate = seen.Rate - belief[Unknown.Offset];
        var lags = WithEarlierLoad(seen, belief);
        var circuit = model.At(depth, seen.TemperatureC, lags);
        var polarisation = resistance * circuit.PolarisationV(rate);
        var modelV = circuit.SurfaceV(belief.Branch) + polarisation;

        // The slope is taken across the belief's own width, so that a kink in a table does not mislead it.
        var reach = Math.Max(0.005, belief.Deviation(Unknown.Depth));
        var slope = (model.At(depth + reach, seen.TemperatureC, lags).Voltage(rate, belief.Branch, resistance)
            - model.At(depth - reach, seen.TemperatureC, lags).Voltage(rate, belief.Branch, resistance)) / (2 * reach);
        var lastingDrop = circuit.Voltage(lags[Lags.Minute], 0, resistance) - model.OpenCircuitV(depth);
        var chargeRise = lags[Lags.Count - 1] > 0 ? Math.Max(0, lastingDrop + belief.Branch * circuit.HysteresisV) : 0;
        var biasV = profile.Doubt.FactorAt(seen.TemperatureC)
            * Math.Sqrt(Square(profile.Doubt.RestV) + Square(profile.Doubt.LoadShare * lastingDrop) + Square(DepthError * slope) + Square(ChargeError * chargeRise));

        Span<double> slopes = stackalloc double[Belief.Unknowns];
        slopes[(int)Unknown.Depth] = slope / qmax;
        slopes[(int)Unknown.LogCapacity] = -slope * depth;
        slopes[(int)Unknown.LogResistance] = polarisation;
        slopes[(int)Unknown.Bias] = biasV;
        foreach (var earlier in (ReadOnlySpan<Unknown>)[Unknown.EarlierLoad, Unknown.EarlierSurge])
        {
            if (belief.Variance(earlier) == 0 || seen.SecondsWatched > Faded * Lags.Seconds[^1])
                continue;
            belief[earlier] -= LoadNudge;
            slopes[(int)earlier] = (modelV - model.At(depth, seen.TemperatureC, WithEarlierLoad(seen, belief)).Voltage(rate, belief.Branch, resistance)) / LoadNudge;
            belief[earlier] += LoadNudge;
        }

        var rateDoubt = seen.RateDoubt + BlindRates * Math.Abs(seen.MeanRate) * Math.Exp(-seen.SecondsWatched / BlindSeconds);
        var noise = Square(NoiseV) + Square(NoiseShare * polarisation) + Square(resistance * circuit.InstantV(-rateDoubt));
        var repeats = seen.SecondsWatched > 0 ? Math.Max(1, NoiseSeconds / Math.Max(seen.Seconds, 1e-3)) : 1;
        var (likelihood, score) = belief.Observe(slopes, cellV - modelV - biasV * belief[Unknown.Bias], noise * repeats);

        // Readings that repeat one another share one reading's say in which noise is likelier, too.
        belief.Weight *= likelihood * Math.Sqrt(noise * repeats) * Math.Pow(noise, -0.5 / repeats);
        Bound(belief);
        return (modelV, score * repeats);
    }

    // The lags as they would be had the earlier load drawn the depth at a steady rate.
    private static Lags WithEarlierLoad(in Observation seen, Belief belief)
    {
        ReadOnlySpan<double> surgeShares = [1, 1, 1, 0.5, 0];
        var (lags, load) = (seen.Lags, belief[Unknown.EarlierLoad]);
        var drawing = load < 0 ? 3600 * belief[Unknown.Depth] / -load : 3600 * (1 - belief[Unknown.Depth]) / Math.Max(load, 1e-9);
        var before = Math.Max(0, drawing - seen.SecondsWatched);
        for (var k = 0; k < Lags.Count; k++)
        {
            if (seen.SecondsWatched < Faded * Lags.Seconds[k])
            {
                var then = load * (1 - Math.Exp(-before / Lags.Seconds[k])) + surgeShares[k] * belief[Unknown.EarlierSurge];
                lags[k] += then * Math.Exp(-seen.SecondsWatched / Lags.Seconds[k]);
            }
        }

        return lags;
    }

    private static void Bound(Belief belief)
    {
        belief[Unknown.Depth] = Math.Clamp(belief[Unknown.Depth], 0, 2);
        belief[Unknown.Offset] = Math.Clamp(belief[Unknown.Offset], -0.05, 0.05);
        belief[Unknown.Gain] = Math.Clamp(belief[Unknown.Gain], -0.1, 0.1);
        belief[Unknown.LogCapacity] = Math.Clamp(belief[Unknown.LogCapacity], -1.5, 0.5);
        belief[Unknown.LogResistance] = Math.Clamp(belief[Unknown.LogResistance], -2, 2.5);
        belief[Unknown.EarlierLoad] = Math.Clamp(belief[Unknown.EarlierLoad], -10, 10);
        belief[Unknown.EarlierSurge] = Math.Clamp(belief[Unknown.EarlierSurge], -10, 10);
    }
}
