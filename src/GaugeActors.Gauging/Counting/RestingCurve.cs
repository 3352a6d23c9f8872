namespace GaugeActors.Gauging.Counting;

/// <summary>A generic open-circuit voltage curve, for a first estimate of the state of charge of a cell with no profile.</summary>
internal static class RestingCurve
{
    // Cells of one family differ by about this much, and a short rest adds to it.
    private const double VoltageMargin = 0.06;
    private const double LeastMarginShare = 0.04;

    private static readonly double[] Shares = [0, 0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.97, 1];
    private static readonly double[] NmcVolts = [2.8, 3.1, 3.28, 3.38, 3.5, 3.58, 3.64, 3.71, 3.81, 3.9, 3.99, 4.08, 4.14, 4.19];
    private static readonly double[] LfpVolts = [2.4, 2.85, 3.08, 3.19, 3.24, 3.28, 3.295, 3.3, 3.305, 3.32, 3.335, 3.34, 3.36, 3.5];

    /// <summary>The share of its capacity that a cell holds, and how far off that may be.</summary>
    public static (double Share, double Margin) Read(Cell cell, double cellVoltage)
    {
        var volts = Volts(cell);
        var (empty, full) = (Share(volts, cell.EmptyVoltage), Share(volts, cell.FullVoltage));
        double Within(double voltage) => full > empty ? Math.Clamp((Share(volts, voltage) - empty) / (full - empty), 0, 1) : 0.5;

        var share = Within(cellVoltage);
        var margin = Math.Max(Within(cellVoltage + VoltageMargin) - share, share - Within(cellVoltage - VoltageMargin));
        return (share, Math.Max(margin, LeastMarginShare));
    }

    /// <summary>The voltage of a cell that holds this share of its capacity.</summary>
    public static double Voltage(Cell cell, double share)
    {
        var volts = Volts(cell);
        return Profiles.TablePosition.On(Shares, double.Lerp(Share(volts, cell.EmptyVoltage), Share(volts, cell.FullVoltage), share)).Of(volts);
    }

    private static double[] Volts(Cell cell) => cell.Family == Chemistry.Lfp ? LfpVolts : NmcVolts;

    private static double Share(double[] volts, double voltage)
    {
        var above = Array.FindIndex(volts, v => v >= voltage);
        return above switch
        {
            -1 => 1,
            0 => 0,
            _ => double.Lerp(Shares[above - 1], Shares[above], (voltage - volts[above - 1]) / (volts[above] - volts[above - 1])),
        };
    }
}
