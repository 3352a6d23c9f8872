using static GaugeActors.Tests.Logs.SampleLog;

namespace GaugeActors.Tests.Logs;

/// <summary>A file that a spreadsheet opened as one column, and saved again.</summary>
public sealed class QuotedRowTests : IDisposable
{
    private static readonly string[] Lines = $"[Summary]\nCell: 7\n{Plain()}".TrimEnd().Split('\n');

    private static readonly Dictionary<string, Func<string, int, string>> Savings = new()
    {
        ["quoted whole"] = (line, _) => Quoted(line),
        ["with quotes inside"] = (line, _) => Quoted(string.Join(',', line.Split(',').Select(Quoted))),
        ["with a note that has a comma"] = (line, _) => Quoted($"\"a, b\",{line}"),
        ["padded with commas"] = (line, _) => $"{Quoted(line)},,,",
        ["padded with semicolons"] = (line, _) => $"{Quoted(line)};;",
        ["padded, and not quoted"] = (line, _) => $"{line};;",
        ["with semicolons and decimal commas"] = (line, _) => $"{Quoted(line.Replace(',', ';').Replace('.', ','))},",
        ["with tabs"] = (line, _) => Quoted(line.Replace(',', '\t')),
        ["in some rows only"] = (line, number) => number % 3 == 0 ? Quoted(line) : line,
        ["twice"] = (line, _) => Quoted(Quoted(line)),
    };

    private readonly SampleLog _log = new();

    public static TheoryData<string> Ways => [.. Savings.Keys];

    public void Dispose() => _log.Dispose();

    [Theory]
    [MemberData(nameof(Ways))]
    public void Its_rows_are_split_again(string way) => AssertClean(_log.Open(string.Join("\r\n", Lines.Select(Savings[way]))));

    [Fact]
    public void It_may_have_been_saved_as_a_workbook() => AssertClean(_log.Open(Workbook(("log", Lines.Select(line => new object[] { line })))));

    private static string Quoted(string text) => $"\"{text.Replace("\"", "\"\"")}\"";
}
