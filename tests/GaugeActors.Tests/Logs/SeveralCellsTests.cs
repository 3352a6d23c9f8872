using GaugeActors.Cli.Logs;
using GaugeActors.Gauging;
using static GaugeActors.Tests.Logs.SampleLog;

namespace GaugeActors.Tests.Logs;

/// <summary>The logs of two cells in one file are never joined into one.</summary>
public sealed class SeveralCellsTests : IDisposable
{
    private static readonly object[] Names = ["Test_Time(s)", "Current(A)", "Voltage(V)", "Temperature(C)"];
    private static readonly LogRow[] Other = [.. Clean.Select(r => r with { CurrentA = r.CurrentA / 2 })];

    private readonly SampleLog _log = new();

    public void Dispose() => _log.Dispose();

    [Theory]
    [InlineData(0, 121)]
    [InlineData(0, 3)]
    [InlineData(3000, 121)]
    public void Sheets_whose_time_goes_back_are_named(double start, int rows)
    {
        var book = Workbook(("First", Sheet(Other)), ("Second", Sheet(Clean[..rows].Select(r => r with { TimeS = r.TimeS + start }))));
        var message = _log.Refusal(book);
        Assert.Matches("\"First\", \"Second\".*--sheet", message);
        Assert.DoesNotContain("--time-restarts", message);
        Assert.Equal(Clean[..rows].Select(r => r.CurrentA), _log.Open(book, new LogHints { Sheet = "second" }).Rows.Select(r => r.CurrentA));
    }

    [Fact]
    public void Sheets_under_other_headers_or_named_for_other_cells_are_too()
    {
        Assert.Contains("--sheet", _log.Refusal(Workbook(("A", Sheet(Clean)), ("B", Sheet(Other, ["t/s", "I/A", "U/V", "T/C"])))));
        Assert.Contains("--sheet", _log.Refusal(Workbook(("Cell 1", Sheet(Clean)), ("Cell 2", Sheet(Other.Select(r => r with { TimeS = r.TimeS + 9000 }))))));
    }

    [Fact]
    public void One_cells_log_goes_on_over_sheets_wherever_their_header_is()
    {
        object[][] title = [["Cell 7"]];
        (string, IEnumerable<object[]>)[] parts = [("A", title.Concat(Sheet(Clean[..40]))), ("A_1", Sheet(Clean[40..80])), ("A_2", Sheet(Clean[80..]).Skip(1))];
        AssertClean(_log.Open(Workbook([.. parts, ("Statistics", Sheet(Other, ["Test_Time(s)", "Current(A)", "Voltage(V)", "Cycle"]))])));
        AssertClean(_log.Open(Workbook([("B", Sheet(Other)), .. parts]), new LogHints { Sheet = "A,A_1,A_2" }));
    }

    [Theory]
    [InlineData("Channel", "1", "2", true)]
    [InlineData("ChannelID", "7", "8", false)]
    [InlineData("cell_id", "A01", "A02", true)]
    [InlineData("Barcode", "90012345678", "90012345679", false)]
    [InlineData("Battery", "B0005", "B0006", false)]
    [InlineData("Serial Number", "x y", "z", true)]
    public async Task A_column_that_tells_cells_apart_is_named_with_its_values(string column, string one, string other, bool isInterleaved)
    {
        // One after the other, the time runs on, so that only the column shows it.
        var rows = Other.Select(r => (Id: one, Row: r)).Concat(Clean.Select(r => (Id: other, Row: r with { TimeS = r.TimeS + (isInterleaved ? 0 : 4400) }))).OrderBy(row => row.Row.TimeS);
        var text = $"{column},{Plain([])}" + string.Concat(rows.Select(row => $"{row.Id},{Plain([row.Row]).Split('\n')[1]}\n"));
        Assert.Contains($"\"{column}\" has the values {one}, {other}. Choose one, as with --select \"{column}={one}\"", _log.Refusal(text));
        AssertClean(_log.Open(text, new LogHints { Selected = [(column.ToUpperInvariant(), other)] }));
        Assert.Contains($"no row has \"9\" in \"{column}\"", (await _log.ReplayAsync(text, "--select", $"{column}=9")).Error);
    }

    [Fact]
    public void A_workbooks_channel_is_chosen_as_it_is_shown()
    {
        var book = Workbook(("All", Sheet(Other).Concat(Sheet(Clean).Skip(1)).Select((row, index) => (object[])[.. row, index == 0 ? "Channel" : index <= Other.Length ? 1 : 2])));
        Assert.Contains("the values 1, 2.", _log.Refusal(book));
        AssertClean(_log.Open(book, new LogHints { Selected = [("Channel", "2")] }));
    }

    [Fact]
    public void Counters_and_readings_are_not_taken_for_cells() => AssertClean(_log.Open(Text(
        "Sample,Sample ID,Channel,Battery,Cell,Pack,Cycle ID,time_s,current_a,voltage_v,temperature_c",
        r => $"{r.TimeS},{r.TimeS},3,{90 - (int)r.TimeS / 400},{r.VoltageV:F1},{(r.CurrentA > 0 ? "Charging" : "Idle")},{(int)r.TimeS / 2000},{r.TimeS},{r.CurrentA},{r.VoltageV},{r.TemperatureC}")));

    [Fact]
    public void Channels_side_by_side_are_no_pack()
    {
        var text = Text("time,I1,V1,I2,V2,temp", r => $"{r.TimeS},0,3.5,{r.CurrentA},{r.VoltageV},{r.TemperatureC}");
        Assert.Contains("\"I1\" and \"I2\" seem to be the currents of separate cells", _log.Refusal(text));
        AssertClean(_log.Open(text, new LogHints { Columns = new Dictionary<Quantity, string> { [Quantity.Current] = "I2", [Quantity.Voltage] = "V2" } }));
    }

    private static IEnumerable<object[]> Sheet(IEnumerable<LogRow> rows, object[]? names = null) =>
        rows.Select(r => new object[] { r.TimeS, r.CurrentA, r.VoltageV, r.TemperatureC }).Prepend(names ?? Names);
}
