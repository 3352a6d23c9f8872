using GaugeActors.Gauging.Profiles;
using static GaugeActors.Gauging.Arithmetic;

namespace GaugeActors.Gauging.Fitting;

/// <summary>
/// Fits a generic <see cref="CellModel"/> to charges, by robust Gauss-Newton. Charges show the open-circuit voltage down to the
/// deepest arrival, and the size of the resistances. How those vary with depth and temperature stays generic.
/// </summary>
internal sealed class ChargeModelSolver
{
    private const int Iterations = 10;

    // A model's errors are not independent from row to row: all the charges together are worth about this many readings.
    private const double Readings = 300;

    // The error to expect of a reading: at rest, as a share of the polarisation, and while the use before the visit still shows.
    private const double RestErrorV = 0.004, LoadError = 0.03, UnsettledErrorV = 0.01;

    // Standard deviations of the logarithms of the two resistance scales, and of their difference.
    private const double ScaleStdDev = 1, ScalesApartStdDev = 0.3;

    // The curve ends at the empty voltage, within the first, and falls on beyond it by the second for each unit of depth.
    private const double EndStdDevV = 0.001, SlopePastEmpty = 5;

    // The generic curve is bent to that end from this depth on.
    private const double KneeDepth = 0.9;

    private readonly CellModel _start;
    private readonly ChargeRow[] _rows;
    private double _logInstant, _logLagging;

    /// <param name="charges">Charges of packs of about one age.</param>
    /// <param name="generic">The model of their chemistry.</param>
    /// <param name="cell">Their design.</param>
    /// <param name="qmaxShare">The charge at depth 1, as a share of design capacity.</param>
    public ChargeModelSolver(IEnumerable<LoggedCharge> charges, CellModel generic, Cell cell, double qmaxShare)
    {
        (_rows, _start, QmaxShare) = ([.. charges.SelectMany(charge => charge.Rows)], Copy(generic), qmaxShare);
        foreach (var (knot, depth) in generic.OcvDepths.Index())
        {
            _start.Values[knot] = depth > 1
                ? cell.EmptyVoltage - SlopePastEmpty * (depth - 1)
                : generic.Values[knot] + (cell.EmptyVoltage - generic.OpenCircuitV(1)) * Square(Math.Max(0, depth - KneeDepth) / (1 - KneeDepth));
        }

        Model = Copy(_start);
        for (var iteration = 0; iteration < Iterations; iteration++)
            Step(slack: Math.Max(1, 16 * Math.Pow(0.5, iteration)));
    }

    public CellModel Model { get; }

    public double QmaxShare { get; }

    /// <summary>The logarithm of the cell's resistance over the generic one.</summary>
    public double LogResistance => (_logInstant + _logLagging) / 2;

    public Residual Residual(int log, Point point) => new(log, point with { Weight = 1 }, point.Drawn / QmaxShare, point.CellV - At(point).Voltage(point.Rate, point.Branch, 1));

    private static CellModel Copy(CellModel model)
    {
        var copy = new CellModel(model.OcvDepths, model.Depths, model.TemperaturesC);
        model.Values.CopyTo(copy.Values, 0);
        return copy;
    }

    private Circuit At(in Point point) => Model.At(point.Drawn / QmaxShare, point.TemperatureC, point.Lags);

    private void Step(double slack)
    {
        var (knots, weight) = (Model.OcvDepths.Length, Math.Min(1, Readings / _rows.Length));
        var (instantAt, laggingAt, equations) = (knots, knots + 1, new NormalEquations(knots + 2));
        void Constrain(double miss, double stdDev, params ReadOnlySpan<(int Index, double Slope)> terms)
        {
            foreach (var (index, slope) in terms)
                equations.Slope(index, slope);
            equations.EndRow(miss, 1 / Square(stdDev));
        }

        foreach (var (point, _, isSettled) in _rows)
        {
            var circuit = At(point);
            var (instantV, polarisationV, place) = (circuit.InstantV(point.Rate), circuit.PolarisationV(point.Rate), TablePosition.On(Model.OcvDepths, circuit.SurfaceDepth));
            var miss = point.CellV - circuit.SurfaceV(point.Branch) - polarisationV;
            var variance = Square(RestErrorV) + Square(LoadError * polarisationV) + (isSettled || point.Branch >= 1 ? 0 : Square(UnsettledErrorV));
            var stdDev = Math.Sqrt(variance * Math.Sqrt(1 + Square(miss / slack) / variance) / weight);
            Constrain(miss, stdDev, (place.Index, 1 - place.Share), (place.Index + 1, place.Share), (instantAt, instantV), (laggingAt, polarisationV - instantV));
        }

        ModelPrior.AddOpenCircuitTo(equations, Model, _start);
        for (var knot = Array.FindIndex(Model.OcvDepths, depth => depth >= 1); knot < knots; knot++)
            Constrain(_start.Values[knot] - Model.Values[knot], EndStdDevV, (knot, 1));
        Constrain(-LogResistance, ScaleStdDev, (instantAt, 0.5), (laggingAt, 0.5));
        Constrain(_logLagging - _logInstant, ScalesApartStdDev, (instantAt, 1), (laggingAt, -1));

        var step = equations.Solve(_ => 1);
        for (var knot = 0; knot < knots; knot++)
            Model.Values[knot] += step[knot];
        (_logInstant, _logLagging) = (_logInstant + Math.Clamp(step[instantAt], -0.5, 0.5), _logLagging + Math.Clamp(step[laggingAt], -0.5, 0.5));

        // The charge transfer's scale grows with its resistance, so that its voltage is in proportion too.
        Model.Values[Model.TransferScaleAt] = _start.Values[Model.TransferScaleAt] + _logInstant;
        for (var index = Model.ResistanceAt(0); index < Model.ResistanceAt(CellModel.Resistances); index++)
            Model.Values[index] = _start.Values[index] + (index < Model.ResistanceAt(Circuit.FirstLag) ? _logInstant : _logLagging);
    }
}
