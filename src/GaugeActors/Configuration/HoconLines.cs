using System.Text.RegularExpressions;

namespace GaugeActors.Configuration;

/// <summary>Finds the line that a key is on, which Akka's parser does not keep.</summary>
internal sealed partial class HoconLines
{
    private readonly Dictionary<string, int> _lines = [];

    public HoconLines(string text)
    {
        var (sections, key, line, keyLine) = (new Stack<string>(), "", 1, 1);
        var (isPastKey, hasValue) = (false, false);
        foreach (var token in Token().Matches(text.ReplaceLineEndings("\n")).Where(token => !token.Groups["comment"].Success).Select(token => token.Value))
        {
            var path = $"{(sections.TryPeek(out var section) ? section : "")}.{key}".TrimEnd('.');
            if (token is "=" or ":" or "{" && !isPastKey)
                Note(path, keyLine);
            if (token == "{")
                sections.Push(path);
            else if (token == "}")
                sections.TryPop(out _);

            // A value or a brace may be on the line after its key.
            if (token is "{" or "}" or "," || (token == "\n" && hasValue))
                (key, isPastKey, hasValue) = ("", false, false);
            else if (token is "=" or ":")
                isPastKey = true;
            else if (token != "\n" && isPastKey)
                hasValue = true;
            else if (token != "\n")
                (key, keyLine) = (key + token.Trim('"'), line);
            line += token.AsSpan().Count('\n');
        }
    }

    /// <summary>The line of the key; for a key that is missing, that of the nearest section round it, or else 1.</summary>
    public int Of(string key)
    {
        for (var path = $".{key}"; path.Length > 0; path = path[..path.LastIndexOf('.')])
        {
            if (_lines.TryGetValue(path, out var line))
                return line;
        }

        return 1;
    }

    // The last value of a key is the one that counts. A dotted key also opens the sections that it names.
    private void Note(string path, int line)
    {
        _lines[path] = line;
        for (var end = path.LastIndexOf('.'); end > 0; end = path.LastIndexOf('.', end - 1))
            _lines.TryAdd(path[..end], line);
    }

    [GeneratedRegex(""""
        (?<comment>(#|//).*)|"""[\s\S]*?"""|"(\\.|[^"\\\n])*"|\$\{[^}]*\}|[\w.-]+|\n|[^\s\uFEFF\u200B]
        """")]
    private static partial Regex Token();
}
