namespace GaugeActors.Gauging.Profiles;

/// <summary>
/// A cell's voltage as tables over depth and temperature. Depth is a share of Qmax, and current a rate (1 is 1C),
/// so that one model serves any number of cells in parallel. The tables lie in one vector, for the fit to solve for.
/// </summary>
internal sealed class CellModel
{
    /// <summary>Ohmic, charge transfer, and one for each lag.</summary>
    public const int Resistances = 2 + Lags.Count;
    public const int Diffusions = Lags.Count - Lags.FirstSlow;

    /// <summary>Below this <see cref="Steepness"/> the curve is flat: 5 mV is more than 1.5 % of depth.</summary>
    public const double FlatSteepness = 0.33;

    /// <summary>Net charge, as a share of capacity, that takes a cell from one branch of its hysteresis to the other.</summary>
    private const double HysteresisSpan = 0.08;

    public CellModel(double[] ocvDepths, double[] depths, double[] temperaturesC)
    {
        (OcvDepths, Depths, TemperaturesC) = (ocvDepths, depths, temperaturesC);
        OcvShiftAt = ocvDepths.Length;
        HysteresisAt = OcvShiftAt + GridSize;
        ChargeFactorAt = HysteresisAt + depths.Length;
        TransferScaleAt = ChargeFactorAt + depths.Length;
        Values = new double[HeatingAt + temperaturesC.Length];
    }

    public double[] OcvDepths { get; }

    public double[] Depths { get; }

    public double[] TemperaturesC { get; }

    /// <summary>All the tables, starting with the open-circuit voltage at 25 °C on the discharge branch.</summary>
    public double[] Values { get; }

    /// <summary>A grid is a row of depths for each temperature.</summary>
    public int GridSize => Depths.Length * TemperaturesC.Length;

    /// <summary>A grid of volts added to the open-circuit voltage.</summary>
    public int OcvShiftAt { get; }

    /// <summary>Volts from the discharge branch up to the charge branch, by depth.</summary>
    public int HysteresisAt { get; }

    /// <summary>The logarithm of resistance in charge over that in discharge, by depth.</summary>
    public int ChargeFactorAt { get; }

    /// <summary>The logarithm of the voltage at which charge transfer stops being linear.</summary>
    public int TransferScaleAt { get; }

    /// <summary>A grid of the logarithm of volts at 1C.</summary>
    public int ResistanceAt(int index) => TransferScaleAt + 1 + index * GridSize;

    /// <summary>By temperature, the logarithm of how far the surface depth leads the bulk depth at 1C.</summary>
    public int DiffusionAt(int index) => ResistanceAt(Resistances) + index * TemperaturesC.Length;

    /// <summary>By temperature, the logarithm of how many kelvin 1C warms the core above the can.</summary>
    public int HeatingAt => DiffusionAt(Diffusions);

    /// <summary>Moves the hysteresis, from 0 on the discharge branch to 1 on the charge branch.</summary>
    public static double Branch(double branch, double netShare) => Math.Clamp(branch + netShare / HysteresisSpan, 0, 1);

    public Circuit At(double depth, double temperatureC, in Lags lags) => new(this, depth, temperatureC, lags);

    /// <summary>The same model, with its depth counted from part-way down.</summary>
    public CellModel From(double depth)
    {
        double[] Shifted(double[] knots) => [.. knots.Select(knot => (knot - depth) / (1 - depth))];
        var model = new CellModel(Shifted(OcvDepths), Shifted(Depths), TemperaturesC);
        Values.CopyTo(model.Values, 0);
        for (var index = DiffusionAt(0); index < HeatingAt; index++)
            model.Values[index] -= Math.Log(1 - depth);
        return model;
    }

    public double OpenCircuitV(double depth) => TablePosition.On(OcvDepths, depth).Of(Values);

    /// <summary>Volts for each unit of depth, as a positive number.</summary>
    public double Steepness(double depth, double reach = 0.015) => (OpenCircuitV(depth - reach) - OpenCircuitV(depth + reach)) / (2 * reach);
}
