namespace GaugeActors.Gauging;

/// <summary>Arithmetic that the gauge and the fit share.</summary>
internal static class Arithmetic
{
    public static double Square(double value) => value * value;

    /// <summary>Where a rising function passes zero, by halving; the nearer end if it never does.</summary>
    public static double RisingRoot(Func<double, double> function, double from, double to, int steps = 12)
    {
        for (var step = 0; step < steps; step++)
        {
            var middle = (from + to) / 2;
            (from, to) = function(middle) < 0 ? (middle, to) : (from, middle);
        }

        return (from + to) / 2;
    }
}
