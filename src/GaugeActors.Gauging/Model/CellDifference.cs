using static GaugeActors.Gauging.Arithmetic;

namespace GaugeActors.Gauging.Model;

/// <summary>
/// A Kalman filter of how one cell differs from the pack's median cell, as a view into the pack's array.
/// When the median cell is at depth d, this one is at d + <see cref="Shift"/> + <see cref="Stretch"/> × d.
/// </summary>
internal readonly ref struct CellDifference(Span<float> numbers)
{
    public const int Size = Dimension + Dimension * (Dimension + 1) / 2;

    private const int Dimension = 4, ShiftAt = 0, StretchAt = 1, ResistanceAt = 2, OffsetAt = 3;

    // Initial standard deviations: wide enough for a faulty cell, and a cell monitor's few millivolts of offset.
    private const double DepthStdDev = 0.06, StretchStdDev = 0.08, ResistanceStdDev = 0.4, OffsetStdDevV = 0.002;

    // A cell may be anywhere on its curve, but no further.
    private const double LargestShiftStdDev = 0.3;

    // Cells of unlike capacity are level at one depth: at full if a BMS balances them, otherwise about half-way.
    private const double LevelDepth = 0.3;

    // Process noise, as a standard deviation per square root of one capacity of throughput.
    private const double ShiftPerCapacity = 0.004, StretchPerCapacity = 0.003, ResistancePerCapacity = 0.05;

    // Beyond this many standard deviations a reading counts for less and less, so that one bad read moves little.
    private const double OutlierScore = 3;

    private readonly Span<float> _numbers = numbers;

    /// <summary>Its depth when the median cell is full.</summary>
    public double Shift => _numbers[ShiftAt];

    /// <summary>The median cell's capacity over its own, less one.</summary>
    public double Stretch => _numbers[StretchAt];

    /// <summary>Its resistance over the median cell's, less one.</summary>
    public double Resistance => _numbers[ResistanceAt];

    /// <summary>Its voltage sensor's offset.</summary>
    public double OffsetV => _numbers[OffsetAt];

    /// <summary>The share of the median cell's capacity that it lacks.</summary>
    public double LostShare => Stretch / (1 + Stretch);

    public double LostShareStdDev => Math.Sqrt(Math.Max(0, Covariance(StretchAt, StretchAt))) / Square(1 + Stretch);

    public double DepthAt(double medianDepth) => Shift + (1 + Stretch) * medianDepth;

    /// <summary>The median cell's depth when this one is at a depth.</summary>
    public double MedianDepthAt(double depth) => (depth - Shift) / (1 + Stretch);

    public double DepthStdDevAt(double medianDepth) => Math.Sqrt(Math.Max(1e-8,
        Covariance(ShiftAt, ShiftAt) + medianDepth * (2 * Covariance(StretchAt, ShiftAt) + medianDepth * Covariance(StretchAt, StretchAt))));

    /// <summary>The variance of its voltage that comes from its resistance and its sensor.</summary>
    public double VoltageVariance(double polarisationV) => Covariance(ResistanceAt, ResistanceAt) * Square(polarisationV) + Covariance(OffsetAt, OffsetAt);

    public void Start()
    {
        Covariance(ShiftAt, ShiftAt) = (float)(Square(DepthStdDev) + Square(LevelDepth * StretchStdDev));
        Covariance(StretchAt, ShiftAt) = (float)(-LevelDepth * Square(StretchStdDev));
        Covariance(StretchAt, StretchAt) = (float)Square(StretchStdDev);
        Covariance(ResistanceAt, ResistanceAt) = (float)Square(ResistanceStdDev);
        Covariance(OffsetAt, OffsetAt) = (float)Square(OffsetStdDevV);
    }

    /// <summary>Adds process noise, up to the initial variances.</summary>
    public void Predict(double throughput, double shiftVariance)
    {
        Widen(ShiftAt, Square(ShiftPerCapacity) * throughput + shiftVariance, DepthStdDev);
        Widen(StretchAt, Square(StretchPerCapacity) * throughput, StretchStdDev);
        Widen(ResistanceAt, Square(ResistancePerCapacity) * throughput, ResistanceStdDev);
    }

    public void WidenShift(double variance) => Widen(ShiftAt, variance, LargestShiftStdDev);

    /// <summary>The Kalman update for one voltage.</summary>
    /// <param name="medianDepth">The median cell's depth.</param>
    /// <param name="slope">The voltage's derivative by this cell's depth.</param>
    /// <param name="polarisationV">Its derivative by this cell's resistance.</param>
    /// <param name="innovation">The voltage less its prediction.</param>
    /// <param name="variance">The variance of its noise.</param>
    public void Observe(double medianDepth, double slope, double polarisationV, double innovation, double variance)
    {
        ReadOnlySpan<double> jacobian = [slope, slope * medianDepth, polarisationV, 1];
        Span<double> cross = [0, 0, 0, 0];
        var total = variance;
        for (var i = 0; i < Dimension; i++)
        {
            for (var j = 0; j < Dimension; j++)
                cross[i] += Covariance(i, j) * jacobian[j];
            total += jacobian[i] * cross[i];
        }

        var inverse = 1 / Math.Max(total, Square(innovation / OutlierScore));
        for (var i = 0; i < Dimension; i++)
        {
            _numbers[i] += (float)(cross[i] * innovation * inverse);
            for (var j = 0; j <= i; j++)
                Covariance(i, j) -= (float)(cross[i] * cross[j] * inverse);
        }

        _numbers[ShiftAt] = Math.Clamp(_numbers[ShiftAt], -1, 1);
        _numbers[StretchAt] = Math.Clamp(_numbers[StretchAt], -0.5f, 3);
        _numbers[ResistanceAt] = Math.Clamp(_numbers[ResistanceAt], -0.8f, 10);
    }

    private void Widen(int at, double variance, double largestStdDev) =>
        Covariance(at, at) += (float)Math.Clamp(Square(largestStdDev) - Covariance(at, at), 0, variance);

    // The matrix is symmetric, so only its lower triangle is kept.
    private ref float Covariance(int i, int j) => ref _numbers[Dimension + (i >= j ? i * (i + 1) / 2 + j : j * (j + 1) / 2 + i)];
}
