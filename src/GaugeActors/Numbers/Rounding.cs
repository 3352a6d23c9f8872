using System.Text.Json;

namespace GaugeActors.Numbers;

/// <summary>How a figure is rounded for people and scripts, by the unit in its name. A figure that rises never falls by it.</summary>
/// <param name="Decimals">The places that are always kept.</param>
/// <param name="Digits">A small figure keeps more places, so as to have this many significant digits.</param>
internal readonly record struct Rounding(int Decimals, int Digits)
{
    // What is smaller than the first is the noise of a subtraction. A double holds no more digits than the second.
    private const int MostDecimals = 10, MostDigits = 15;

    // The finest counter, an INA228's, has a step of about 1e-9 Ah on 20 mΩ.
    private static readonly Rounding CountedAh = new(MostDecimals, 0);

    private static readonly double[] PowersOfTen = [.. Enumerable.Range(0, MostDigits + 1).Select(power => Math.Pow(10, power))];

    /// <param name="name">A JSON field, a CSV column or a metric, such as <c>voltageV</c>, <c>full_ah</c> or <c>secondsToFull</c>.</param>
    public static Rounding For(string name) => JsonNamingPolicy.SnakeCaseLower.ConvertName(name).Split('_') switch
    {
        [.., "charged" or "discharged" or "net" or "in" or "out", "ah"] => CountedAh,
        [.., "ah"] => new(4, 5),
        [.., "coulombs" or "joules"] => new(1, 5),
        [.., "wh" or "w" or "watts"] => new(2, 4),
        [.., "percent" or "c" or "celsius"] => new(2, 0),
        [.., "ratio"] => new(4, 0),
        [.., "timestamp", "seconds"] => new(3, 0),
        [.., "seconds"] or ["seconds", ..] => new(0, 3),

        // Volts, amps, and whatever has no unit.
        _ => new(4, 4),
    };

    public double Apply(double value)
    {
        if (!double.IsFinite(value))
            return value;

        var (size, decimals) = (Math.Abs(value), Decimals);
        while (Digits > 0 && decimals < MostDecimals && size * PowersOfTen[decimals] < PowersOfTen[Digits - 1])
            decimals++;
        while (decimals > 0 && size * PowersOfTen[decimals] >= PowersOfTen[MostDigits])
            decimals--;

        // Adding zero turns −0 into 0.
        return Math.Round(value, decimals) + 0.0;
    }

    /// <summary>Turns 5.85f into 5.85, where a cast would give 5.849999904632568.</summary>
    public static double Widen(float value) => Math.Abs(value) < 1e20f ? (double)(decimal)value : value;

    public double Apply(float value) => Apply(Widen(value));

    public double? Apply(double? value) => value is { } known ? Apply(known) : null;
}
