namespace GaugeActors.Gauging;

/// <summary>Arithmetic that the gauge and the fit share.</summary>
internal static class Arithmetic
{
    // A function that has not given in to this many secants is halved.
    private const int MostSecants = 6;

    public static double Square(double value) => value * value;

    /// <summary>Where a rising function passes zero, by halving; the nearer end if it never does.</summary>
    public static double RisingRoot(Func<double, double> function, double from, double to, int steps = 12) =>
        RisingRoot(function, static (function, x) => function(x), from, to, near: null, steps);

    /// <summary>The same, with no closure to allocate. A guess gives the answer that halving would, in three or four calls.</summary>
    public static double RisingRoot<T>(in T state, Func<T, double, double> function, double from, double to, double? near, int steps = 12)
    {
        // The range is cut into as many parts as halving can tell apart. The root lies between the cuts below and above.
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
