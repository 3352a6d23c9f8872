namespace GaugeActors.Gauging.Profiles;

/// <summary>How far a real cell may be from its profile, as standard deviations. The gauge's margin follows from these.</summary>
/// <param name="RestV">In its voltage at rest.</param>
/// <param name="LoadShare">In its voltage under load, as a share of the drop.</param>
/// <param name="CapacityShare">In its capacity, if it is not worn, as far as the logs showed.</param>
/// <param name="ColdestC">The coldest at which the logs had a changing load. Outside this range the standard deviations grow.</param>
/// <param name="HottestC">The hottest.</param>
internal sealed record ProfileUncertainty(double RestV, double LoadShare, double CapacityShare, double ColdestC, double HottestC)
{
    // The standard deviations grow by 100 % for each this many kelvin outside the logs' range.
    private const double KelvinPerStdDev = 8;

    /// <summary>What is assumed of every kind of cell. It is not part of a profile's file.</summary>
    internal FilterTuning Tuning { get; init; } = FilterTuning.Default;

    /// <summary>The standard deviation of a pack's capacity. It is another specimen than those fitted, even if they agreed.</summary>
    internal double PackCapacityShare => Math.Max(CapacityShare, Tuning.SpecimenStdDev);

    public double FactorAt(double temperatureC) => 1 + Math.Max(0, Math.Max(ColdestC - temperatureC, temperatureC - HottestC)) / KelvinPerStdDev;
}
