using System.Text.RegularExpressions;

namespace GaugeActors.Configuration;

/// <summary>A password, token or code that the settings give, or whose file or environment variable they name. It is read at each use, so that it can be renewed.</summary>
internal sealed partial class Secret(string? value, string? file, string? variable)
{
    private const int LargestBytes = 1 << 20;

    public bool IsGiven => (value ?? file ?? variable) is not null;

    /// <summary>A file's text, however it was saved, without blank lines before and after. Spaces on the line itself stay, as a password may have them.</summary>
    public static string ReadFile(string path) => BlankLinesAround().Replace(TextEncoding.Read(path, LargestBytes), "");

    /// <summary>Null if none is given, or the variable is not set.</summary>
    public string? Read() => file is not null ? ReadFile(file) : variable is not null ? Environment.GetEnvironmentVariable(variable) : value;

    /// <summary>Checks that a section has at most one of the three keys.</summary>
    public bool CheckOneSource(string section, string key, Mistakes mistakes)
    {
        var isOne = new[] { value, file, variable }.Count(source => source is not null) <= 1;
        if (!isOne)
            mistakes.Add($"{section}.{key}", $"expected only one of {key}, {key}-file and {key}-variable.");
        return isOne;
    }

    /// <summary>Checks that, and that it can be read now.</summary>
    public void Check(string section, string key, Mistakes mistakes)
    {
        if (!CheckOneSource(section, key, mistakes))
            return;
        if (variable is not null && Read() is null)
            mistakes.Add($"{section}.{key}-variable", $"names an environment variable that is not set.");
        else
            mistakes.CheckReadable($"{section}.{key}-file", () => Read());
    }

    [GeneratedRegex(@"\A\s*[\r\n]|[\r\n]\s*\z", RegexOptions.NonBacktracking)]
    private static partial Regex BlankLinesAround();
}
