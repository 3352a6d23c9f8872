using MathNet.Numerics.Distributions;

namespace GaugeActors.Gauging.Model;

/// <summary>
/// A Gaussian mixture: weighted Kalman filters, each a hypothesis about depth and profile. A single filter can't start on a
/// voltage curve with flat parts, or choose a profile. So many start, across all depths, and unlikely ones are pruned.
/// </summary>
internal readonly struct Mixture(double[] numbers)
{
    private const double LeastWeight = 0.00001;

    // Hypotheses closer than this many standard deviations are merged.
    private const double MergeWithin = 0.5;

    public double[] Numbers => numbers;

    public int Count => numbers.Length / Hypothesis.Size;

    public Hypothesis Best
    {
        get
        {
            var best = 0;
            for (var index = 1; index < Count; index++)
                best = this[index].Weight > this[best].Weight ? index : best;
            return this[best];
        }
    }

    public Hypothesis this[int index] => new(numbers.AsSpan(index * Hypothesis.Size, Hypothesis.Size));

    public Mixture Copy() => new([.. numbers]);

    /// <summary>The total weight of the hypotheses that assume one profile.</summary>
    public double WeightOf(int profile)
    {
        var weight = 0.0;
        for (var index = 0; index < Count; index++)
            weight += this[index].Profile == profile ? this[index].Weight : 0;
        return weight;
    }

    /// <summary>Normalises the weights, merges hypotheses that have converged, and drops those with negligible weight.</summary>
    public Mixture Prune()
    {
        var total = 0.0;
        for (var index = 0; index < Count; index++)
            total += this[index].Weight;
        for (var index = 0; index < Count; index++)
            this[index].Weight = total > 0 ? this[index].Weight / total : 1.0 / Count;

        var kept = 0;
        for (var index = 0; index < Count; index++)
        {
            var hypothesis = this[index];
            if (hypothesis.Weight < LeastWeight)
                continue;
            if (kept > 0 && AreAlike(this[kept - 1], hypothesis))
                this[kept - 1].Merge(hypothesis);
            else
                hypothesis.Numbers.CopyTo(this[kept++].Numbers);
        }

        return kept == Count ? this : new Mixture(numbers[..(kept * Hypothesis.Size)]);
    }

    /// <summary>The median depth, and the distance from it that holds 95 % of the weight.</summary>
    public (double Depth, double Margin) Depth()
    {
        if (Count == 1)
            return (this[0][StateVariable.Depth], 1.96 * this[0].StdDev(StateVariable.Depth));

        var best = Best;
        var median = Arithmetic.RisingRoot(
            this, static (mixture, depth) => mixture.WeightBelow(depth) - 0.5, -0.1, 2, near: best[StateVariable.Depth], steps: 15);
        return (median, Arithmetic.RisingRoot((Mixture: this, median),
            static (at, margin) => at.Mixture.WeightWithin(margin, at.median) - 0.95, 0, 1, near: 1.96 * best.StdDev(StateVariable.Depth)));
    }

    private double WeightWithin(double margin, double depth) => WeightBelow(depth + margin) - WeightBelow(depth - margin);

    private double WeightBelow(double depth)
    {
        var weight = 0.0;
        for (var index = 0; index < Count; index++)
            weight += this[index].Weight * Normal.CDF(this[index][StateVariable.Depth], this[index].StdDev(StateVariable.Depth), depth);
        return weight;
    }

    private static bool AreAlike(Hypothesis a, Hypothesis b)
    {
        var (first, second) = (a.StdDev(StateVariable.Depth), b.StdDev(StateVariable.Depth));
        var (narrow, wide) = (Math.Min(first, second), Math.Max(first, second));
        return a.Profile == b.Profile && wide < 1.5 * narrow
            && Math.Abs(a[StateVariable.Depth] - b[StateVariable.Depth]) < MergeWithin * narrow;
    }
}
