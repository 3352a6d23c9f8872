using System.Runtime.Serialization;
using GaugeActors.Gauging.Profiles;
using static GaugeActors.Gauging.Arithmetic;
using static GaugeActors.Gauging.Charges.ChargeVariable;

namespace GaugeActors.Gauging.Charges;

/// <summary>A Gaussian over the <see cref="ChargeVariable"/>s that last: the state of a Kalman filter that takes one step for each visit.</summary>
[DataContract]
internal sealed record WearBelief
{
    public const int Count = (int)StartDepth;

    // A pack met for the first time is taken to be new, within this much of the design capacity.
    public const double UnknownStageStdDev = 0.15;

    // Capacity, as a share of design, that a load loses for each unit of log resistance beyond its stage's.
    public const double LossPerResistance = 0.05;

    // Standard deviations for a new pack, and their growth with each visit.
    private const double TrendStdDev = 0.004, OffsetStdDevV = 0.005, TaperStdDev = 0.1;
    private const double TrendPerVisit = 0.002, SizePerVisit = 0.004, ResistancePerVisit = 0.01, OffsetPerVisitV = 0.001, TaperPerVisit = 0.02, TiltPerVisit = 0.2;

    // A kind that was never seen to wear may shrink as a whole, or grow more resistive than is typical.
    private const double UnwornSizeStdDev = 0.05, UnwornResistancePerVisit = 0.025;

    // Each visit takes what sets a specimen apart this share of the way back to its kind. Without that, a small error that is the same at
    // every visit would in the end outweigh all that is known of the kind, and a pack that comes back a thousand times would drift.
    private const double Reversion = 0.02, UnwornReversion = 0.01;

    // An absence counts as one visit's use once it is this long. The capacity is less sure by the second for each square root of a day.
    private const double VisitHours = 6, WearPerDay = 0.004;

    [DataMember(Order = 1)]
    public double[] Mean { get; init; } = [];

    /// <summary>Row by row.</summary>
    [DataMember(Order = 2)]
    public double[] Covariance { get; init; } = [];

    /// <param name="curves">The kind of cell.</param>
    /// <param name="roughness">How much worse its curves are known than by measurement.</param>
    /// <param name="tuning">The constants.</param>
    public static WearBelief Unknown(ChargeCurves curves, double roughness, ChargeTuning tuning)
    {
        // Curves from a circuit model are too rough to show a trend, and would mistake their own error for one.
        ReadOnlySpan<double> stdDevs =
        [
            UnknownStageStdDev, curves.AreModelled ? TrendStdDev / 10 : TrendStdDev, Math.Max(curves.Spread.SizeShare, curves.ShowWear ? 0 : UnwornSizeStdDev),
            curves.Spread.ResistanceShare * roughness, OffsetStdDevV * roughness,
            TaperStdDev * roughness, tuning.TiltV * roughness,
        ];
        var belief = new WearBelief { Mean = new double[Count], Covariance = new double[Count * Count] };
        (belief.Mean[(int)Stage], belief.Mean[(int)Trend]) = (curves.Newest.Capacity, curves.AreModelled ? 0 : -TrendStdDev);
        for (var index = 0; index < Count; index++)
            belief.Covariance[index * Count + index] = Square(stdDevs[index]);
        return belief;
    }

    /// <summary>How many visits' use a time away may have held, up to one. How much it was used is not known, and the trend learns that.</summary>
    public static double Visits(double secondsAway) => Math.Min(1, secondsAway / 3600 / VisitHours);

    /// <summary>The variance that a time away adds to the capacity.</summary>
    public static double WearVariance(double secondsAway, ChargeTuning tuning) =>
        Square(tuning.WearPerVisit) * Visits(secondsAway) + Math.Min(Square(WearPerDay) * secondsAway / 86_400, Square(UnknownStageStdDev));

    /// <summary>The prediction step.</summary>
    public WearBelief After(double secondsAway, ChargeCurves curves, ChargeTuning tuning)
    {
        const int At = (int)Stage, By = (int)Trend;
        var visits = Visits(secondsAway);
        double[] mean = [.. Mean], covariance = [.. Covariance];

        // Cells recover a little after a rest, but they don't keep on growing.
        mean[By] = Math.Min(mean[By], 0);
        mean[At] += visits * mean[By];
        for (var other = 0; other < Count; other++)
            covariance[At * Count + other] += visits * covariance[By * Count + other];
        for (var other = 0; other < Count; other++)
            covariance[other * Count + At] += visits * covariance[other * Count + By];

        var (reversion, resistance) = curves.ShowWear ? (Reversion, ResistancePerVisit) : (UnwornReversion, UnwornResistancePerVisit);
        foreach (var variable in (ReadOnlySpan<ChargeVariable>)[Size, Resistance, TaperResistance, TiltV])
        {
            var (index, kept) = ((int)variable, 1 - visits * reversion);
            mean[index] *= kept;
            for (var other = 0; other < Count; other++)
            {
                covariance[index * Count + other] *= kept;
                covariance[other * Count + index] *= kept;
            }
        }

        ReadOnlySpan<double> growth = [0, curves.AreModelled ? 0 : TrendPerVisit, SizePerVisit, resistance, OffsetPerVisitV, TaperPerVisit, TiltPerVisit * tuning.TiltV];
        for (var index = 0; index < Count; index++)
            covariance[index * Count + index] += visits * Square(growth[index]);
        covariance[At * Count + At] += WearVariance(secondsAway, tuning);
        return new WearBelief { Mean = mean, Covariance = covariance };
    }

    /// <summary>The same, with the stage moved to where a discharge has measured the capacity to be.</summary>
    public WearBelief WithCapacity(double capacity, double stdDev)
    {
        const int At = (int)Stage;
        double[] mean = [.. Mean], covariance = [.. Covariance];
        mean[At] = (capacity + LossPerResistance * mean[(int)Resistance]) / Math.Exp(mean[(int)Size]);

        // The capacity is known, so a larger specimen is at a later stage.
        for (var other = 0; other < Count; other++)
            covariance[At * Count + other] = covariance[other * Count + At] = -mean[At] * Covariance[(int)Size * Count + other];
        covariance[At * Count + At] = Square(mean[At]) * Covariance[(int)Size * (Count + 1)] + Square(stdDev);
        return new WearBelief { Mean = mean, Covariance = covariance };
    }
}
