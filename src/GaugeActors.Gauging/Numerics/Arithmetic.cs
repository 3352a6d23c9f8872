namespace GaugeActors.Gauging;

/// <summary>Arithmetic that the gauge and the fit share.</summary>
internal static class Arithmetic
{
    // After this many secant steps without converging, the search falls back to bisection.
    private const int MostSecants = 6;

    public static double Square(double value) => value * value;

    /// <summary>Finds the zero of an increasing function by bisection; returns the nearer end if there is none in the range.</summary>
    public static double RisingRoot(Func<double, double> function, double from, double to, int steps = 12) =>
        RisingRoot(function, static (function, x) => function(x), from, to, near: null, steps);

    /// <summary>The same, without allocating a closure. With an initial guess it finds the same answer in three or four calls.</summary>
    public static double RisingRoot<T>(in T state, Func<T, double, double> function, double from, double to, double? near, int steps = 12)
    {
        // The range is divided into 2^steps parts. The root lies between the grid points "below" and "above".
        var (below, above) = (0, 1 << steps);
        var (width, last, lastValue) = ((to - from) / above, 0, 0.0);
        var aim = (near - from) / width ?? double.NaN;
        for (var calls = 0; above - below > 1; calls++)
        {
            var cut = double.IsFinite(aim) ? (int)Math.Clamp(aim, below + 1, above - 1) : (below + above) / 2;
            var value = function(state, from + cut * width);
            (below, above) = value < 0 ? (cut, above) : (below, cut);
            var slope = (value - lastValue) / (cut - last);
            aim = near is null || calls >= MostSecants ? double.NaN : calls == 0 ? cut : slope > 0 ? cut - value / slope : double.NaN;
            (last, lastValue) = (cut, value);
        }

        return from + (below + 0.5) * width;
    }
}
