namespace GaugeActors.Gauging.Model;

/// <summary>What the filter estimates. Charge is a share of design capacity, and current a rate. The numbers are stored.</summary>
internal enum Unknown
{
    /// <summary>Charge missing from full.</summary>
    Depth = 0,

    /// <summary>What the current sensor shows when none flows.</summary>
    Offset = 1,

    /// <summary>True current over the sensor's, less one.</summary>
    Gain = 2,

    /// <summary>The logarithm of this pack's Qmax over its profile's.</summary>
    LogCapacity = 3,

    /// <summary>The logarithm of its resistance over its profile's.</summary>
    LogResistance = 4,

    /// <summary>The model's own slowly changing error in voltage, in standard deviations.</summary>
    Bias = 5,

    /// <summary>The current before the pack was met, whose polarisation is still fading.</summary>
    EarlierLoad = 6,

    /// <summary>How the last minute of that differed from its mean.</summary>
    EarlierSurge = 7,
}

/// <summary>One Kalman filter: a view of its numbers, which lie in an array with those of its rivals.</summary>
internal readonly ref struct Belief(Span<double> numbers)
{
    public const int Unknowns = 8;
    public const int Size = CovarianceAt + Unknowns * (Unknowns + 1) / 2;

    private const int MeanAt = 3, CovarianceAt = MeanAt + Unknowns;

    public Span<double> Numbers { get; } = numbers;

    public ref double Weight => ref Numbers[0];

    /// <summary>The index of the profile that it assumes.</summary>
    public int Profile
    {
        get => (int)Numbers[1];
        set => Numbers[1] = value;
    }

    /// <summary>The hysteresis: 0 after discharge, 1 after charge.</summary>
    public ref double Branch => ref Numbers[2];

    public ref double this[Unknown unknown] => ref Numbers[MeanAt + (int)unknown];

    public ref double Variance(Unknown unknown) => ref Covariance((int)unknown, (int)unknown);

    public double Deviation(Unknown unknown) => Math.Sqrt(Variance(unknown));

    /// <summary>Gives an unknown a new value that owes nothing to the others.</summary>
    public void Set(Unknown unknown, double value, double deviation)
    {
        Scale(unknown, 0);
        (this[unknown], Variance(unknown)) = (value, deviation * deviation);
    }

    public void Scale(Unknown unknown, double factor)
    {
        this[unknown] *= factor;
        for (var other = 0; other < Unknowns; other++)
            Covariance((int)unknown, other) *= factor;
        Variance(unknown) *= factor;
    }

    /// <summary>Adds a multiple of one unknown to another.</summary>
    public void Add(Unknown to, double factor, Unknown from)
    {
        var (i, j) = ((int)to, (int)from);
        this[to] += factor * this[from];
        Covariance(i, i) += factor * (2 * Covariance(i, j) + factor * Covariance(j, j));
        for (var other = 0; other < Unknowns; other++)
        {
            if (other != i)
                Covariance(i, other) += factor * Covariance(j, other);
        }
    }

    /// <summary>Takes in a direct measurement of one unknown, and returns its likelihood.</summary>
    public double Observe(Unknown unknown, double value, double variance)
    {
        Span<double> slopes = stackalloc double[Unknowns];
        slopes[(int)unknown] = 1;
        return Observe(slopes, value - this[unknown], variance).Likelihood;
    }

    /// <summary>Takes in a measurement. Its noise has Student's heavy tails, so that a wild one moves little.</summary>
    /// <param name="slopes">How it depends on each unknown.</param>
    /// <param name="surprise">The measurement less its prediction.</param>
    /// <param name="variance">Its noise.</param>
    public (double Likelihood, double SquaredScore) Observe(scoped ReadOnlySpan<double> slopes, double surprise, double variance)
    {
        const double Freedom = 5;
        Span<double> spread = stackalloc double[Unknowns];
        var predicted = 0.0;
        for (var i = 0; i < Unknowns; i++)
        {
            for (var j = 0; j < Unknowns; j++)
                spread[i] += Covariance(i, j) * slopes[j];
            predicted += slopes[i] * spread[i];
        }

        var score = surprise * surprise / (predicted + variance);
        var total = (predicted + variance) * Math.Max(1, (Freedom + score) / (Freedom + 4));
        for (var i = 0; i < Unknowns; i++)
        {
            Numbers[MeanAt + i] += spread[i] * surprise / total;
            for (var j = 0; j <= i; j++)
                Covariance(i, j) -= spread[i] * spread[j] / total;
        }

        var tail = 1 + score / Freedom;
        return (1 / (Math.Sqrt(predicted + variance) * tail * tail * tail), score);
    }

    /// <summary>Becomes the one belief with the mean and spread of this and another.</summary>
    public void Absorb(Belief other)
    {
        var share = other.Weight / (Weight + other.Weight);
        for (var i = 0; i < Unknowns; i++)
        {
            for (var j = 0; j <= i; j++)
            {
                var apart = (this[(Unknown)i] - other[(Unknown)i]) * (this[(Unknown)j] - other[(Unknown)j]);
                Covariance(i, j) = double.Lerp(Covariance(i, j), other.Covariance(i, j), share) + share * (1 - share) * apart;
            }
        }

        for (var at = MeanAt - 1; at < CovarianceAt; at++)
            Numbers[at] = double.Lerp(Numbers[at], other.Numbers[at], share);
        (Weight, other.Weight) = (Weight + other.Weight, 0);
    }

    // The matrix is symmetric, so only its lower triangle is kept.
    private ref double Covariance(int i, int j) => ref Numbers[CovarianceAt + (i >= j ? i * (i + 1) / 2 + j : j * (j + 1) / 2 + i)];
}
