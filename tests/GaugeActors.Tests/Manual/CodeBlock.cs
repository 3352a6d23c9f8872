using System.Text.RegularExpressions;

namespace GaugeActors.Tests.Manual;

/// <summary>A fenced block of a page. The words after its language say how it is checked; docs/contributing/testing.md lists them.</summary>
internal sealed record CodeBlock(int Line, string Language, string[] Words, string Text)
{
    public static IEnumerable<string> Pages(string folder = "docs") =>
        Directory.EnumerateFiles(Repository.File(folder), "*.md", SearchOption.AllDirectories)
            .Where(page => !page.Contains("node_modules")).Select(page => Path.GetRelativePath(Repository.Root, page)).Order();

    public static List<CodeBlock> Of(string page)
    {
        var text = File.ReadAllText(Repository.File(page));
        return [.. Regex.Matches(text, @"(?ms)^```(\w*) *([^\n]*)\n(.*?)^```$").Select(block => new CodeBlock(
            1 + text.AsSpan(0, block.Index).Count('\n'), block.Groups[1].Value, block.Groups[2].Value.Split(' '), block.Groups[3].Value))];
    }

    public string? this[string key] => Array.Find(Words, word => word.StartsWith($"{key}=", StringComparison.Ordinal))?[(key.Length + 1)..];

    /// <summary>Whether some output has each piece of this block, in order. White space is ignored, and "…" stands for any text.</summary>
    public bool IsIn(string output) =>
        Regex.IsMatch(Squeezed(output), string.Join(".*", Text.Split('\n', '…').Select(piece => Regex.Escape(Squeezed(piece)))), RegexOptions.NonBacktracking);

    private static string Squeezed(string text) => Regex.Replace(text, @"\s", "");
}
