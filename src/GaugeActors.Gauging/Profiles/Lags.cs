using System.Runtime.CompilerServices;

namespace GaugeActors.Gauging.Profiles;

/// <summary>
/// The load history: the C-rate low-pass filtered at each of the model's time constants,
/// followed by its filtered square for heating.
/// </summary>
[InlineArray(Length)]
internal struct Lags
{
    public const int Count = 5;

    /// <summary>The lags from this one on are slow enough to drain the electrodes' surface.</summary>
    public const int FirstSlow = 1;

    /// <summary>The lag that stands for the load of the last minute or so.</summary>
    public const int Minute = 2;

    public const int Length = Count + 1;

    // How long the core takes to warm ahead of the can.
    private const double HeatSeconds = 100;

    private double _first;

    /// <summary>The square of the rate, low-passed.</summary>
    public readonly double Heat => this[Count];

    public static Lags From(ReadOnlySpan<double> values)
    {
        var lags = default(Lags);
        values.CopyTo(lags);
        return lags;
    }

    /// <summary>The time constants. They are part of the profile format.</summary>
    public static ReadOnlySpan<double> Seconds => [2, 12, 70, 400, 2500];

    public static Lags Steady(double rate)
    {
        var lags = default(Lags);
        ((Span<double>)lags).Fill(rate);
        lags[Count] = rate * rate;
        return lags;
    }

    public readonly Lags After(double seconds, double rate)
    {
        var next = this;
        for (var k = 0; k < Count; k++)
            next[k] = rate + (this[k] - rate) * Math.Exp(-seconds / Seconds[k]);
        next[Count] = double.Lerp(rate * rate, Heat, Math.Exp(-seconds / HeatSeconds));
        return next;
    }
}
