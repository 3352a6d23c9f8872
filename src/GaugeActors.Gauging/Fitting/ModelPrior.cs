using GaugeActors.Gauging.Counting;
using GaugeActors.Gauging.Profiles;

namespace GaugeActors.Gauging.Fitting;

/// <summary>
/// The prior for the fit: typical values for a lithium cell. It gives the starting point, smooths the tables, and fills
/// them in where the logs have no data. The strength of each constraint is given as a standard deviation.
/// </summary>
internal static class ModelPrior
{
    private static readonly double[] Depths = [0, 0.04, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.68, 0.75, 0.81, 0.86, 0.9, 0.94, 0.97, 1, 1.05];
    private static readonly double[] TemperaturesC = [-20, -10, 0, 10, 25, 40, 55];

    // Volts at 1C and 25 °C, and the fall in their logarithm for each kelvin: ohmic, transfer, then each lag.
    private static readonly double[] Resistances = [0.05, 0.02, 0.01, 0.015, 0.015, 0.015, 0.015];
    private static readonly double[] ResistancePerKelvin = [0.012, 0.06, 0.03, 0.025, 0.025, 0.025, 0.025];
    private const double Diffusion = 0.02, DiffusionPerKelvin = 0.03;
    private const double HeatingK = 0.5, HeatingPerKelvin = 0.025;
    private const double TransferScaleV = 0.08;

    // Standard deviations of log resistance: its level, and its first and second differences along depth and across temperature.
    private const double LogLevel = 5, LogAlong = 0.5, LogBend = 0.15;
    private const double LogAcross = 0.8, LogBendAcross = 0.4, LogTwist = 0.04;

    // The same in volts, for the open-circuit voltage's shift with temperature and for its own bend.
    private const double ShiftLevel = 0.006, ShiftBend = 0.004, ShiftAcross = 0.002;
    private const double OcvBend = 0.003;

    public static CellModel Start(Cell cell)
    {
        double[] ocvDepths =
        [
            0, 0.004, 0.01, .. Enumerable.Range(1, 44).Select(step => step * 0.02), .. Enumerable.Range(89, 12).Select(step => step * 0.01), 1.02, 1.05,
        ];
        var model = new CellModel([.. ocvDepths.Select(depth => Math.Round(depth, 3))], Depths, TemperaturesC);
        var values = model.Values.AsSpan();
        for (var knot = 0; knot < ocvDepths.Length; knot++)
            values[knot] = RestingCurve.Voltage(cell, 1 - ocvDepths[knot]);

        values.Slice(model.HysteresisAt, Depths.Length).Fill(cell.Family == Chemistry.Lfp ? 0.035 : 0.01);
        values[model.TransferScaleAt] = Math.Log(TransferScaleV);
        foreach (var (row, celsius) in TemperaturesC.Index())
        {
            for (var index = 0; index < CellModel.Resistances; index++)
                values.Slice(model.ResistanceAt(index) + row * Depths.Length, Depths.Length).Fill(Math.Log(Resistances[index]) + ResistancePerKelvin[index] * (25 - celsius));
            for (var index = 0; index < CellModel.Diffusions; index++)
                values[model.DiffusionAt(index) + row] = Math.Log(Diffusion) + DiffusionPerKelvin * (25 - celsius);
            values[model.HeatingAt + row] = Math.Log(HeatingK) + HeatingPerKelvin * (25 - celsius);
        }

        return model;
    }

    /// <summary>Adds the prior's constraints, each on the difference between the model and its starting values.</summary>
    public static void AddTo(NormalEquations equations, CellModel model, CellModel start)
    {
        var priors = new Priors(equations, model.Values, start.Values);
        AddOpenCircuit(equations, priors, model);
        priors.Line(model.HysteresisAt, Depths.Length, 1, level: 0.03, step: 0.008, bend: 0.008);
        priors.Line(model.ChargeFactorAt, Depths.Length, 1, level: 1, step: 0.2, bend: 0.15);
        priors.Line(model.HeatingAt, TemperaturesC.Length, 1, level: 2, step: 0.2, bend: 0.1);
        priors.Add(0.5, (model.TransferScaleAt, 1));
        for (var index = 0; index < CellModel.Diffusions; index++)
            priors.Line(model.DiffusionAt(index), TemperaturesC.Length, 1, level: 2, step: 0.3, bend: 0.15);
        for (var index = 0; index < CellModel.Resistances; index++)
            priors.Grid(model.ResistanceAt(index), LogLevel, (LogAlong, LogBend), (LogAcross, LogBendAcross), LogTwist);

        priors.Grid(model.OcvShiftAt, ShiftLevel, (2 * ShiftBend, ShiftBend), (2 * ShiftAcross, 2 * ShiftAcross), ShiftAcross);
        for (var knot = 0; knot < Depths.Length; knot++)
            priors.Add(0.0001, (model.OcvShiftAt + Array.IndexOf(TemperaturesC, 25) * Depths.Length + knot, 1));
    }

    /// <summary>Adds the constraints on the open-circuit voltage alone.</summary>
    public static void AddOpenCircuitTo(NormalEquations equations, CellModel model, CellModel start) =>
        AddOpenCircuit(equations, new Priors(equations, model.Values, start.Values), model);

    private static void AddOpenCircuit(NormalEquations equations, Priors priors, CellModel model)
    {
        const double LeastSteepness = 0.01;
        var (depths, volts) = (model.OcvDepths, model.Values);
        for (var knot = 1; knot < depths.Length; knot++)
        {
            var width = depths[knot] - depths[knot - 1];

            // The curve bends sharply at its ends, and differs most from cell to cell there.
            var freedom = depths[knot] is < 0.03 or > 0.88 ? 6 : 1;
            priors.Add(0.02 * freedom, (knot, 1), (knot - 1, -1));
            if (knot + 1 < depths.Length)
                priors.Add(OcvBend * freedom, (knot - 1, 1), (knot, -1 - width / (depths[knot + 1] - depths[knot])), (knot + 1, width / (depths[knot + 1] - depths[knot])));

            // It never rises with depth.
            if (volts[knot - 1] - volts[knot] - LeastSteepness * width is var excess and < 0)
            {
                equations.Slope(knot - 1, 1);
                equations.Slope(knot, -1);
                equations.EndRow(-excess, 1 / (0.0003 * 0.0003));
            }
        }
    }

    private sealed class Priors(NormalEquations equations, double[] values, double[] start)
    {
        /// <summary>Adds the constraint that a weighted sum of those differences is near zero.</summary>
        public void Add(double deviation, params ReadOnlySpan<(int Index, double Factor)> terms)
        {
            var sum = 0.0;
            foreach (var (index, factor) in terms)
            {
                equations.Slope(index, factor);
                sum += factor * (values[index] - start[index]);
            }

            equations.EndRow(-sum, 1 / (deviation * deviation));
        }

        public void Line(int at, int count, int stride, double level, double step, double bend)
        {
            for (var (knot, index) = (0, at); knot < count; knot++, index += stride)
            {
                Add(level, (index, 1));
                if (knot >= 1)
                    Add(step, (index, 1), (index - stride, -1));
                if (knot >= 2)
                    Add(bend, (index, 1), (index - stride, -2), (index - 2 * stride, 1));
            }
        }

        /// <summary>Smooth along depth and across temperature, with little twist: each temperature has much the same shape.</summary>
        public void Grid(int at, double level, (double Step, double Bend) along, (double Step, double Bend) across, double twist)
        {
            var (columns, rows) = (Depths.Length, TemperaturesC.Length);
            for (var row = 0; row < rows; row++)
                Line(at + row * columns, columns, 1, level, along.Step * Math.Sqrt(rows), along.Bend * Math.Sqrt(rows));
            for (var column = 0; column < columns; column++)
                Line(at + column, rows, columns, double.PositiveInfinity, across.Step, across.Bend);
            for (var index = columns; index < rows * columns; index++)
            {
                if (index % columns > 0)
                    Add(twist, (at + index, 1), (at + index - 1, -1), (at + index - columns, -1), (at + index - columns - 1, 1));
            }
        }
    }
}
