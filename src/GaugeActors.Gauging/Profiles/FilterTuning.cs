namespace GaugeActors.Gauging.Profiles;

/// <summary>The filter's constants that are chosen on real cells. The benchmark's <c>margins</c> chooses them, and tests the choice.</summary>
/// <param name="SpecimenStdDev">How far the capacity of any pack is from that of the fitted cell, as a share.</param>
/// <param name="NoiseShare">The noise in one reading of voltage, as a share of the polarisation.</param>
/// <param name="EarlierLoadShare">How far the load before the first sample is from that of the first minutes, as a share.</param>
internal sealed record FilterTuning(double SpecimenStdDev, double NoiseShare, double EarlierLoadShare)
{
    public static FilterTuning Default { get; } = new(0.015, 0.15, 0.2);
}
