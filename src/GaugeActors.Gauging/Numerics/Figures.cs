using System.Globalization;

namespace GaugeActors.Gauging;

/// <summary>Writes numbers for a person, so that a coin cell's figures don't round to zero and none has an exponent.</summary>
internal sealed class Figures : IFormatProvider, ICustomFormatter
{
    // Smaller than this, a number is a rounding error.
    private const double Least = 1e-10;

    /// <summary>The invariant culture, but <c>F2</c> to <c>F4</c> keep two or three digits of a small number, and <c>G</c> writes no exponent.</summary>
    public static Figures Format { get; } = new();

    /// <summary>A sentence, with its numbers in <see cref="Format"/>.</summary>
    public static string Text(FormattableString text) => text.ToString(Format);

    /// <summary>A number with this many significant digits at most.</summary>
    public static string Significant(double value, int digits) => !double.IsFinite(value) || Math.Abs(value) >= 1e15 ? value.ToString($"G{digits}", CultureInfo.InvariantCulture)
        : Math.Abs(value) < Least ? "0"
        : value.ToString($"0.{new string('#', Math.Max(0, digits - 1 - Magnitude(value)))}", CultureInfo.InvariantCulture);

    /// <summary>The power of ten of a number's first digit.</summary>
    public static int Magnitude(double value) => (int)Math.Floor(Math.Log10(Math.Abs(value)));

    /// <summary>A length of time, in the unit that suits it.</summary>
    public static string Duration(double seconds) => seconds switch
    {
        < 120 => $"{Significant(seconds, 3)} s",
        < 3600 => $"{Significant(seconds / 60, 2)} min",
        < 100 * 3600 => FormattableString.Invariant($"{seconds / 3600:F1} h"),
        _ => FormattableString.Invariant($"{seconds / 86_400:F1} days"),
    };

    object? IFormatProvider.GetFormat(Type? formatType) => formatType == typeof(ICustomFormatter) ? this : CultureInfo.InvariantCulture.GetFormat(formatType);

    string ICustomFormatter.Format(string? format, object? arg, IFormatProvider? formatProvider) => (format, arg) switch
    {
        ("F3" or "F4", double value) when Math.Abs(value) is >= Least and < 0.01 => Significant(value, 3),
        ("F2", double value) when Math.Abs(value) is >= Least and < 0.1 => Significant(value, 2),
        (['G', >= '1' and <= '9' and var digits], double value) => Significant(value, digits - '0'),
        (null, double value) when Math.Abs(value) is >= Least and < 0.001 => Significant(value, 9),
        (_, IFormattable value) => value.ToString(format, CultureInfo.InvariantCulture),
        _ => arg?.ToString() ?? "",
    };
}
