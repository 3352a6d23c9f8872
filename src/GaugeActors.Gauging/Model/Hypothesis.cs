namespace GaugeActors.Gauging.Model;

/// <summary>The Kalman filter's state vector. Charge is a share of design capacity, and current a C-rate. The numbers are stored.</summary>
internal enum StateVariable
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

    /// <summary>The mean current before the first sample, whose polarisation is still decaying.</summary>
    EarlierLoad = 6,

    /// <summary>How the current in the last minute before the first sample differed from that mean.</summary>
    EarlierSurge = 7,
}

/// <summary>One Kalman filter of a <see cref="Mixture"/>: its weight, mean and covariance, as a view into the mixture's array.</summary>
internal readonly ref struct Hypothesis(Span<double> numbers)
{
    public const int Dimension = 8;
    public const int Size = CovarianceAt + Dimension * (Dimension + 1) / 2;

    private const int MeanAt = 3, CovarianceAt = MeanAt + Dimension;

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

    public ref double this[StateVariable variable] => ref Numbers[MeanAt + (int)variable];

    public ref double Variance(StateVariable variable) => ref Covariance((int)variable, (int)variable);

    public double StdDev(StateVariable variable) => Math.Sqrt(Variance(variable));

    /// <summary>Resets a state variable to a value and a standard deviation, uncorrelated with the others.</summary>
    public void Set(StateVariable variable, double value, double stdDev)
    {
        Scale(variable, 0);
        (this[variable], Variance(variable)) = (value, stdDev * stdDev);
    }

    public void Scale(StateVariable variable, double factor)
    {
        this[variable] *= factor;
        for (var other = 0; other < Dimension; other++)
            Covariance((int)variable, other) *= factor;
        Variance(variable) *= factor;
    }

    /// <summary>Adds a multiple of one state variable to another, and updates the covariance to match.</summary>
    public void Add(StateVariable to, double factor, StateVariable from)
    {
        var (i, j) = ((int)to, (int)from);
        this[to] += factor * this[from];
        Covariance(i, i) += factor * (2 * Covariance(i, j) + factor * Covariance(j, j));
        for (var other = 0; other < Dimension; other++)
        {
            if (other != i)
                Covariance(i, other) += factor * Covariance(j, other);
        }
    }

    /// <summary>The Kalman update for a direct measurement of one state variable. Returns the measurement's likelihood.</summary>
    public double Observe(StateVariable variable, double value, double variance)
    {
        Span<double> jacobian = stackalloc double[Dimension];
        jacobian[(int)variable] = 1;
        return Observe(jacobian, value - this[variable], variance).Likelihood;
    }

    /// <summary>The Kalman update for one measurement. The noise is Student's t, so an outlier moves the state little.</summary>
    /// <param name="jacobian">The measurement's Jacobian: its derivative by each state variable.</param>
    /// <param name="innovation">The measurement less its prediction.</param>
    /// <param name="variance">The variance of the measurement's noise.</param>
    public (double Likelihood, double SquaredScore) Observe(scoped ReadOnlySpan<double> jacobian, double innovation, double variance)
    {
        const double DegreesOfFreedom = 5;
        Span<double> crossCovariance = stackalloc double[Dimension];
        var predicted = 0.0;
        for (var i = 0; i < Dimension; i++)
        {
            for (var j = 0; j < Dimension; j++)
                crossCovariance[i] += Covariance(i, j) * jacobian[j];
            predicted += jacobian[i] * crossCovariance[i];
        }

        var score = innovation * innovation / (predicted + variance);
        var total = (predicted + variance) * Math.Max(1, (DegreesOfFreedom + score) / (DegreesOfFreedom + 4));
        for (var i = 0; i < Dimension; i++)
        {
            Numbers[MeanAt + i] += crossCovariance[i] * innovation / total;
            for (var j = 0; j <= i; j++)
                Covariance(i, j) -= crossCovariance[i] * crossCovariance[j] / total;
        }

        var tail = 1 + score / DegreesOfFreedom;
        return (1 / (Math.Sqrt(predicted + variance) * tail * tail * tail), score);
    }

    /// <summary>Merges another hypothesis into this one, keeping the mean and covariance of the two together.</summary>
    public void Merge(Hypothesis other)
    {
        var share = other.Weight / (Weight + other.Weight);
        for (var i = 0; i < Dimension; i++)
        {
            for (var j = 0; j <= i; j++)
            {
                var apart = (this[(StateVariable)i] - other[(StateVariable)i]) * (this[(StateVariable)j] - other[(StateVariable)j]);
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
