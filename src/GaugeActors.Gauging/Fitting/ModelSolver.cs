using GaugeActors.Gauging.Profiles;
using static GaugeActors.Gauging.Arithmetic;

namespace GaugeActors.Gauging.Fitting;

/// <summary>How one stretch differs from the common cell: tests are months apart, and testers drift.</summary>
/// <param name="StartShift">Added to the depth at its start, as a share of design capacity.</param>
/// <param name="Fade">How much faster than counted its depth grows.</param>
/// <param name="Offset">The tester's offset, as a rate.</param>
/// <param name="LogResistance">The logarithm of its resistance against the model's.</param>
internal readonly record struct Departure(double StartShift, double Fade, double Offset, double LogResistance);

/// <summary>Fits a <see cref="CellModel"/> to stretches of log, by robust, regularised Gauss-Newton.</summary>
internal sealed class ModelSolver
{
    public const int Iterations = 14;

    private const int DepartureSize = 4;

    // A model's errors are not independent from row to row: a whole discharge is worth about this many readings.
    private const double ReadingsPerDischarge = 300;

    // The error to expect of a reading: at rest, as a share of the polarisation, and as depth where the curve is steep.
    private const double RestErrorV = 0.004, LoadError = 0.03, DepthError = 0.002;

    // How much a stretch is expected to depart. These are tight, because each is set against hundreds of readings.
    private const double FadeDoubt = 0.001, OffsetDoubt = 0.0002, ResistanceDoubt = 0.01;

    private readonly IReadOnlyList<Stretch> _stretches;
    private readonly CellModel _start;
    private readonly double _qmaxShare;

    public ModelSolver(IReadOnlyList<Stretch> stretches, Cell cell, double qmaxShare)
    {
        (_stretches, _qmaxShare, _start, Model) = (stretches, qmaxShare, ModelPrior.Start(cell), ModelPrior.Start(cell));
        Departures = new Departure[stretches.Count];
    }

    public CellModel Model { get; }

    public Departure[] Departures { get; }

    public void Step(int iteration)
    {
        var equations = new NormalEquations(Model.Values.Length + DepartureSize * _stretches.Count);

        // At first every reading is far off; the bar for an outlier comes down as the model closes in.
        var slack = Math.Max(1, 8 * Math.Pow(0.6, iteration));
        foreach (var (index, stretch) in _stretches.Index())
        {
            foreach (var point in stretch.Points)
                AddPoint(equations, index, point, slack);
            AddDeparturePrior(equations, index);
        }

        ModelPrior.AddTo(equations, Model, _start);
        var step = equations.Solve(index => IsLogarithm(index) ? 0.5 : 1);
        for (var index = 0; index < Model.Values.Length; index++)
            Model.Values[index] += IsLogarithm(index) ? Math.Clamp(step[index], -0.5, 0.5) : step[index];
        foreach (var (index, old) in Departures.Index())
        {
            var change = step.AsSpan(DepartureAt(index));
            Departures[index] = new Departure(
                old.StartShift + change[0], old.Fade + change[1], old.Offset + change[2], old.LogResistance + Math.Clamp(change[3], -0.3, 0.3));
        }
    }

    public double Depth(int stretch, in Point point)
    {
        var departure = Departures[stretch];
        return ((_stretches[stretch].StartDepth + departure.StartShift + point.Drawn) * (1 + departure.Fade) + departure.Offset * point.Hours) / _qmaxShare;
    }

    public double Voltage(int stretch, in Point point) =>
        Model.At(Depth(stretch, point), point.TemperatureC, point.Lags).Voltage(point.Rate, point.Branch, Math.Exp(Departures[stretch].LogResistance));

    private void AddPoint(NormalEquations equations, int stretch, in Point point, double slack)
    {
        const double Nudge = 0.002;
        var (depth, lags, scale) = (Depth(stretch, point), point.Lags, Math.Exp(Departures[stretch].LogResistance));
        var circuit = Model.At(depth, point.TemperatureC, lags);
        var polarisation = scale * circuit.PolarisationV(point.Rate);
        var voltage = circuit.SurfaceV(point.Branch) + polarisation;
        var bySurface = (Model.At(depth + Nudge, point.TemperatureC, lags).Voltage(point.Rate, point.Branch, scale) - voltage) / Nudge;

        var hotter = lags;
        hotter[Lags.Count] *= 1 + Nudge;
        AddLine(equations, Model.HeatingAt, circuit.AtCan, (Model.At(depth, point.TemperatureC, hotter).Voltage(point.Rate, point.Branch, scale) - voltage) / Nudge);
        AddLine(equations, 0, Place.On(Model.OcvDepths, circuit.SurfaceDepth), 1);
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
        var at = DepartureAt(stretch);
        equations.Slope(at, byDepth);
        equations.Slope(at + 1, byDepth * depth * _qmaxShare);
        equations.Slope(at + 2, byDepth * point.Hours);
        equations.Slope(at + 3, polarisation);

        var residual = point.CellV - voltage;
        var variance = slack * slack * (Square(RestErrorV) + Square(LoadError * polarisation) + Square(DepthError * byDepth));
        equations.EndRow(residual, slack * slack * ReadingsPerDischarge * point.Weight / (variance * Math.Sqrt(1 + Square(residual) / variance)));
    }

    // Heavy tails let one log of a much older cell stand apart, where it would otherwise bend the model.
    private void AddDeparturePrior(NormalEquations equations, int stretch)
    {
        var departure = Departures[stretch];
        ReadOnlySpan<(double Value, double Doubt)> beliefs =
        [
            (departure.StartShift, _stretches[stretch].StartDoubt / 4),
            (departure.Fade, FadeDoubt),
            (departure.Offset, OffsetDoubt),
            (departure.LogResistance, ResistanceDoubt),
        ];
        for (var index = 0; index < DepartureSize; index++)
        {
            var (value, variance) = (beliefs[index].Value, Square(beliefs[index].Doubt));
            equations.Slope(DepartureAt(stretch) + index, 1);
            equations.EndRow(-value, 1 / (variance * Math.Sqrt(1 + Square(value / 8) / variance)));
        }
    }

    private void AddGrid(NormalEquations equations, int at, in Circuit circuit, double slope)
    {
        var (row, share) = circuit.AtTemperature;
        AddLine(equations, at + row * Model.Depths.Length, circuit.AtDepth, slope * (1 - share));
        AddLine(equations, at + (row + 1) * Model.Depths.Length, circuit.AtDepth, slope * share);
    }

    private static void AddLine(NormalEquations equations, int at, Place place, double slope)
    {
        equations.Slope(at + place.Index, slope * (1 - place.Share));
        equations.Slope(at + place.Index + 1, slope * place.Share);
    }

    private bool IsLogarithm(int index) => index >= Model.ChargeFactorAt && index < Model.Values.Length;

    private int DepartureAt(int stretch) => Model.Values.Length + DepartureSize * stretch;
}
