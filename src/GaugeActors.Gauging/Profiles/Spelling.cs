namespace GaugeActors.Gauging;

/// <summary>Suggests the nearest known name for a misspelt one.</summary>
internal static class Spelling
{
    private const int LongestShown = 80;

    /// <summary>Says that a name is unknown, with the nearest known one and the whole choice.</summary>
    public static string Unknown(string what, string found, IEnumerable<string> known)
    {
        var names = known.ToList();
        if (names.Count == 0)
            return $"unknown {what} \"{found}\"; none is defined.";

        found = found.Length > LongestShown ? found[..LongestShown] + "…" : found;
        var nearest = names.MinBy(name => Distance(name, found))!;
        var guess = Distance(nearest, found) <= Math.Max(2, nearest.Length / 3) ? $" Did you mean \"{nearest}\"?" : "";
        return $"unknown {what} \"{found}\".{guess} Expected one of: {string.Join(", ", names)}.";
    }

    // Levenshtein distance, blind to letter case.
    private static int Distance(string a, string b)
    {
        var row = Enumerable.Range(0, b.Length + 1).ToArray();
        foreach (var letter in a)
        {
            var diagonal = row[0]++;
            for (var j = 1; j <= b.Length; j++)
            {
                var replace = diagonal + (char.ToUpperInvariant(letter) == char.ToUpperInvariant(b[j - 1]) ? 0 : 1);
                (diagonal, row[j]) = (row[j], Math.Min(replace, Math.Min(row[j], row[j - 1]) + 1));
            }
        }

        return row[^1];
    }
}
