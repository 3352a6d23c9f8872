using GaugeActors.Gauging.Profiles;
using static GaugeActors.Gauging.Arithmetic;

namespace GaugeActors.Gauging.Model;

/// <summary>The extended Kalman filter for depth of discharge: it predicts by counting charge, and corrects by the voltage.</summary>
internal static class DepthFilter
{
    /// <summary>The standard deviation of the depth at the end of a charge: chargers stop at slightly different points.</summary>
    public const double FullStdDev = 0.001;

    // Initial standard deviations, before any measurement.
    private const double OffsetStdDev = 0.008, GainStdDev = 0.004, ResistanceStdDev = 0.2, EarlierLoadStdDev = 0.4, SurgeStdDev = 0.5;

    // A cell with more resistance than its profile tends to have less capacity: log capacity lost per unit of log resistance.
    private const double FadePerResistance = 0.06;

    // Process noise, as a standard deviation per square root of an hour, or of one capacity of throughput.
    private const double OffsetPerHour = 0.0002, DepthPerHour = 0.0002;
    private const double DepthPerCapacity = 0.001, CapacityPerCapacity = 0.003, ResistancePerCapacity = 0.1;

    // The model's voltage error stays correlated over this much net charge, or this many hours.
    private const double BiasSpan = 0.06, BiasHours = 48;

    // The model's error where the voltage curve is steep, expressed as depth.
    private const double DepthError = 0.004;

    // Its error during and after a charge, as a share of the voltage rise. Logs cover charging less, and wear changes it most.
    private const double ChargeError = 0.4;

    // Measurement noise: at rest, and its correlation time.
    private const double NoiseV = 0.003, NoiseSeconds = 100;

    // The load before the first sample is assumed to resemble that of the first minutes, within this C-rate plus a share of it.
    private const double EarlierLoadSeconds = 600, EarlierLoadRate = 0.2;

    // In the first seconds the fast lags are unknown too. That adds this multiple of the mean current to its standard deviation.
    private const double StartupRates = 3, StartupSeconds = 12;

    // A bias beyond this many standard deviations means that the state is wrong, so the variances of depth and capacity are inflated.
    private const double LargestPlausibleBias = 2.5, InflationPerHour = 0.03;

    // After this many time constants, the earlier load no longer affects a lag.
    private const double DecayedAfter = 8;

    public static void Start(Hypothesis hypothesis, CellProfile profile, double rate)
    {
        hypothesis.Set(StateVariable.Offset, 0, OffsetStdDev);
        hypothesis.Set(StateVariable.Gain, 0, GainStdDev);
        hypothesis.Set(StateVariable.LogCapacity, 0, profile.Doubt.PackCapacityShare);
        hypothesis.Set(StateVariable.LogResistance, 0, Math.Max(ResistanceStdDev, 1.5 * profile.Doubt.LoadShare));
        hypothesis.Add(StateVariable.LogCapacity, -FadePerResistance, StateVariable.LogResistance);
        hypothesis.Set(StateVariable.Bias, 0, 1);
        hypothesis.Set(StateVariable.EarlierLoad, Math.Clamp(rate / 2, -0.5, 0.5), EarlierLoadStdDev);
        hypothesis.Set(StateVariable.EarlierSurge, 0, SurgeStdDev);
    }

    /// <summary>The pack's Qmax, as a share of design capacity.</summary>
    public static double Qmax(Hypothesis hypothesis, CellProfile profile) =>
        profile.QmaxShare * Math.Exp(hypothesis[StateVariable.LogCapacity]);

    /// <summary>The prediction step: moves the depth by the counted charge, and adds process noise.</summary>
    public static void Predict(Hypothesis hypothesis, CellProfile profile, in Observation observation)
    {
        var hours = observation.Seconds / 3600;
        hypothesis[StateVariable.Depth] -= observation.Net;
        hypothesis.Add(StateVariable.Depth, -observation.Net, StateVariable.Gain);

        // A counter that stood still for an hour has shown no offset.
        if (observation.Throughput > 0 || observation.Seconds < 3600)
            hypothesis.Add(StateVariable.Depth, hours, StateVariable.Offset);
        hypothesis.Branch = CellModel.Branch(hypothesis.Branch, observation.Net - hypothesis[StateVariable.Offset] * Math.Min(hours, 1));

        var excessBias = Math.Clamp(Math.Abs(hypothesis[StateVariable.Bias]) - LargestPlausibleBias, 0, 3);
        var inflation = Square(excessBias * InflationPerHour) * Math.Min(hours, 1);
        hypothesis.Variance(StateVariable.Depth) += (Square(DepthPerHour) + Square(observation.RateDoubt)) * hours
            + Square(DepthPerCapacity) * observation.Throughput + inflation / 10;
        hypothesis.Variance(StateVariable.LogCapacity) += Square(CapacityPerCapacity) * observation.Throughput + inflation;
        hypothesis.Variance(StateVariable.LogResistance) += Square(ResistancePerCapacity) * observation.Throughput;
        hypothesis.Variance(StateVariable.Offset) +=
            Math.Min(Square(OffsetPerHour) * hours, Math.Max(0, Square(OffsetStdDev) - hypothesis.Variance(StateVariable.Offset)));

        var kept = Math.Exp(-Math.Abs(observation.Lags[Lags.Minute]) * hours / BiasSpan - hours / BiasHours);
        hypothesis.Scale(StateVariable.Bias, kept);
        hypothesis.Variance(StateVariable.Bias) += 1 - kept * kept;

        if (observation.Seconds > 0 && observation.SecondsWatched <= EarlierLoadSeconds)
        {
            // The hypothesis that the pack is exactly full has no earlier load, so its weight is left alone.
            var variance = Square(EarlierLoadRate + profile.Doubt.Tuning.EarlierLoadShare * Math.Abs(observation.MeanRate))
                * EarlierLoadSeconds / observation.Seconds;
            if (hypothesis.Variance(StateVariable.EarlierLoad) > 0)
                hypothesis.Weight *= hypothesis.Observe(StateVariable.EarlierLoad, observation.Net / hours, variance) * Math.Sqrt(variance);
        }
    }

    /// <summary>The correction step: updates a hypothesis from the voltage, and multiplies its weight by the likelihood.</summary>
    /// <returns>The voltage that the model gave, and the square of the error in standard deviations.</returns>
    public static (double ModelV, double SquaredScore) Correct(
        Hypothesis hypothesis, CellProfile profile, in Observation observation, double cellV)
    {
        const double LoadNudge = 0.05;
        var (model, qmax, resistance) = (profile.Model, Qmax(hypothesis, profile), Math.Exp(hypothesis[StateVariable.LogResistance]));
        var depth = hypothesis[StateVariable.Depth] / qmax;
        var rate = observation.Rate - hypothesis[StateVariable.Offset];
        var lags = WithEarlierLoad(observation, hypothesis);
        var circuit = model.At(depth, observation.TemperatureC, lags);
        var polarisation = resistance * circuit.PolarisationV(rate);
        var modelV = circuit.SurfaceV(hypothesis.Branch) + polarisation;

        // The slope is taken over one standard deviation of depth on each side, so that a kink in a table does not distort it.
        var reach = Math.Max(0.005, hypothesis.StdDev(StateVariable.Depth));
        var slope = (model.At(depth + reach, observation.TemperatureC, lags).Voltage(rate, hypothesis.Branch, resistance)
            - model.At(depth - reach, observation.TemperatureC, lags).Voltage(rate, hypothesis.Branch, resistance)) / (2 * reach);
        var lastingDrop = circuit.Voltage(lags[Lags.Minute], 0, resistance) - model.OpenCircuitV(depth);
        var chargeRise = lags[Lags.Count - 1] > 0 ? Math.Max(0, lastingDrop + hypothesis.Branch * circuit.HysteresisV) : 0;
        var biasV = profile.Doubt.FactorAt(observation.TemperatureC)
            * Math.Sqrt(Square(profile.Doubt.RestV) + Square(profile.Doubt.LoadShare * lastingDrop) + Square(DepthError * slope) + Square(ChargeError * chargeRise));

        Span<double> jacobian = stackalloc double[Hypothesis.Dimension];
        jacobian[(int)StateVariable.Depth] = slope / qmax;
        jacobian[(int)StateVariable.LogCapacity] = -slope * depth;
        jacobian[(int)StateVariable.LogResistance] = polarisation;
        jacobian[(int)StateVariable.Bias] = biasV;
        foreach (var earlier in (ReadOnlySpan<StateVariable>)[StateVariable.EarlierLoad, StateVariable.EarlierSurge])
        {
            if (hypothesis.Variance(earlier) == 0 || observation.SecondsWatched > DecayedAfter * Lags.Seconds[^1])
                continue;
            hypothesis[earlier] -= LoadNudge;
            var nudged = model.At(depth, observation.TemperatureC, WithEarlierLoad(observation, hypothesis));
            jacobian[(int)earlier] = (modelV - nudged.Voltage(rate, hypothesis.Branch, resistance)) / LoadNudge;
            hypothesis[earlier] += LoadNudge;
        }

        var rateStdDev = observation.RateStdDev
            + StartupRates * Math.Abs(observation.MeanRate) * Math.Exp(-observation.SecondsWatched / StartupSeconds);
        var noise = Square(NoiseV) + Square(profile.Doubt.Tuning.NoiseShare * polarisation) + Square(resistance * circuit.InstantV(-rateStdDev));
        var repeats = observation.SecondsWatched > 0 ? Math.Max(1, NoiseSeconds / Math.Max(observation.Seconds, 1e-3)) : 1;
        var (likelihood, score) = hypothesis.Observe(jacobian, cellV - modelV - biasV * hypothesis[StateVariable.Bias], noise * repeats);

        // Closely spaced readings are correlated, so together they count as one in the likelihood's noise term too.
        hypothesis.Weight *= likelihood * Math.Sqrt(noise * repeats) * Math.Pow(noise, -0.5 / repeats);
        Bound(hypothesis);
        return (modelV, score * repeats);
    }

    // The lags, including the earlier load. That is assumed to have run steadily for long enough to reach the present depth.
    private static Lags WithEarlierLoad(in Observation observation, Hypothesis hypothesis)
    {
        ReadOnlySpan<double> surgeShares = [1, 1, 1, 0.5, 0];
        var (lags, load) = (observation.Lags, hypothesis[StateVariable.EarlierLoad]);
        var drawing = load < 0
            ? 3600 * hypothesis[StateVariable.Depth] / -load
            : 3600 * (1 - hypothesis[StateVariable.Depth]) / Math.Max(load, 1e-9);
        var before = Math.Max(0, drawing - observation.SecondsWatched);
        for (var k = 0; k < Lags.Count; k++)
        {
            if (observation.SecondsWatched < DecayedAfter * Lags.Seconds[k])
            {
                var then = load * (1 - Math.Exp(-before / Lags.Seconds[k])) + surgeShares[k] * hypothesis[StateVariable.EarlierSurge];
                lags[k] += then * Math.Exp(-observation.SecondsWatched / Lags.Seconds[k]);
            }
        }

        return lags;
    }

    private static void Bound(Hypothesis hypothesis)
    {
        hypothesis[StateVariable.Depth] = Math.Clamp(hypothesis[StateVariable.Depth], 0, 2);
        hypothesis[StateVariable.Offset] = Math.Clamp(hypothesis[StateVariable.Offset], -0.05, 0.05);
        hypothesis[StateVariable.Gain] = Math.Clamp(hypothesis[StateVariable.Gain], -0.1, 0.1);
        hypothesis[StateVariable.LogCapacity] = Math.Clamp(hypothesis[StateVariable.LogCapacity], -1.5, 0.5);
        hypothesis[StateVariable.LogResistance] = Math.Clamp(hypothesis[StateVariable.LogResistance], -2, 2.5);
        hypothesis[StateVariable.EarlierLoad] = Math.Clamp(hypothesis[StateVariable.EarlierLoad], -10, 10);
        hypothesis[StateVariable.EarlierSurge] = Math.Clamp(hypothesis[StateVariable.EarlierSurge], -10, 10);
    }
}
