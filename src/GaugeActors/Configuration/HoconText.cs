using System.Text.RegularExpressions;
using Akka.Configuration;
using Akka.Configuration.Hocon;

namespace GaugeActors.Configuration;

/// <summary>
/// Stands between a user's text and Akka's parser, which forgives an open brace, drops what follows a stray one, never
/// returns from a stray mark in a list, and overflows the stack on a substitution that needs itself.
/// </summary>
internal static partial class HoconText
{
    private const int DeepestNesting = 64, MostSubstitutions = 2000;

    // Stands for a substitution while their order is checked. It is a private-use character, which no one types.
    private const char Reference = '\uE000';

    /// <exception cref="GaugeConfigurationException">It is no HOCON.</exception>
    public static Config Parse(string text, string path)
    {
        text = OddSpace().Replace(text.ReplaceLineEndings("\n"), " ") + "\n";
        CheckMarks(text, path);

        // HOCON allows a comma after a section, as in "mux { … }, chip = …", but Akka's parser does not.
        text = CommaAfterSection().Replace(text, match => match.Groups["comma"].Success ? "}\n" : match.Value);
        try
        {
            CheckSubstitutions(text);
            return ConfigurationFactory.ParseString(text);
        }
        catch (Exception error)
        {
            throw new GaugeConfigurationException([$"{path} is not valid HOCON: {error.Message}"]);
        }
    }

    private static void CheckMarks(string text, string path)
    {
        GaugeConfigurationException Bad(int at, string cause) => new([$"{path}, line {text.AsSpan(0, at).Count('\n') + 1}: {cause}"]);

        var (open, last) = (new Stack<int>(), ' ');
        foreach (var token in Token().Matches(text).Where(token => !token.Groups["comment"].Success))
        {
            var (mark, inside) = (token.Groups["mark"].Success ? token.Value[0] : ' ', open.TryPeek(out var opened) ? text[opened] : ' ');
            var cause = mark switch
            {
                '"' => "a quote is not closed.",
                '“' or '”' => "found a curly quote; expected a straight one (\").",
                '$' or '\\' or '`' or '^' or '?' or '!' or '@' or '*' or '&' => $"a value with {mark} in it needs quotes.",
                ':' or '=' or '+' when inside == '[' => $"found {mark} in a list; expected a ] before it, or quotes round the value.",
                ',' when inside == '[' && last is ',' or '[' => "expected a value before this comma.",
                '}' or ']' when inside == ' ' => $"this {mark} closes nothing.",
                '}' or ']' when (mark == '}') != (inside == '{') => $"found {mark} while a {inside} is open.",
                '{' or '[' when open.Count == DeepestNesting => $"expected at most {DeepestNesting} levels of brackets.",
                _ => null,
            };
            if (cause is not null)
                throw Bad(token.Index, cause);
            if (mark is '{' or '[')
                open.Push(token.Index);
            else if (mark is '}' or ']')
                open.Pop();
            last = mark;
        }

        if (open.TryPeek(out var unclosed))
            throw Bad(unclosed, $"this {text[unclosed]} is never closed.");
    }

    // Each substitution waits for those above or below its target. What is left when none can go is a loop.
    private static void CheckSubstitutions(string text)
    {
        var marked = Token().Replace(text, token => token.Groups["target"] is { Success: true } target ? $"\"{Reference}{target.Value.Trim()}\"" : token.Value);
        if (marked == text)
            return;

        var waiting = References(ConfigurationFactory.ParseString(marked).Root, "").ToList();
        if (waiting.Count > MostSubstitutions)
            throw new FormatException($"expected at most {MostSubstitutions} substitutions.");
        static bool Overlap(string one, string other) => one.StartsWith(other, StringComparison.Ordinal) || other.StartsWith(one, StringComparison.Ordinal);
        for (var depth = 0; waiting.Count > 0; depth++)
        {
            if (depth == DeepestNesting || waiting.FindAll(one => waiting.Exists(other => Overlap(one.Target, other.Key))) is var left && left.Count == waiting.Count)
                throw new FormatException($"the substitution in {waiting[0].Key.TrimEnd('.')} leads back to itself.");
            waiting = left;
        }
    }

    private static IEnumerable<(string Key, string Target)> References(HoconValue value, string key) => value.Values.SelectMany(part => part switch
    {
        HoconObject section => section.Items.SelectMany(item => References(item.Value, $"{key}{item.Key}.")),
        HoconArray list => list.SelectMany(item => References(item, key)),
        HoconLiteral { Value: [Reference, .. var target] } => [(key, $"{target}.")],
        _ => [],
    });

    [GeneratedRegex(@"[\s\uFEFF\u200B-[ \t\n]]")]
    private static partial Regex OddSpace();

    [GeneratedRegex(""""
        (?<comment>(#|//).*)|"""[\s\S]*?"""|"(?!"")(\\.|[^"\\\n])*"|\$\{\??(?<target>[\w. -]+)\}|(?<mark>["“”{}\[\]:=+,$\\`^?!@*&])|[\w.-]+|\S
        """")]
    private static partial Regex Token();

    [GeneratedRegex(""""
        """[\s\S]*?"""|"(\\.|[^"\\\n])*"|(#|//).*|\$\{[^}]*\}|\}\s*(?<comma>,)
        """")]
    private static partial Regex CommaAfterSection();
}
