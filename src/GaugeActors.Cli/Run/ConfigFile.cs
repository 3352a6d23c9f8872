using System.Text.RegularExpressions;
using Akka.Configuration;

namespace GaugeActors.Cli.Run;

/// <summary>Reads a user's HOCON file.</summary>
internal static partial class ConfigFile
{
    public static GaugeActorsOptions Options(string path) => GaugeActorsOptions.Load(Load(path), folder: Path.GetDirectoryName(path) ?? "");

    public static Config Load(string path)
    {
        var text = TextFile.ReadAll(path).Replace('\u00A0', ' ').ReplaceLineEndings("\n");
        CheckPairs(path, text);

        // HOCON allows a comma after a section, as in "mux { … }, chip = …", but Akka's parser does not.
        text = CommaAfterSection().Replace(text, match => match.Groups["comma"].Success ? "}\n" : match.Value);

        Config config;
        try
        {
            config = ConfigurationFactory.ParseString(text + "\n");
        }
        catch (Exception error)
        {
            throw new BadInputException($"{path} is not valid HOCON: {error.Message}");
        }

        var sections = config.IsEmpty ? [] : config.Root.GetObject().Items.Keys.ToList();
        if (sections.Find(name => name is not (GaugeActorsOptions.Root or "akka")) is { } stray)
            throw new BadInputException($"{path}: {Gauging.Spelling.Unknown("section", stray, [GaugeActorsOptions.Root, "akka"])}");
        return sections.Contains(GaugeActorsOptions.Root) ? config : throw new BadInputException($"{path}: expected a gauge-actors section.");
    }

    // Akka's parser forgives an open brace or quote and drops what follows a stray one, which would lose bays unseen.
    private static void CheckPairs(string path, string text)
    {
        var open = new Stack<int>();
        foreach (var (index, line) in text.Split('\n').Index())
        {
            var quoted = false;
            for (var at = 0; at < line.Length && (quoted || !(line[at] == '#' || line.AsSpan(at).StartsWith("//"))); at++)
            {
                if (line[at] == '"')
                    quoted = !quoted;
                else if (quoted)
                    at += line[at] == '\\' ? 1 : 0;
                else if (line[at] is '“' or '”')
                    throw new BadInputException($"{path}, line {index + 1}: found a curly quote; expected a straight one (\").");
                else if (line[at] == '{')
                    open.Push(index + 1);
                else if (line[at] == '}' && !open.TryPop(out _))
                    throw new BadInputException($"{path}, line {index + 1}: this }} closes nothing.");
            }

            if (quoted)
                throw new BadInputException($"{path}, line {index + 1}: a quote is not closed.");
        }

        if (open.Count > 0)
            throw new BadInputException($"{path}, line {open.Peek()}: this {{ is never closed.");
    }

    [GeneratedRegex("""
        "(\\.|[^"\\\n])*"|(#|//).*|\}\s*(?<comma>,)
        """)]
    private static partial Regex CommaAfterSection();
}
