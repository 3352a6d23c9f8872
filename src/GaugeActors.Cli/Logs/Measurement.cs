using System.Text.RegularExpressions;
using GaugeActors.Cli.Logs.Tables;

namespace GaugeActors.Cli.Logs;

/// <summary>A cell's number, and the unit written after it, as in <c>-250 mA</c>.</summary>
/// <param name="Digits">The number's own text.</param>
/// <param name="Number">Its value, as written.</param>
/// <param name="UnitText">What follows it; empty if it is bare.</param>
/// <param name="Unit">The unit, if it is one that we know.</param>
internal readonly partial record struct Measurement(string Digits, double Number, string UnitText, Unit? Unit)
{
    // Too easily "N/A" to be taken in a header, but plain after a number.
    private static readonly Unit Nanoamps = new(Quantity.Current, "nA", 1e-9, 0, []);

    /// <summary>Null if the cell holds no number.</summary>
    public static Measurement? In(string text, bool commaIsDecimal = false)
    {
        if (CellText.Number(text, commaIsDecimal) is { } bare)
            return new(text, bare, "", null);
        if (WithUnit().Match(text) is { Success: true } parts && CellText.Number(parts.Groups["number"].Value, commaIsDecimal) is { } number)
            return new(parts.Groups["number"].Value, number, parts.Groups["unit"].Value, UnitOf(parts.Groups["unit"].Value));

        // A duration may have several parts, as 1h 5min 30s has.
        if (Duration().Match(text) is not { Success: true } duration)
            return null;
        var seconds = duration.Groups["part"].Captures.Select(part => In(part.Value, commaIsDecimal)?.As(Quantity.Time, null)).Aggregate((sum, part) => sum + part);
        return seconds is null ? null : new("0", seconds.Value, "s", Unit.Named("s"));
    }

    /// <summary>How a time is written. With a unit of time it is a number.</summary>
    public static TimeForm? FormOf(string text) => CellText.FormOf(text) ?? (In(text)?.Unit?.Quantity == Quantity.Time ? TimeForm.Number : null);

    /// <summary>Its value in seconds, amperes, volts or °C; null if its unit is none of that quantity's.</summary>
    /// <param name="quantity">What it should be.</param>
    /// <param name="bare">The unit of a number that has none; null if that can't be told.</param>
    public double? As(Quantity quantity, Unit? bare) =>
        UnitText is "" or "°" or "º" ? bare?.Convert(Number) ?? (Number == 0 && quantity != Quantity.Temperature ? 0 : null)
        : Unit?.Quantity == quantity ? Unit.Convert(Number) : null;

    // A micro sign may be mangled by a wrong code page. Any other letter that is dropped could be a prefix, and so leaves the unit unknown.
    private static Unit? UnitOf(string text) => text.Replace("Â", "").Replace('µ', 'u').Replace('μ', 'u').Replace("℃", "C").Replace("℉", "F").Replace('\u212A', 'K') switch
    {
        "nA" => Nanoamps,
        var plain when Unit.Find(plain) is { } unit && (unit.Quantity == Quantity.Temperature || plain.TrimEnd('.').All(char.IsAsciiLetter)) => unit,
        _ => null,
    };

    [GeneratedRegex(@"^\s*(?<number>[-+−(]?\s?[0-9.,][0-9.,'’\s]{0,30}?([eE][-+]?[0-9]{1,3})?\)?)\s*(?<unit>[\p{L}°º˚℃℉%?\uFFFD][\p{L}°º˚/. ]{0,15}?)\s*$")]
    private static partial Regex WithUnit();

    [GeneratedRegex(@"^\s*((?<part>[0-9]{1,9}([.,][0-9]{1,9})?\s?[A-Za-z]{1,12})[\s,:]*){2,5}$")]
    private static partial Regex Duration();
}
