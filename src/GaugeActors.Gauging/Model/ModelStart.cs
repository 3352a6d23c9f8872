using GaugeActors.Gauging.Counting;

namespace GaugeActors.Gauging.Model;

/// <summary>Makes the initial hypotheses for a pack whose depth is unknown, or known only roughly.</summary>
internal static class ModelStart
{
    private const int DepthsPerProfile = 25;

    // Packs come off chargers, so exactly full is far likelier than any other one depth.
    private const double FullWeight = 0.3;

    // The earlier estimate may be wrong, so every depth keeps some weight.
    private const double LeastWeight = 0.002;

    // The standard deviation of a capacity that another host or method learned.
    private const double InheritedCapacityStdDev = 0.04;

    /// <param name="profiles">The candidate profiles.</param>
    /// <param name="cell">Its design.</param>
    /// <param name="count">What is known already, if anything.</param>
    /// <param name="rate">The current now.</param>
    /// <param name="old">The previous mixture, whose offset, capacity and resistance are kept.</param>
    public static Mixture InitialMixture(IReadOnlyList<CellProfile> profiles, Cell cell, CountState count, double rate, Mixture? old)
    {
        var mixture = new Mixture(new double[profiles.Count * (DepthsPerProfile + 1) * Hypothesis.Size]);
        for (var index = 0; index < mixture.Count; index++)
        {
            var (which, place) = Math.DivRem(index, DepthsPerProfile + 1);
            var hypothesis = mixture[index];
            var profile = profiles[which];
            DepthFilter.Start(hypothesis, profile, rate);
            hypothesis.Profile = which;
            if (old is { } known && known.Best.Profile == which)
            {
                foreach (var variable in
                    (ReadOnlySpan<StateVariable>)[StateVariable.Offset, StateVariable.LogCapacity, StateVariable.LogResistance])
                    hypothesis.Set(variable, known.Best[variable], known.Best.StdDev(variable));
            }
            else if (count.CapacityAh != cell.CapacityAh)
            {
                hypothesis.Set(StateVariable.LogCapacity, Math.Log(count.CapacityAh / cell.CapacityAh / profile.QmaxShare),
                    InheritedCapacityStdDev);
            }

            var spacing = DepthFilter.Qmax(hypothesis, profile) / DepthsPerProfile;
            if (place == 0)
            {
                hypothesis.Set(StateVariable.Depth, 0, DepthFilter.FullStdDev);
                hypothesis.Set(StateVariable.EarlierLoad, 0, 0);
                hypothesis.Set(StateVariable.EarlierSurge, 0, 0);
                (hypothesis.Branch, hypothesis.Weight) = (1, FullWeight);
            }
            else
            {
                hypothesis.Set(StateVariable.Depth, (place - 0.5) * spacing, 0.6 * spacing);
                (hypothesis.Branch, hypothesis.Weight) = (Math.Clamp(0.5 + 20 * rate, 0, 1), (1 - FullWeight) / DepthsPerProfile);
            }

            if (count.RemainingAh is not null)
            {
                var score = (hypothesis[StateVariable.Depth] * cell.CapacityAh - count.DepthAh)
                    / double.Hypot(count.MarginAh / 2, spacing * cell.CapacityAh / 2);
                hypothesis.Weight *= LeastWeight + Math.Exp(-score * score / 2);
            }
        }

        return mixture;
    }
}
