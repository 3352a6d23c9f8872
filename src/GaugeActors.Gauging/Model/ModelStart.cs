using GaugeActors.Gauging.Counting;

namespace GaugeActors.Gauging.Model;

/// <summary>Lays out the rival beliefs for a pack whose depth is unknown, or known only roughly.</summary>
internal static class ModelStart
{
    private const int Rivals = 25;

    // Packs come off chargers, so exactly full is far likelier than any other one depth.
    private const double FullWeight = 0.3;

    // What is known from before may be plain wrong, so every depth keeps some weight.
    private const double LeastWeight = 0.002;

    // The doubt in a capacity that was learned before, by another host or method.
    private const double InheritedCapacityDoubt = 0.04;

    /// <param name="profiles">What the cell may be.</param>
    /// <param name="cell">Its design.</param>
    /// <param name="count">What is known already, if anything.</param>
    /// <param name="rate">The current now.</param>
    /// <param name="old">Beliefs whose learning about the pack and its sensor still holds.</param>
    public static Mixture Spread(IReadOnlyList<CellProfile> profiles, Cell cell, CountState count, double rate, Mixture? old)
    {
        var mixture = new Mixture(new double[profiles.Count * (Rivals + 1) * Belief.Size]);
        for (var index = 0; index < mixture.Count; index++)
        {
            var (which, place) = Math.DivRem(index, Rivals + 1);
            var belief = mixture[index];
            var profile = profiles[which];
            DepthFilter.Start(belief, profile, rate);
            belief.Profile = which;
            if (old is { } known && known.Best.Profile == which)
            {
                foreach (var unknown in (ReadOnlySpan<Unknown>)[Unknown.Offset, Unknown.LogCapacity, Unknown.LogResistance])
                    belief.Set(unknown, known.Best[unknown], known.Best.Deviation(unknown));
            }
            else if (count.CapacityAh != cell.CapacityAh)
            {
                belief.Set(Unknown.LogCapacity, Math.Log(count.CapacityAh / cell.CapacityAh / profile.QmaxShare), InheritedCapacityDoubt);
            }

            var spacing = DepthFilter.Qmax(belief, profile) / Rivals;
            if (place == 0)
            {
                belief.Set(Unknown.Depth, 0, DepthFilter.FullDoubt);
                belief.Set(Unknown.EarlierLoad, 0, 0);
                belief.Set(Unknown.EarlierSurge, 0, 0);
                (belief.Branch, belief.Weight) = (1, FullWeight);
            }
            else
            {
                belief.Set(Unknown.Depth, (place - 0.5) * spacing, 0.6 * spacing);
                (belief.Branch, belief.Weight) = (Math.Clamp(0.5 + 20 * rate, 0, 1), (1 - FullWeight) / Rivals);
            }

            if (count.RemainingAh is not null)
            {
                var score = (belief[Unknown.Depth] * cell.CapacityAh - count.DepthAh) / double.Hypot(count.MarginAh / 2, spacing * cell.CapacityAh / 2);
                belief.Weight *= LeastWeight + Math.Exp(-score * score / 2);
            }
        }

        return mixture;
    }
}
