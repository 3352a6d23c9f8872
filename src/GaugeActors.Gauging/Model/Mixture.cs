using MathNet.Numerics.Distributions;

namespace GaugeActors.Gauging.Model;

/// <summary>
/// Rival beliefs, each with a weight. One Kalman filter can't start on a curve that is flat in places, or doubt its
/// profile; so many start, all over the depth, and the voltage thins them out until one is left.
/// </summary>
internal readonly struct Mixture(double[] numbers)
{
    private const double LeastWeight = 0.00001;

    // Beliefs nearer than this many standard deviations are one.
    private const double MergeWithin = 0.5;

    public double[] Numbers => numbers;

    public int Count => numbers.Length / Belief.Size;

    public Belief Best
    {
        get
        {
            var best = 0;
            for (var index = 1; index < Count; index++)
                best = this[index].Weight > this[best].Weight ? index : best;
            return this[best];
        }
    }

    public Belief this[int index] => new(numbers.AsSpan(index * Belief.Size, Belief.Size));

    public Mixture Copy() => new([.. numbers]);

    /// <summary>The weight of all the beliefs in one profile.</summary>
    public double WeightOf(int profile)
    {
        var weight = 0.0;
        for (var index = 0; index < Count; index++)
            weight += this[index].Profile == profile ? this[index].Weight : 0;
        return weight;
    }

    /// <summary>Makes the weights add up to 1, merges beliefs that have met, and drops those that have lost.</summary>
    public Mixture Thin()
    {
        var total = 0.0;
        for (var index = 0; index < Count; index++)
            total += this[index].Weight;
        for (var index = 0; index < Count; index++)
            this[index].Weight = total > 0 ? this[index].Weight / total : 1.0 / Count;

        var kept = 0;
        for (var index = 0; index < Count; index++)
        {
            var belief = this[index];
            if (belief.Weight < LeastWeight)
                continue;
            if (kept > 0 && AreAlike(this[kept - 1], belief))
                this[kept - 1].Absorb(belief);
            else
                belief.Numbers.CopyTo(this[kept++].Numbers);
        }

        return kept == Count ? this : new Mixture(numbers[..(kept * Belief.Size)]);
    }

    /// <summary>The median depth, and the distance from it that holds 95 % of the weight.</summary>
    public (double Depth, double Margin) Depth()
    {
        if (Count == 1)
            return (this[0][Unknown.Depth], 1.96 * this[0].Deviation(Unknown.Depth));

        var best = Best;
        var median = Arithmetic.RisingRoot(this, static (mixture, depth) => mixture.WeightBelow(depth) - 0.5, -0.1, 2, near: best[Unknown.Depth], steps: 15);
        return (median, Arithmetic.RisingRoot((Mixture: this, median), static (at, margin) => at.Mixture.WeightWithin(margin, at.median) - 0.95, 0, 1, near: 1.96 * best.Deviation(Unknown.Depth)));
    }

    private double WeightWithin(double margin, double depth) => WeightBelow(depth + margin) - WeightBelow(depth - margin);

    private double WeightBelow(double depth)
    {
        var weight = 0.0;
        for (var index = 0; index < Count; index++)
            weight += this[index].Weight * Normal.CDF(this[index][Unknown.Depth], this[index].Deviation(Unknown.Depth), depth);
        return weight;
    }

    private static bool AreAlike(Belief a, Belief b)
    {
        var (first, second) = (a.Deviation(Unknown.Depth), b.Deviation(Unknown.Depth));
        var (narrow, wide) = (Math.Min(first, second), Math.Max(first, second));
        return a.Profile == b.Profile && wide < 1.5 * narrow && Math.Abs(a[Unknown.Depth] - b[Unknown.Depth]) < MergeWithin * narrow;
    }
}
