using System.Runtime.CompilerServices;

namespace GaugeActors.Gauging;

/// <summary>Checks of a caller's numbers. One NaN that got in would stay in a pack's state for good.</summary>
internal static class Require
{
    public static void Finite(double? value, [CallerArgumentExpression(nameof(value))] string name = "")
    {
        if (value is { } number && !double.IsFinite(number))
            throw new ArgumentOutOfRangeException(name, number, "Expected a finite number.");
    }

    public static void NotNegative(double? value, [CallerArgumentExpression(nameof(value))] string name = "")
    {
        if (value is { } number && !(number >= 0 && double.IsFinite(number)))
            throw new ArgumentOutOfRangeException(name, number, "Expected a finite number, zero or more.");
    }

    public static void Positive(double value, [CallerArgumentExpression(nameof(value))] string name = "")
    {
        if (!(value > 0 && double.IsFinite(value)))
            throw new ArgumentOutOfRangeException(name, value, "Expected a finite number above zero.");
    }
}
