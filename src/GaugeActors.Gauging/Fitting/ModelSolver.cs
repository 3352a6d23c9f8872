using GaugeActors.Gauging.Profiles;
using static GaugeActors.Gauging.Arithmetic;

namespace GaugeActors.Gauging.Fitting;

/// <summary>How one segment differs from the shared model, because the cell ages between tests and testers drift.</summary>
/// <param name="StartShift">Added to the depth at its start, as a share of design capacity.</param>
/// <param name="Fade">How much faster than counted its depth grows.</param>
/// <param name="Offset">The tester's offset, as a rate.</param>
/// <param name="LogResistance">The logarithm of its resistance against the model's.</param>
internal readonly record struct SegmentAdjustment(double StartShift, double Fade, double Offset, double LogResistance);

/// <summary>Fits a <see cref="CellModel"/> to segments of log, by robust, regularised Gauss-Newton.</summary>
internal sealed class ModelSolver
{
    public const int Iterations = 14;

    private const int AdjustmentSize = 4, FadeIndex = 1;

    // A model's errors are not independent from row to row: a whole discharge is worth about this many readings.
    private const double ReadingsPerDischarge = 150;

    // The error to expect of a reading: at rest, as a share of the polarisation, and as depth where the curve is steep.
    private const double RestErrorV = 0.004, LoadError = 0.03, DepthError = 0.002;

    // Prior standard deviations of a segment's adjustment. They are small, because each is weighed against hundreds of readings.
    private const double FadeStdDev = 0.001, OffsetStdDev = 0.0001, ResistanceStdDev = 0.01;

    // A slow log takes days, and is often run on another specimen. Its size is left to the data, or the tables would bend to explain it.
    private const double SlowFadeStdDev = 0.02;

    // How closely the deepest point of the logs is held at the end of the tables.
    private const double AnchorStdDev = 0.0002;

    private readonly IReadOnlyList<LogSegment> _segments;
    private readonly CellModel _start;
    private readonly double _qmaxShare;
    private readonly bool _reachesEmpty;
    private double _typicalFade;

    public ModelSolver(IReadOnlyList<LogSegment> segments, Cell cell, double qmaxShare, bool reachesEmpty)
    {
        (_segments, _qmaxShare, _start, Model) = (segments, qmaxShare, ModelPrior.Start(cell), ModelPrior.Start(cell));
        (Adjustments, _reachesEmpty) = (new SegmentAdjustment[segments.Count], reachesEmpty);
    }

    public CellModel Model { get; }

    public SegmentAdjustment[] Adjustments { get; }

    /// <summary>The Qmax of the typical specimen in the logs, as a share of design capacity.</summary>
    public double QmaxShare => _qmaxShare / (1 + _typicalFade);

    private int TypicalFadeAt => AdjustmentAt(_segments.Count);

    /// <summary>The capacity of a segment's cell over the typical one's.</summary>
    public double Size(int segment)
    {
        // Over a slow discharge, an offset can't be told from a difference in capacity.
        var (adjustment, deepest) = (Adjustments[segment], _segments[segment].DeepestPoint);
        var drift = _segments[segment].IsSlow ? adjustment.Offset * deepest.Hours / deepest.Drawn : 0;
        return (1 + _typicalFade) / (1 + adjustment.Fade + drift);
    }

    public void Step(int iteration)
    {
        var equations = new NormalEquations(TypicalFadeAt + 1);

        // Early residuals are all large, so the outlier threshold starts wide and narrows with each iteration.
        var slack = Math.Max(1, 8 * Math.Pow(0.6, iteration));
        foreach (var (index, segment) in _segments.Index())
        {
            foreach (var point in segment.Points)
                AddPoint(equations, index, point, slack);
            AddAdjustmentPrior(equations, index);
        }

        AddAnchor(equations);
        ModelPrior.AddTo(equations, Model, _start);
        var step = equations.Solve(index => IsLogarithm(index) ? 0.5 : 1);
        for (var index = 0; index < Model.Values.Length; index++)
            Model.Values[index] += IsLogarithm(index) ? Math.Clamp(step[index], -0.5, 0.5) : step[index];
        _typicalFade += step[TypicalFadeAt];
        foreach (var (index, old) in Adjustments.Index())
        {
            var change = step.AsSpan(AdjustmentAt(index));
            Adjustments[index] = new SegmentAdjustment(
                old.StartShift + change[0], old.Fade + change[1], old.Offset + change[2], old.LogResistance + Math.Clamp(change[3], -0.3, 0.3));
        }
    }

    public double Depth(int segment, in Point point)
    {
        var adjustment = Adjustments[segment];
        return ((_segments[segment].StartDepth + adjustment.StartShift + point.Drawn) * (1 + adjustment.Fade) + adjustment.Offset * point.Hours) / _qmaxShare;
    }

    public double Voltage(int segment, in Point point) =>
        Model.At(Depth(segment, point), point.TemperatureC, point.Lags).Voltage(point.Rate, point.Branch, Math.Exp(Adjustments[segment].LogResistance));

    private void AddPoint(NormalEquations equations, int segment, in Point point, double slack)
    {
        const double Delta = 0.002;
        var (depth, lags, scale) = (Depth(segment, point), point.Lags, Math.Exp(Adjustments[segment].LogResistance));
        var circuit = Model.At(depth, point.TemperatureC, lags);
        var polarisation = scale * circuit.PolarisationV(point.Rate);
        var voltage = circuit.SurfaceV(point.Branch) + polarisation;
        var bySurface = (Model.At(depth + Delta, point.TemperatureC, lags).Voltage(point.Rate, point.Branch, scale) - voltage) / Delta;

        var hotter = lags;
        hotter[Lags.Count] *= 1 + Delta;
        AddLine(equations, Model.HeatingAt, circuit.AtCan, (Model.At(depth, point.TemperatureC, hotter).Voltage(point.Rate, point.Branch, scale) - voltage) / Delta);
        AddLine(equations, 0, TablePosition.On(Model.OcvDepths, circuit.SurfaceDepth), 1);
        AddGrid(equations, Model.OcvShiftAt, circuit, 1);
        AddLine(equations, Model.HysteresisAt, circuit.AtDepth, point.Branch);
        for (var k = Lags.FirstSlow; k < Lags.Count; k++)
            AddLine(equations, Model.DiffusionAt(k - Lags.FirstSlow), circuit.AtTemperature, bySurface * circuit.Drain(k));

        var charging = 0.0;
        for (var index = 0; index < CellModel.Resistances; index++)
        {
            var slope = scale * circuit.LinearV(index, index < Circuit.FirstLag ? point.Rate : lags[index - Circuit.FirstLag]);
            if (index == Circuit.Transfer)
            {
                var ratio = slope / scale / circuit.TransferScaleV;
                slope /= Math.Sqrt(1 + ratio * ratio);
                equations.Slope(Model.TransferScaleAt, scale * circuit.TransferScaleV * Math.Asinh(ratio) - slope);
            }

            AddGrid(equations, Model.ResistanceAt(index), circuit, slope);
            charging += index == Circuit.Ohmic ? 0 : Math.Max(slope, 0);
        }

        AddLine(equations, Model.ChargeFactorAt, circuit.AtDepth, charging);
        var byDepth = bySurface / _qmaxShare;
        AddDepthSlopes(equations, segment, point, byDepth);
        equations.Slope(AdjustmentAt(segment) + 3, polarisation);

        var residual = point.CellV - voltage;
        var variance = slack * slack * (Square(RestErrorV) + Square(LoadError * polarisation) + Square(DepthError * byDepth));
        equations.EndRow(residual, slack * slack * ReadingsPerDischarge * point.Weight / (variance * Math.Sqrt(1 + Square(residual) / variance)));
    }

    // The prior is heavy-tailed, so that a log of a much older cell gets a large adjustment rather than distorting the model.
    private void AddAdjustmentPrior(NormalEquations equations, int segment)
    {
        var adjustment = Adjustments[segment];
        ReadOnlySpan<(double Value, double StdDev)> priors =
        [
            (adjustment.StartShift, _segments[segment].StartStdDev / 4),
            (adjustment.Fade - _typicalFade, _segments[segment].IsSlow ? SlowFadeStdDev : FadeStdDev),
            (adjustment.Offset, OffsetStdDev),
            (adjustment.LogResistance, ResistanceStdDev),
        ];
        for (var index = 0; index < AdjustmentSize; index++)
        {
            var (value, variance) = (priors[index].Value, Square(priors[index].StdDev));
            equations.Slope(AdjustmentAt(segment) + index, 1);
            equations.Slope(TypicalFadeAt, index == FadeIndex ? -1 : 0);
            equations.EndRow(-value, 1 / (variance * Math.Sqrt(1 + Square(value / 8) / variance)));
        }
    }

    // Stretching every segment and the tables alike would change no voltage, so the deepest point is held at depth 1.
    private void AddAnchor(NormalEquations equations)
    {
        if (!_reachesEmpty)
        {
            equations.Slope(TypicalFadeAt, 1);
            equations.EndRow(-_typicalFade, 1 / Square(AnchorStdDev));
            return;
        }

        var segment = Enumerable.Range(0, _segments.Count).MaxBy(index => Depth(index, _segments[index].DeepestPoint));
        var point = _segments[segment].DeepestPoint;
        AddDepthSlopes(equations, segment, point, 1 / _qmaxShare);
        equations.EndRow(1 - Depth(segment, point), 1 / Square(AnchorStdDev));
    }

    private void AddDepthSlopes(NormalEquations equations, int segment, in Point point, double byDepth)
    {
        var at = AdjustmentAt(segment);
        equations.Slope(at, byDepth);
        equations.Slope(at + FadeIndex, byDepth * Depth(segment, point) * _qmaxShare);
        equations.Slope(at + 2, byDepth * point.Hours);
    }

    private void AddGrid(NormalEquations equations, int at, in Circuit circuit, double slope)
    {
        var (row, share) = circuit.AtTemperature;
        AddLine(equations, at + row * Model.Depths.Length, circuit.AtDepth, slope * (1 - share));
        AddLine(equations, at + (row + 1) * Model.Depths.Length, circuit.AtDepth, slope * share);
    }

    private static void AddLine(NormalEquations equations, int at, TablePosition place, double slope)
    {
        equations.Slope(at + place.Index, slope * (1 - place.Share));
        equations.Slope(at + place.Index + 1, slope * place.Share);
    }

    private bool IsLogarithm(int index) => index >= Model.ChargeFactorAt && index < Model.Values.Length;

    private int AdjustmentAt(int segment) => Model.Values.Length + AdjustmentSize * segment;
}
