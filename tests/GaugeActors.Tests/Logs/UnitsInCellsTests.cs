using ClosedXML.Excel;
using GaugeActors.Gauging;
using static GaugeActors.Tests.Logs.SampleLog;

namespace GaugeActors.Tests.Logs;

public sealed class UnitsInCellsTests : IDisposable
{
    private const string Names = "Time,Current,Voltage,Temp";

    private static readonly Dictionary<string, string> Logs = new()
    {
        ["after a space"] = Text(Names, r => $"{r.TimeS} s,{1000 * r.CurrentA} mA,{r.VoltageV} V,{r.TemperatureC} °C"),
        ["with no space"] = Text(Names, r => $"{r.TimeS / 60}min,{r.CurrentA:+0.00;-0.00}A,{1000 * r.VoltageV:F0}mV,{r.TemperatureC * 1.8 + 32}°F"),
        ["with decimal commas"] = Text("Time;Current;Voltage;Temp", r => $"{r.TimeS / 3600}\u00A0h;{r.CurrentA:F3} A;{r.VoltageV:F3}V;{r.TemperatureC + 273.15} K").Replace('.', ','),
        ["in micro and kilo"] = Text(Names, r => $"{1000 * r.TimeS} ms,{1e6 * r.CurrentA} {"µμu"[(int)r.TimeS / 36 % 3]}A,{r.VoltageV / 1000:0.000E+0} kV,{r.TemperatureC}℃"),
        ["that change by row"] = Text(Names, Changing),
        ["against the header's"] = Text("Time (s),Current (A),Voltage (V),Temp (C)", Changing),
        ["beside a bare zero"] = Text(Names, Changing).Replace(",0 mA,", ",0,"),
        ["in a duration's parts"] = Text(Names, r => $"{(int)r.TimeS / 3600}h {(int)r.TimeS / 60 % 60}m {r.TimeS % 60}s,{r.CurrentA},{r.VoltageV},{r.TemperatureC}°"),
        ["under names that say nothing"] = Text("A,B,X,Y,Charge", r => $"{r.TimeS} s,{r.VoltageV} V,{r.CurrentA} A,{r.TemperatureC} C,12 mAh"),
        ["with no header"] = Text("", r => $"{r.TimeS} s,{r.VoltageV} V,{r.CurrentA} A,{r.TemperatureC} C"),
        ["between spaces"] = Text("Time Current Voltage Temp", r => $"{r.TimeS} s  {r.CurrentA} A {r.VoltageV} V {r.TemperatureC} °C"),
        ["below a plan with units"] = "Charge,2 A,4.2 V,3600 s\n" + Plain(),
    };

    private readonly SampleLog _log = new();

    public static TheoryData<string> Forms => [.. Logs.Keys];

    public void Dispose() => _log.Dispose();

    [Theory]
    [MemberData(nameof(Forms))]
    public void Each_cell_is_read_in_its_own_unit(string form) => AssertClean(_log.Open(Logs[form]));

    [Theory]
    [InlineData("-1.5 V", "Current is \"-1.5 V\", and \"V\" is no unit of current), first at line 13")]
    [InlineData("-1.5 mAh", "\"mAh\" is no unit of current), first at line 13")]
    [InlineData("-1.5 ?A", "\"?A\" is no unit of current), first at line 13")]
    [InlineData("-1.5", "with no unit among cells that have several), first at line 13")]
    public async Task A_wrong_unit_is_named_with_its_line_and_column(string cell, string warning) =>
        Assert.Contains(warning, (await _log.ReplayAsync(Text(Names, Changing).Replace("6.6 min,-1.5 A", $"6.6 min,{cell}"))).Error);

    [Theory]
    [InlineData("Current is", "line 2: Current is \"0 W\", and \"W\" is no unit of current")]
    [InlineData("Time is", "line 2: the time \"0 V\"")]
    public void A_column_in_a_wrong_unit_is_refused(string column, string message) => Assert.Contains(message, _log.Refusal(
        Text(Names, r => $"{r.TimeS} {(column == "Time is" ? "V" : "s")},{r.CurrentA} {(column == "Time is" ? "A" : "W")},{r.VoltageV} V,25 C")));

    [Fact]
    public void A_workbook_may_have_them_in_its_texts_or_its_number_formats()
    {
        using var book = new XLWorkbook();
        var sheet = book.AddWorksheet();
        var rows = Clean.Select(r => new object[] { r.TimeS / 60, 1000 * r.CurrentA, FormattableString.Invariant($"{r.VoltageV:F3} V").Replace('.', ','), r.TemperatureC });
        sheet.Cell(1, 1).InsertData(rows.Prepend(Names.Split(',')));
        (sheet.Column(1).Style.NumberFormat.Format, sheet.Column(2).Style.NumberFormat.Format) = ("0.0\\ \"min\"", "#,##0 \"mA\"");
        using var saved = new MemoryStream();
        book.SaveAs(saved);
        AssertClean(_log.Open(saved.ToArray()));
    }

    private static FormattableString Changing(LogRow r)
    {
        if (r.TimeS % 72 == 0 || r.CurrentA == 0)
            return $"{r.TimeS} s,{1000 * r.CurrentA} mA,{r.VoltageV} V,{r.TemperatureC} °C";
        return $"{r.TimeS / 60} min,{r.CurrentA} A,{1000 * r.VoltageV:F0} mV,{r.TemperatureC + 273.15} K";
    }
}
