using System.Globalization;
using ClosedXML.Excel;
using GaugeActors.Cli;
using GaugeActors.Cli.Logs;
using GaugeActors.Gauging;
using GaugeActors.Simulation;

namespace GaugeActors.Tests.Logs;

/// <summary>One short test of a 2 Ah cell, to be written out in any form: rest, discharge, rest, charge.</summary>
internal sealed class SampleLog : IDisposable
{
    private readonly TempFolder _folder = new();

    public static LogRow[] Clean { get; } = [.. Enumerable.Range(0, 121).Select(row => row switch
    {
        < 10 => new LogRow(36 * row, 0, 4, 25),
        < 70 => new LogRow(36 * row, -1.5, Math.Round(3.9 - 0.005 * (row - 10), 3), 30),
        < 80 => new LogRow(36 * row, 0, 3.7, 30),
        _ => new LogRow(36 * row, 1.25, Math.Round(3.8 + 0.005 * (row - 80), 3), 20),
    })];

    public static DateTime Start { get; } = new(2026, 2, 1, 23, 30, 0);

    public string Path => _folder["log"];

    public static string Text(string header, Func<LogRow, FormattableString> row, IEnumerable<LogRow>? rows = null) =>
        $"{header}\n{string.Concat((rows ?? Clean).Select(one => row(one).ToString(CultureInfo.InvariantCulture) + "\n"))}";

    public static string Plain(IEnumerable<LogRow>? rows = null) =>
        Text("time_s,current_a,voltage_v,temperature_c", r => $"{r.TimeS},{r.CurrentA},{r.VoltageV},{r.TemperatureC}", rows);

    public static double NetAh(IEnumerable<LogRow> rows) => rows.Zip(rows.Skip(1), (last, row) => row.CurrentA * (row.TimeS - last.TimeS)).Sum() / 3600;

    public static byte[] Workbook(params (string Name, IEnumerable<object[]> Rows)[] sheets)
    {
        using var book = new XLWorkbook();
        foreach (var (name, rows) in sheets)
            book.AddWorksheet(name).Cell(1, 1).InsertData(rows);
        using var saved = new MemoryStream();
        book.SaveAs(saved);
        return saved.ToArray();
    }

    /// <summary>Its times may count from anywhere.</summary>
    public static void AssertClean(LogFile log) =>
        Assert.Equal(Clean, log.Rows.Select(row => row with { TimeS = Math.Round(row.TimeS - log.First.TimeS, 3) }));

    public LogFile Open(string text, LogHints? hints = null) => Open(System.Text.Encoding.UTF8.GetBytes(text), hints);

    public LogFile Open(byte[] bytes, LogHints? hints = null)
    {
        File.WriteAllBytes(Path, bytes);
        return new LogFile(Path, SimulatedRig.DefaultCell, hints);
    }

    public string Refusal(string text, LogHints? hints = null) => Refusal(System.Text.Encoding.UTF8.GetBytes(text), hints);

    public string Refusal(byte[] bytes, LogHints? hints = null) => Assert.Throws<BadInputException>(() => Open(bytes, hints)).Message;

    public Task<Command> ReplayAsync(string text, params string[] flags)
    {
        File.WriteAllText(Path, text);
        return Command.RunAsync(["replay", Path, "--capacity", "2", .. flags]);
    }

    public void Dispose() => _folder.Dispose();
}
