using System.Text.RegularExpressions;

namespace GaugeActors.Tests.Support;

/// <summary>Finds numbers with more digits than they mean, in JSON, CSV or metrics, and in the sentences that those hold.</summary>
internal static partial class FloatNoise
{
    public static void AssertNone(string place, string text) =>
        Assert.Empty(Number().Matches(text).Where(IsNoisy).Select(number => $"{place}: {number.Groups["name"]} {number.Groups["number"]}"));

    // Counted totals keep every count. Anything else has four places, or five digits if it is small.
    private static bool IsNoisy(Match match)
    {
        var (whole, places) = (match.Groups["whole"].Value, match.Groups["places"].Value);
        return match.Groups["name"].Value is "" or "chargedAh" or "dischargedAh" or "countedInAh" or "countedOutAh"
            ? places.Length > 10
            : places.Length > 4 && (whole + places).TrimStart('0').Length > 5;
    }

    // The seconds of a time follow a colon and two digits.
    [GeneratedRegex("""("(?<name>\w+)":\[?-?)?(?<![\w.]|\d:)(?<number>(?<whole>\d+)\.(?<places>\d+))""")]
    private static partial Regex Number();
}
