using GaugeActors.Gauging.Charges;
using GaugeActors.Gauging.Model;
using static GaugeActors.Gauging.Arithmetic;

namespace GaugeActors.Gauging.Methods;

/// <summary>The model's margin on a pack's full charge, as a share of design capacity.</summary>
internal static class ModelMargin
{
    /// <summary>The standard deviations in a margin.</summary>
    public const double Deviations = 1.96;

    // A pack that has taught nothing may be worn by this much; it is less with each part of the second that it is seen to discharge.
    private const double UnknownStdDev = 0.12, TeachingDischarge = 0.6;

    // The forecast's own error in where a load will empty the pack.
    private const double ForecastStdDev = 0.01;

    // When no profile fits.
    private const double MisfitMargin = 0.2;

    public static double Of(ModelState model, ChargeTuning tuning)
    {
        var charges = model.Charges;
        var isKnown = model.Learning.Qmax is not null || charges?.IsMeasured == true;
        var variance = charges?.CapacityStdDev is { } taught
            ? Square(taught)
            : model.Mixture.Best.Variance(StateVariable.LogCapacity) + Square(ForecastStdDev)
                + (isKnown ? 0 : Square(UnknownStdDev * Math.Max(0, 1 - (charges?.Discharged ?? 0) / TeachingDischarge)));
        return Math.Max(Deviations * Math.Sqrt(variance + WearBelief.WearVariance(charges?.SecondsAway ?? 0, tuning)), model.Verdict.NoneFits ? MisfitMargin : 0);
    }
}
