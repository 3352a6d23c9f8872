using System.Globalization;
using System.Text.RegularExpressions;

namespace GaugeActors.Cli.Logs.Tables;

/// <summary>The ways in which a time is written.</summary>
internal enum TimeForm
{
    Number,

    /// <summary>Such as <c>26:03:04.5</c> or <c>1d 02:03:04</c>.</summary>
    Clock,
    Date,
}

/// <summary>Reads numbers, times and states as people and their programs write them. Each gives null for what is none.</summary>
internal static partial class CellText
{
    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    /// <summary>As much of a cell as a message quotes.</summary>
    public static string Excerpt(string cell) => cell.Length > 40 ? cell[..40] : cell;

    public static bool IsBlank(string text) => text.AsSpan().Trim() is "" or "-" or "--" || Missing().IsMatch(text);

    /// <param name="text">The cell.</param>
    /// <param name="commaIsDecimal">Decides only what could be either, such as 1,234.</param>
    public static double? Number(string text, bool commaIsDecimal)
    {
        if (!commaIsDecimal && double.TryParse(text, NumberStyles.Float, Invariant, out var plain))
            return double.IsFinite(plain) ? plain : null;

        text = Padding().Replace(text, "").Replace('\u2212', '-');
        text = text switch { ['(', .. var size, ')'] => $"-{size}", [.. var size, '-'] => $"-{size}", _ => text };
        var thousands = (DecimalComma(text) ?? commaIsDecimal) ? "." : ",";
        if (text.Contains(thousands) && !Grouped().IsMatch(text))
            return null;
        return double.TryParse(text.Replace(thousands, "").Replace(',', '.'), NumberStyles.Float, Invariant, out var value) && double.IsFinite(value) ? value : null;
    }

    /// <summary>Whether a number shows that its decimal mark is a comma; null if it can't tell.</summary>
    public static bool? DecimalComma(string text)
    {
        var last = text.AsSpan().LastIndexOfAny('.', ',');
        if (last < 0)
            return null;
        if (!Thousands().IsMatch(text))
            return text[last] == ',';
        return text.IndexOf(text[last]) < last ? text[last] == '.' : null;
    }

    public static TimeForm? FormOf(string text) =>
        Number(text, false) is not null && !DayAndMonth().IsMatch(text) ? TimeForm.Number
        : ClockSeconds(text) is not null ? TimeForm.Clock
        : (DateTicks(text, false) ?? DateTicks(text, true)) is not null ? TimeForm.Date
        : null;

    public static double? ClockSeconds(string text)
    {
        var match = Clock().Match(text);
        double Part(string name) => match.Groups[name] is { Success: true } part ? double.Parse(part.Value.Replace(',', '.'), Invariant) : 0;
        var hours = match.Groups["half"].Success ? Part("h") % 12 + (match.Groups["half"].Value is "p" or "P" ? 12 : 0) : Part("h");
        return match.Success ? Math.Round(86_400 * Part("d") + 3600 * hours + 60 * Part("m") + Part("s") + Part("ms") / 1000, 6) : null;
    }

    /// <summary>Ticks, since a double can't hold a date to the microsecond.</summary>
    public static long? DateTicks(string text, bool dayFirst)
    {
        text = Stamp().Replace(text, "${y}-${mo}-${d} ${h}:${m}:${s}");
        text = NamedZone().Replace(text, "${year}${time}");

        // Without a time of day it is no use, and a time alone would be given today's date.
        if (!text.Contains(':') || !HasDate().IsMatch(text))
            return null;
        if (dayFirst && DayAndMonth().Match(text) is { Success: true } date)
            text = $"{date.Groups[2]}/{date.Groups[1]}/{text[date.Length..]}";
        return DateTimeOffset.TryParse(FractionMark().Replace(text, "$1."), Invariant, DateTimeStyles.AssumeUniversal | DateTimeStyles.AllowWhiteSpaces, out var time) ? time.UtcTicks : null;
    }

    /// <summary>Whether a state column says that the cell is being discharged.</summary>
    public static bool SaysDischarge(string text) => Discharge().IsMatch(text);

    public static bool SaysCharge(string text) => Charge().IsMatch(text) && !SaysDischarge(text);

    [GeneratedRegex(@"^\s*(#?n/?a|nan|null|none)\s*$", RegexOptions.IgnoreCase)]
    private static partial Regex Missing();

    [GeneratedRegex("""[\s'’"]|^=""")]
    private static partial Regex Padding();

    [GeneratedRegex(@"^\s*[-+]?[1-9][0-9]{0,2}((,[0-9]{3})+|(\.[0-9]{3})+)\s*$")]
    private static partial Regex Thousands();

    [GeneratedRegex(@"^[-+]?[1-9][0-9]{0,2}((,[0-9]{3})+(\.[0-9]*)?|(\.[0-9]{3})+(,[0-9]*)?)$")]
    private static partial Regex Grouped();

    // Two parts are minutes and seconds only if they have a fraction, as when Excel has saved them; 12:30 could be either.
    [GeneratedRegex(
        @"^\s*(((?<d>[0-9]{1,5})(\s*d(ays?)?,?\s*|[.\- ]))?(?<h>[0-9]{1,6}):(?<m>[0-9]{1,2}):((?<s>[0-9]{1,2}):(?<ms>[0-9]{3})|(?<s>[0-9]{1,10}([.,][0-9]{1,15})?))(\s*(?<half>[ap])m)?|(?<m>[0-9]{1,6}):(?<s>[0-9]{1,2}[.,][0-9]{1,15})|(?<d>[0-9]{1,5}):(?<h>[0-9]{2}):(?<m>[0-9]{2}):(?<s>[0-9]{2}([.,][0-9]{1,15})?))\s*$",
        RegexOptions.IgnoreCase)]
    private static partial Regex Clock();

    [GeneratedRegex(@"[0-9][-/.][0-9]{1,2}[-/.][0-9]|[A-Za-z]{3}")]
    private static partial Regex HasDate();

    [GeneratedRegex(@"^\s*([0-9]{1,2})[-/.]([0-9]{1,2})[-/.]")]
    private static partial Regex DayAndMonth();

    [GeneratedRegex(@"(:[0-9]{2}:[0-9]{2})[,:](?=[0-9])")]
    private static partial Regex FractionMark();

    [GeneratedRegex(@"^\s*(d|dis|dc|ela)\s*$|^\s*d[_ -](c[cvpr]|rate)|dchg|dch\b|dis[_ -]?ch|d[eé]charg|dsg|entlad|放电", RegexOptions.IgnoreCase)]
    private static partial Regex Discharge();

    [GeneratedRegex(@"^\s*(c|cha|lad)\s*$|^\s*c[_ -](c[cvpr]|rate)|chg|chrg|charg|laden|充电", RegexOptions.IgnoreCase)]
    private static partial Regex Charge();

    // As in a file's name: 20260201 23:30:00, or 2026-02-01_23-30-00.
    [GeneratedRegex(@"^\s*(?<y>(19|20)[0-9]{2})-?(?<mo>[01][0-9])-?(?<d>[0-3][0-9])[_T -](?<h>[0-2][0-9])[-:.]?(?<m>[0-5][0-9])[-:.]?(?<s>[0-5][0-9])")]
    private static partial Regex Stamp();

    // A zone's name is ambiguous, and only differences of time matter. Java writes it before the year.
    [GeneratedRegex(@"(?<time>[ T][0-9]{1,2}:[0-9:.,]{2,20}( [AP]M)?) (UTC|[A-Z]{2,4}T)(?<year> [0-9]{4})?\s*$")]
    private static partial Regex NamedZone();
}
