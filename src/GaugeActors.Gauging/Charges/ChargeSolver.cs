using GaugeActors.Gauging.Profiles;
using static GaugeActors.Gauging.Arithmetic;
using static GaugeActors.Gauging.Charges.ChargeVariable;

namespace GaugeActors.Gauging.Charges;

/// <summary>A fit, the belief that it leaves, and minus twice the logarithm of its points' likelihood, by which fits are compared.</summary>
internal readonly record struct ChargeSolution(ChargeFit Fit, WearBelief Belief, double Cost);

/// <summary>
/// Fits a charge to its kind's curves, by Gauss-Newton from what earlier visits taught. Resistance lifts the whole curve with the
/// current, while wear changes its shape and length, and that keeps the two apart.
/// </summary>
/// <param name="curves">The kind of cell.</param>
/// <param name="fullVoltage">The charger's constant voltage.</param>
/// <param name="roughness">How much worse the curves are known than by measurement.</param>
/// <param name="tuning">The constants.</param>
internal sealed class ChargeSolver(ChargeCurves curves, double fullVoltage, double roughness, ChargeTuning tuning)
{
    private const int Count = (int)Unsettled + 1, Lasting = WearBelief.Count;
    private const int MostIterations = 6;

    // A point's error that is shared with its neighbours within this much charge: in volts, as depth, and as shares of the
    // polarisation in the taper and of the polarisation that another current would give.
    private const double SharedSpan = 0.4, SharedV = 0.002, SharedDepth = 0.002, SharedTaper = 0.05, SharedOtherRate = 0.1;

    // A point's own error, as shares of the polarisation in the taper and of what is still changing.
    private const double OwnTaper = 0.03, OwnChanging = 0.6;

    // The knee at empty depends on how the pack was emptied. Where the curve is steeper than this, a point may be out by the second, as depth.
    private const double KneeSlope = 1.5, KneeDepth = 0.03;

    // The errors are Student's t, with this many degrees of freedom.
    private const double Freedom = 4;

    // Slopes are taken over this much on each side, so that they don't follow one cell's wiggles.
    private const double StageReach = 0.03, DepthReach = 0.015;

    // A charge's resistance differs from its pack's by this, and by more for each kelvin and each factor e in current from the curves'.
    private const double VisitStdDev = 0.05, VisitPerKelvin = 0.005, VisitPerRate = 0.15;

    // The constant voltage shows the offset within this, if it is within the second of the full voltage.
    private const double OffsetErrorV = 0.003, LargestOffsetV = 0.02;

    // A pack can hardly be newer than new.
    private const double NewerStdDev = 0.05;

    // A charge that was on at the first reading had settled, or else began as the pack went in, within these.
    private const double SettledStdDev = 0.03, BegunStdDev = 0.3;

    /// <summary>The best fit; null if the points allow none.</summary>
    /// <param name="record">The charge.</param>
    /// <param name="prior">What was believed before it.</param>
    /// <param name="last">The fit before the record's latest points, if that is to be refined instead of searching afresh.</param>
    public ChargeSolution? Solve(ChargeRecord record, WearBelief prior, ChargeFit? last)
    {
        ChargeSolution? best = null;
        void Try(double stage, bool hadJustBegun, double[]? start = null)
        {
            if (Solve(record, prior, stage, hadJustBegun, start) is { } found && !(found.Cost >= best?.Cost))
                best = found;
        }

        if (last is not null)
        {
            Try(last[Stage], record.BeganUnseen && last[Unsettled] > 3 * SettledStdDev, last.Values);
            return best;
        }

        // An unknown pack's curve may resemble more than one stage's, so the search starts from several.
        var stage = prior.Mean[(int)Stage];
        foreach (var kept in prior.Covariance[0] > Square(2 * StageReach) ? [1, 0.85, 0.7] : (ReadOnlySpan<double>)[1])
        {
            Try(kept * stage, hadJustBegun: false);
            if (record.BeganUnseen)
                Try(kept * stage, hadJustBegun: true);
        }

        return best;
    }

    private ChargeSolution? Solve(ChargeRecord record, WearBelief prior, double stage, bool hadJustBegun, double[]? start)
    {
        Span<double> mean = stackalloc double[Count], information = stackalloc double[Count * Count];
        Span<double> matrix = stackalloc double[Count * Count], gradient = stackalloc double[Count];
        var priorLogDeterminant = Prior(record, prior, hadJustBegun, mean, information);
        double[] values = [.. start ?? mean];
        if (start is null)
        {
            values[(int)Stage] = stage;
            values[(int)StartDepth] = record.StartDepth ?? NearestStart(record.Points, values);
        }

        var (cost, misfit) = (0.0, 0.0);
        for (var iteration = 0; iteration < MostIterations; iteration++)
        {
            information.CopyTo(matrix);
            gradient.Clear();
            (cost, misfit) = AddPoints(record, values, isRobust: iteration > 1 || start is not null, matrix, gradient);
            for (var i = 0; i < Count; i++)
            {
                for (var j = 0; j < Count; j++)
                {
                    gradient[i] -= information[i * Count + j] * (values[j] - mean[j]);
                    cost += (values[i] - mean[i]) * information[i * Count + j] * (values[j] - mean[j]);
                }
            }

            if (record.Points[^1] is { IsTaper: true } end && end.Rate > 0 && Math.Abs(end.CellV - fullVoltage) <= LargestOffsetV)
                cost += Observe(OffsetV, end.CellV - fullVoltage - values[(int)OffsetV], OffsetErrorV, matrix, gradient);
            if (values[(int)Stage] > curves.Newest.Capacity)
                cost += Observe(Stage, curves.Newest.Capacity - values[(int)Stage], NewerStdDev, matrix, gradient);

            cost += priorLogDeterminant + SymmetricMatrix.Invert(matrix, Count);
            var gain = 0.0;
            for (var i = 0; i < Count; i++)
            {
                var change = Dot(matrix.Slice(i * Count, Count), gradient);
                (values[i], gain) = (values[i] + (iteration < 3 ? change : change / 2), gain + change * gradient[i]);
            }

            Bound(values);
            if (gain < 0.1 && (iteration > 1 || start is not null))
                break;
        }

        return double.IsFinite(cost + values.Sum()) ? Conclude(values, matrix, cost, misfit) : null;
    }

    // Fills in the mean and the inverse covariance, and returns the logarithm of the covariance's determinant.
    private double Prior(ChargeRecord record, WearBelief prior, bool hadJustBegun, Span<double> mean, Span<double> information)
    {
        information.Clear();
        prior.Mean.CopyTo(mean);
        for (var row = 0; row < Lasting; row++)
            prior.Covariance.AsSpan(row * Lasting, Lasting).CopyTo(information[(row * Count)..]);

        var visitStdDev = VisitStdDev + VisitPerKelvin * record.KelvinOff + VisitPerRate * Math.Abs(Math.Log(record.MainRate / curves.Conditions.ChargeRate));
        ReadOnlySpan<(ChargeVariable Variable, double Mean, double StdDev)> own =
        [
            (StartDepth, record.StartDepth ?? 0.5, record.StartDepth is null ? 1 : record.StartStdDev),
            (VisitResistance, 0, visitStdDev),
            (Unsettled, hadJustBegun ? 1 : 0, record.BeganUnseen && !hadJustBegun ? SettledStdDev : BegunStdDev),
        ];
        foreach (var (variable, value, stdDev) in own)
            (mean[(int)variable], information[(int)variable * (Count + 1)]) = (value, Square(stdDev));
        return SymmetricMatrix.Invert(information, Count);
    }

    private double NearestStart(ReadOnlySpan<ChargePoint> points, double[] values)
    {
        const double Spacing = 0.03;
        var (fit, charged) = (new ChargeFit { Values = values }, (double)points[^1].Charged);
        var (best, least) = (charged, double.MaxValue);
        for (var depth = charged; depth <= 1.05 * fit.Capacity; depth += Spacing)
        {
            values[(int)StartDepth] = depth;
            var error = 0.0;
            foreach (var index in (ReadOnlySpan<int>)[0, points.Length / 2, points.Length - 1])
                error += Square(points[index].CellV - fit.Voltage(curves, points[index]));
            (best, least) = error < least ? (depth, error) : (best, least);
        }

        return best;
    }

    // Adds the points to the normal equations. The error that neighbours share is a first-order Markov process, which a scalar Kalman
    // filter takes out of the residual and of each slope alike.
    private (double Cost, double Misfit) AddPoints(ChargeRecord record, double[] values, bool isRobust, Span<double> matrix, Span<double> gradient)
    {
        var stage = values[(int)Stage];
        var (curve, newer, older) = (curves.At(stage), curves.At(stage + StageReach), curves.At(stage - StageReach));
        var (span, scale) = (stage * Math.Exp(values[(int)Size]), Math.Exp(values[(int)Resistance] + values[(int)VisitResistance]));
        var taperScale = scale * Math.Exp(values[(int)TaperResistance]);
        Span<double> row = stackalloc double[Count + 1], shared = stackalloc double[Count + 1];
        var (sharedVariance, cost, misfit) = (1.0, 0.0, 0.0);
        var previous = record.Points[0];
        foreach (ref readonly var point in record.Points)
        {
            var depth = (values[(int)StartDepth] - point.Charged) / span;
            var place = TablePosition.Within(ChargeCurves.Depths, depth);
            var slope = (curve.Volts(depth + DepthReach) - curve.Volts(depth - DepthReach)) / (2 * DepthReach);
            var (rate, factor) = (point.EffectiveRate - values[(int)Unsettled] * point.Unsettled, point.IsTaper ? taperScale : scale);
            var polarisation = curve.ResistanceV * factor * rate;

            row[(int)Stage] = (newer.Volts(place) - older.Volts(place) + (newer.ResistanceV - older.ResistanceV) * factor * rate) / (2 * StageReach) - slope * depth / stage;
            (row[(int)Trend], row[(int)Size], row[(int)StartDepth], row[(int)OffsetV]) = (0, -slope * depth, slope / span, 1);
            (row[(int)Resistance], row[(int)VisitResistance], row[(int)TaperResistance]) = (polarisation, polarisation, point.Taper * polarisation);
            row[(int)TiltV] = point.IsTaper ? 0 : point.EffectiveRate * (Math.Clamp(depth, 0, 1) - 0.5);
            row[(int)Unsettled] = -curve.ResistanceV * factor * point.Unsettled;
            row[Count] = point.CellV - curve.Volts(depth) - polarisation - values[(int)OffsetV] - row[(int)TiltV] * values[(int)TiltV];

            var otherRate = point.IsTaper ? SharedTaper * Math.Abs(point.EffectiveRate) : SharedOtherRate * Math.Abs(point.Rate - curves.Conditions.ChargeRate);
            var sharedV = Math.Sqrt(Square(roughness * SharedV + otherRate * curve.ResistanceV) + Square(SharedDepth * slope));
            var ownV = tuning.NoiseV * Math.Sqrt(roughness) + curve.ResistanceV * (point.Taper * OwnTaper * Math.Abs(point.EffectiveRate) + OwnChanging * point.Changing)
                + (depth > 0.5 ? KneeDepth * Math.Max(0, -slope - KneeSlope) : 0);
            var isBreak = point.Taper != previous.Taper || (!point.IsTaper && Math.Abs(point.Rate - previous.Rate) > record.MainRate / 4);
            var kept = isBreak ? 0 : Math.Exp(-Math.Abs(point.Charged - previous.Charged) / SharedSpan);
            sharedVariance = kept * kept * sharedVariance + 1 - kept * kept;

            var variance = sharedV * sharedV * sharedVariance + ownV * ownV;
            var score = Square(row[Count] - sharedV * kept * shared[Count]) / variance;
            (cost, misfit) = (cost + (Freedom + 1) * Math.Log(1 + score / Freedom) + Math.Log(variance), misfit + score);
            variance *= isRobust ? Math.Max(1, (Freedom + score) / (Freedom + 1)) : 1;
            var gain = sharedVariance * sharedV / variance;
            for (var index = 0; index <= Count; index++)
            {
                row[index] -= sharedV * kept * shared[index];
                shared[index] = kept * shared[index] + gain * row[index];
            }

            (sharedVariance, previous) = (sharedVariance * (1 - gain * sharedV), point);
            for (var i = 0; i < Count; i++)
            {
                var weighted = row[i] / variance;
                gradient[i] += weighted * row[Count];
                var line = matrix.Slice(i * Count, i + 1);
                for (var j = 0; j < line.Length; j++)
                    line[j] += weighted * row[j];
            }
        }

        for (var i = 0; i < Count; i++)
        {
            for (var j = 0; j < i; j++)
                matrix[j * Count + i] = matrix[i * Count + j];
        }

        return (cost, misfit / record.Points.Length);
    }

    private static double Observe(ChargeVariable variable, double miss, double stdDev, Span<double> matrix, Span<double> gradient)
    {
        matrix[(int)variable * (Count + 1)] += 1 / Square(stdDev);
        gradient[(int)variable] += miss / Square(stdDev);
        return Square(miss / stdDev);
    }

    private void Bound(double[] values)
    {
        void Within(ChargeVariable variable, double least, double most) => values[(int)variable] = Math.Clamp(values[(int)variable], least, most);
        Within(Stage, 0.35 * curves.Stages[0].Capacity, 1.25 * curves.Newest.Capacity);
        Within(Size, -0.5, 0.5);
        Within(Resistance, -2, 2);
        Within(VisitResistance, -1, 1);
        Within(TaperResistance, -1, 1);
        Within(StartDepth, -0.1, 2);
    }

    private static ChargeSolution Conclude(double[] values, ReadOnlySpan<double> covariance, double cost, double misfit)
    {
        Span<double> slopes = stackalloc double[Count];
        slopes[(int)Stage] = Math.Exp(values[(int)Size]);
        slopes[(int)Size] = slopes[(int)Stage] * values[(int)Stage];
        slopes[(int)Resistance] = slopes[(int)VisitResistance] = -WearBelief.LossPerResistance;
        var (variance, lasting) = (0.0, new double[Lasting * Lasting]);
        for (var row = 0; row < Count; row++)
            variance += slopes[row] * Dot(covariance.Slice(row * Count, Count), slopes);
        for (var row = 0; row < Lasting; row++)
            covariance.Slice(row * Count, Lasting).CopyTo(lasting.AsSpan(row * Lasting));

        var fit = new ChargeFit { Values = values, CapacityStdDev = Math.Sqrt(variance), DepthStdDev = Math.Sqrt(covariance[(int)StartDepth * (Count + 1)]), Misfit = misfit };
        return new ChargeSolution(fit, new WearBelief { Mean = values[..Lasting], Covariance = lasting }, cost);
    }

    private static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        var sum = 0.0;
        for (var index = 0; index < a.Length; index++)
            sum += a[index] * b[index];
        return sum;
    }
}
