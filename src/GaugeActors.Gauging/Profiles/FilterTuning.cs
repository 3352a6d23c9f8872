namespace GaugeActors.Gauging.Profiles;

/// <summary>The filter's constants that are chosen on real cells. The benchmark's <c>margins</c> chooses them, and tests the choice.</summary>
/// <param name="SpecimenStdDev">The least standard deviation of a pack's capacity about the fitted cell's, as a share.</param>
/// <param name="NoiseShare">The noise in one reading of voltage, as a share of the polarisation.</param>
/// <param name="EarlierLoadShare">How far the load before the first sample is from that of the first minutes, as a share.</param>
internal sealed record FilterTuning(double SpecimenStdDev, double NoiseShare, double EarlierLoadShare)
{
    public static FilterTuning Default { get; } = new(0.022, 0.1, 0.2);
}
