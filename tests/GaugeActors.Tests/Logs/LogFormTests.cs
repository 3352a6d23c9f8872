using System.IO.Compression;
using System.Text;
using ClosedXML.Excel;
using GaugeActors.Cli;
using GaugeActors.Gauging;
using static GaugeActors.Tests.Logs.SampleLog;

namespace GaugeActors.Tests.Logs;

/// <summary>The same log, saved in each form, gives the same rows.</summary>
public sealed class LogFormTests : IDisposable
{
    private static readonly Dictionary<string, string> Exports = new()
    {
        ["Arbin"] = Text(
            "Data_Point,Date_Time,Step_Time(s),Test_Time(s),Current(A),Voltage(V),Charge_Capacity(Ah),dV/dt(V/s),Aux_Voltage_1(V),Aux_Temperature_1(C)",
            r => $"1,{When(r):MM/dd/yyyy HH:mm:ss},{36},{r.TimeS},{r.CurrentA},{r.VoltageV},0.1,0,1.2,{r.TemperatureC}"),
        ["Maccor"] = Text(
            "Today's Date 02/01/2026\tProcedure: \"5 inch\nRec#\tCyc#\tStep\tTest (Min)\tStep (Min)\tAmp-hr\tAmps\tVolts\tState\tES\tEV Temp\tTemp 1",
            r => $"1\t0\t1\t{r.TimeS / 60}\t0.6\t0.1\t{Math.Abs(r.CurrentA)}\t{r.VoltageV}\t{(r.CurrentA < 0 ? "D" : r.CurrentA > 0 ? "C" : "R")}\t0\t11\t{r.TemperatureC}"),
        ["Maccor by days"] = Text("TestTime\tAmps\tVolts\tLogTemp001", r => $"  1d {TimeSpan.FromSeconds(r.TimeS):hh\\:mm\\:ss\\.ff}\t{r.CurrentA}\t{r.VoltageV}\t{r.TemperatureC}"),
        ["Digatron"] = Text(
            "Comment,time current voltage\n\0\nTime Stamp,Status,Prog Time,Voltage,Current,Temperature,Capacity,\n,,,[V],[A],[C],[Ah],",
            r => $"{When(r):M/d/yyyy h:mm:ss tt},PAU,{23 + (int)(r.TimeS / 3600)}:{TimeSpan.FromSeconds(r.TimeS):mm\\:ss\\.fff},{r.VoltageV},{r.CurrentA},{r.TemperatureC},0,"),
        ["Maccor in minutes, with no unit"] = Text(
            "TestTime\tAmp-hr\tmAmps\tVolts\tMD\tDPt Time\tTemp 1\tTemp 2",
            r => $"{r.TimeS / 60}\t1\t{1000 * Math.Abs(r.CurrentA)}\t{r.VoltageV}\t{(r.CurrentA < 0 ? "D" : "C")}\t{When(r):dd-MMM-yy h:mm:ss tt}\t0\t{r.TemperatureC}"),
        ["Digatron with patterns for units"] = Text(
            "Step,Step Time,Prog Time,Voltage,Current,LogTemp001\n[],[ss.xxx],[ss.xxx],[V],[A],[T1]", r => $"1,36,{r.TimeS},{r.VoltageV},{r.CurrentA},{r.TemperatureC}"),
        ["Digatron with hashes"] = Text(
            "Timestamp,Step Duration#s,Program Duration#s,Voltage#V,Current#A,AhCha#Ah,Tenv#degC,T1#degC", r => $"{Start:yyyy-MM-dd HH:mm:ss},36,{r.TimeS},{r.VoltageV},{r.CurrentA},0,5,{r.TemperatureC}"),
        ["remarks in brackets"] = Text(
            "Time (ms),Current (mA)_1,Voltage (Cell),Temperature (Chamber),Temperature (°F) (Cell)", r => $"{1000 * r.TimeS},{1000 * r.CurrentA},{r.VoltageV},5,{r.TemperatureC * 1.8 + 32}"),
        ["a plan above the records"] = "Step,Time (s),Current (A),Voltage (V)\n1,360,0,4.2\n2,2160,1.5,3\n" + Plain(),
        ["BioLogic with three electrodes"] = Text(
            "time/s\tEwe/V\tEwe-Ece/V\t|I|/A\t<I>/mA\tI/mA\t(Q-Qo)/mA.h\tTemperature/°C", r => $"{r.TimeS}\t4.1\t{r.VoltageV}\t0\t1\t{1000 * r.CurrentA}\t0\t{r.TemperatureC}"),
        ["Neware, nested"] = Text(
            "Cycle ID,Cap_Chg(mAh),Charge Time,Mid Voltage(V)\n,Step ID,Step Name,Step Time,Capacity(mAh),Energy(mWh)\n,,Record ID,Time(h:min:s.ms),Voltage(V),Current(mA),Temperature(C),Realtime\n1,9,1:00:00,3.7",
            r => $"{(r.TimeS % 720 == 0 ? ",1,CC_DChg,0:12:00,300,1100,0,0\n" : "")},,1,{TimeSpan.FromSeconds(r.TimeS % 720)},{r.VoltageV},{1000 * r.CurrentA},{r.TemperatureC},{When(r):yyyy-MM-dd HH:mm:ss}"),
        ["Neware, with a short last step"] = Text(
            "Time,Voltage(V),Current(A),T1,Date", r => $"{TimeSpan.FromSeconds(r.TimeS % 4200)},{r.VoltageV},{r.CurrentA},{r.TemperatureC},{When(r):yyyy-MM-dd HH:mm:ss}"),
        ["bqStudio for a pack"] = Text(
            "Sample,ElapsedTime,@TimeFull,Temperature,Voltage,Current,AvgCurr,ChgCurr,ChgVolt,CellVolt1,vBAT,vPACK,Cell 1 Current,TS1 Temp,FetTemp,LogStatus",
            r => $"1,{r.TimeS},65535,{r.TemperatureC},{1000 * r.VoltageV:F0},{1000 * r.CurrentA},1,2000,4200,3700,3701,3702,2,40,41,SUCCESS"),
        ["BioLogic"] = Text(
            "EC-Lab ASCII FILE\nI Range\t1 A\nmode\ttime/s\tcontrol/V/mA\tEwe/V\tEce/V\t<I>/mA\tI Range\tTemperature/\uFFFDC",
            r => $"1\t{r.TimeS:E6}\t7\t{r.VoltageV:E6}\t0\t{1000 * r.CurrentA:E6}\t41\t{r.TemperatureC}").Replace('.', ','),
        ["Neware"] = Text(
            "DataPoint,Step Type,Time,Total Time,Current(mA),Voltage(V),Capacity(mAh),Date,T1(℃)",
            r => $"1,{(r.CurrentA < 0 ? "CC DChg" : "CC Chg")},00:00:36,{TimeSpan.FromSeconds(r.TimeS)},{1000 * Math.Abs(r.CurrentA)},{r.VoltageV},3,{When(r):yyyy-MM-dd HH:mm:ss},{r.TemperatureC}"),
        ["Neware, whose Time is the step's"] = Text(
            "Record ID,Time(h:min:s.ms),Voltage(V),Current(mA),Temperature(C),Min-T(C),Realtime",
            r => $"1,{TimeSpan.FromSeconds(r.TimeS % 720):h\\:mm\\:ss\\.fff},{r.VoltageV},{1000 * r.CurrentA},{r.TemperatureC},0,{When(r):yyyy-MM-dd HH:mm:ss}"),
        ["Neware in Chinese"] = Text("总时间,电流(mA),电压(V),温度(℃)", r => $"{TimeSpan.FromSeconds(r.TimeS)},{1000 * r.CurrentA},{r.VoltageV},{r.TemperatureC}"),
        ["Novonix"] = Text(
            "[Summary]\nCell: 7\n[End Summary]\n[Data]\nDate and Time,Step Number,Run Time (h),Current (A),Potential (V),Circuit Temperature (°C),Temperature (°C)",
            r => $"{When(r):M/d/yyyy h:mm:ss tt},1,{r.TimeS / 3600},{r.CurrentA},{r.VoltageV},44,{r.TemperatureC}"),
        ["Basytec"] = Text("~Resultfile\n~\n~Time[h] DataSet t-Set[h] Command U[V] I[A] Ah[Ah] T1[°C]", r => $"{r.TimeS / 3600}  1 0.5 Pause {r.VoltageV} {r.CurrentA} 0 {r.TemperatureC}"),
        ["Battery Data Format"] = Text(
            "Unix Time / s,Test Time / s,Voltage / V,Current / A,Ambient Temperature / degC,Surface Temperature / degC", r => $"1.7e9,{r.TimeS},{r.VoltageV},{r.CurrentA},5,{r.TemperatureC}"),
        ["GPC with no header"] = Text(
            "ProcessingType=2\nElapsedTimeColumn=0\nVoltageColumn=1\nCurrentColumn=3\nTemperatureColumn=2", r => $"{r.TimeS},{1000 * r.VoltageV:F0},{r.TemperatureC},{1000 * r.CurrentA}"),
        ["bqStudio"] = Text(
            "bqStudio log\n\nSample,DateTime,ElapsedTime,AtRate,Temperature,Voltage,Flags,AvgCurrent,Current,StandbyCurrent,ChargingVoltage,TimeToEmpty,IntTemp,LogRowTime(ms)",
            r => $"1,{When(r):yyyy-MM-dd HH:mm:ss},{r.TimeS},0,{r.TemperatureC},{1000 * r.VoltageV:F0},0x01,3,{1000 * r.CurrentA},-3,4200,9,40,100"),
        ["capitals run together"] = Text("TESTTIME;CELLVOLTAGEMV;CURRENTMA;TEMP_F", r => $"{r.TimeS};{1000 * r.VoltageV:N0};{1000 * r.CurrentA:N1};{r.TemperatureC * 1.8 + 32}"),
        ["a row of units"] = Text("t;U;I;T\nmin;mV;mA;K", r => $"{r.TimeS / 60};{1000 * r.VoltageV:F0};{1000 * r.CurrentA};{r.TemperatureC + 273.15}").Replace('.', ','),
        ["quoted decimal commas"] = Text("\"Zeit\";\"Strom\";\"Spannung\";\"Temperatur\"", r => $"\"{r.TimeS}\";\"{r.CurrentA}\";\"{r.VoltageV:F3}\";\"{r.TemperatureC}\"").Replace('.', ',').Replace(';', ','),
        ["dates, day first"] = Text("Timestamp,I,V,Temp", r => $"{When(r):dd.MM.yyyy HH:mm:ss},{r.CurrentA},{r.VoltageV},{r.TemperatureC}"),
        ["dates with a zone"] = Text("timestamp,amps,volts,temp", r => $"{When(r):yyyy-MM-ddTHH:mm:ss}+01:00,{r.CurrentA},{r.VoltageV},{r.TemperatureC}"),
        ["a time of day over midnight"] = Text("Date,Time,Current,Voltage,Temp", r => $"{When(r):yyyy-MM-dd},{When(r):HH:mm:ss},{r.CurrentA},{r.VoltageV},{r.TemperatureC}"),
        ["mA with no unit"] = Text("time,current,voltage,temp", r => $"{r.TimeS},{1000 * r.CurrentA},{r.VoltageV},{r.TemperatureC + 273.15}"),
        ["Basytec with dates between spaces"] = Text(
            "~Time[h] DateTime t-Step[h] Command U[V] I[A] T1[°C]", r => $"{r.TimeS / 3600} {When(r):dd.MM.yyyy HH:mm:ss} 0.5 Pause {r.VoltageV} {r.CurrentA} {r.TemperatureC}"),
        ["a date and a time between spaces"] = Text("Date Time U[V] I[A] T1[°C]", r => $"{When(r):M/d/yyyy h:mm:ss tt} {r.VoltageV} {r.CurrentA} {r.TemperatureC}"),
        ["Maccor with auxiliary inputs"] = Text(
            "Test (Sec)\tAmps\tVolts\tEVTemp (C)\tAux #1\t Units\tAux #2\t Units", r => $"{r.TimeS}\t{r.CurrentA}\t{r.VoltageV}\t11\t1.2\tV\t{r.TemperatureC}\tC"),
        ["milliseconds labelled as seconds, beside dates"] = Text(
            "Timestamp,Program Duration#s,Voltage#V,Current#A,T1#degC", r => $"{When(r):yyyy-MM-dd HH:mm:ss},{1000 * r.TimeS},{r.VoltageV},{r.CurrentA},{r.TemperatureC}"),
        ["milliseconds labelled as seconds, beside Unix time"] = Text(
            "Test Time / s,Unix Time / s,Voltage / V,Current / A,Temperature T1 / degC", r => $"{1000 * r.TimeS},{1.7e9 + r.TimeS},{r.VoltageV},{r.CurrentA},{r.TemperatureC}"),
        ["a test paused for most of its dates"] = Text(
            "Date,Test Time (s),Voltage,Current,Temp", r => $"{Start.AddMinutes(r.TimeS):yyyy-MM-dd HH:mm:ss},{r.TimeS},{r.VoltageV},{r.CurrentA},{r.TemperatureC}"),
        ["a spreadsheet's days"] = Text("Time,Current,Voltage,Temp", r => $"{46_000 + r.TimeS / 86_400},{r.CurrentA},{r.VoltageV},{r.TemperatureC}"),
        ["dates as Java writes them"] = Text("DateTime,Current,Voltage,Temp", r => $"{When(r):ddd MMM dd HH:mm:ss} CST 2026,{r.CurrentA},{r.VoltageV},{r.TemperatureC}"),
        ["dates as in a file's name"] = Text("Timestamp,Current,Voltage,Temp", r => $"{When(r):yyyy-MM-dd_HH-mm-ss},{r.CurrentA},{r.VoltageV},{r.TemperatureC}"),
        ["dates run together"] = Text("Timestamp,Current,Voltage,Temp", r => $"{When(r):yyyyMMdd HH:mm:ss} UTC,{r.CurrentA},{r.VoltageV},{r.TemperatureC}"),
        ["French"] = Text("Temps (s);Courant (A);Tension (V);Température (°C)", r => $"{r.TimeS};{r.CurrentA};{r.VoltageV};{r.TemperatureC}"),
        ["a column for each direction"] = Text(
            "Time (m),Discharge Current (A),Charge Current (A),Voltage,Temp", r => $"{r.TimeS / 60},{(r.CurrentA < 0 ? -r.CurrentA : null)},{Math.Max(r.CurrentA, 0)},{r.VoltageV},{r.TemperatureC}"),
        ["a state by any name"] = Text(
            "time,current,voltage,temp,plan,what", r => $"{r.TimeS},{Math.Abs(r.CurrentA)},{r.VoltageV},{r.TemperatureC},discharge test,{(r.CurrentA < 0 ? "Discharge" : "Other")}"),
        ["never positive, beside a state"] = Text(
            "time,current,voltage,temp,mode", r => $"{r.TimeS},{-Math.Abs(r.CurrentA)},{r.VoltageV},{r.TemperatureC},{(r.CurrentA > 0 ? "CC Chg" : "CC DChg")}"),
        ["negatives in brackets"] = Plain().Replace("-1.5", "(1.5)"),
        ["a minus behind"] = Plain().Replace("-1.5", "1.5-"),
        ["a row of totals"] = Plain() + "261360,-38.75,462.3,3170\n",
        ["discharge positive"] = Plain(Clean.Select(r => r with { CurrentA = -r.CurrentA })),
        ["blank rows and a footer"] = Plain().Replace("\n360,", "\n\n,,,\ntime_s,current_a,voltage_v,temperature_c\n360,") + "End of test\n\u001A",
    };

    private readonly SampleLog _log = new();

    public static TheoryData<string> Makers => [.. Exports.Keys];

    public void Dispose() => _log.Dispose();

    [Theory]
    [MemberData(nameof(Makers))]
    public void Columns_and_units_are_found_by_meaning(string maker) => AssertClean(_log.Open(Exports[maker]));

    [Theory]
    [InlineData("utf-8", true, "\r\n")]
    [InlineData("utf-16", true, "\r")]
    [InlineData("utf-16", false, "\r\n")]
    [InlineData("utf-16BE", false, "\n")]
    [InlineData("utf-32", true, "\n")]
    [InlineData("windows-1252", false, "\r\r\n")]
    [InlineData("shift_jis", false, "\r\n")]
    [InlineData("gbk", false, "\r\n")]
    public void Any_encoding_and_line_end_is_read_packed_or_not(string name, bool hasMark, string lineEnd)
    {
        TextFile.AllowCodePages();
        var encoding = Encoding.GetEncoding(name);
        byte[] bytes = [.. hasMark ? encoding.GetPreamble() : [], .. encoding.GetBytes(Exports["Novonix"].Replace("\n", lineEnd))];
        AssertClean(_log.Open(bytes));

        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
            gzip.Write(bytes);
        AssertClean(_log.Open(packed.ToArray()));
    }

    [Fact]
    public void Chinese_names_are_read_in_their_legacy_code_page()
    {
        TextFile.AllowCodePages();
        AssertClean(_log.Open(Encoding.GetEncoding("gbk").GetBytes(Exports["Neware in Chinese"])));
    }

    [Theory]
    [InlineData("number")]
    [InlineData("date")]
    [InlineData("duration")]
    public void A_workbook_is_read_from_the_sheets_that_have_the_data(string time)
    {
        using var book = new XLWorkbook();
        book.AddWorksheet("Info").Cell(1, 1).Value = "Cell 7";
        book.AddWorksheet("Plan").Cell(1, 1).InsertData(new object[][] { ["Step Name", "Step Time(s)", "Voltage(V)", "Current(A)"], ["CC DChg", 2160, 3, 1.5] });
        foreach (var (part, rows) in Clean.Chunk(100).Index())
        {
            var sheet = book.AddWorksheet($"Channel_{part}");
            sheet.Cell(2, 1).InsertData(new[] { "Time Current(A) Voltage(V) Temperature(C)".Split(' ') });
            sheet.Cell(3, 1).InsertData(rows.Select(r => new object[] { time switch { "number" => r.TimeS, "date" => When(r), _ => Seconds(r.TimeS + 86_000) }, r.CurrentA, r.VoltageV, r.TemperatureC }));
        }

        book.AddWorksheet("Statistics").Cell(2, 1).InsertData(new object[][] { ["Cycle", "Ah", "V"], [9999, 1, 3.7] });
        using var saved = new MemoryStream();
        book.SaveAs(saved);
        AssertClean(_log.Open(saved.ToArray()));
        Assert.Contains("is no workbook", Assert.Throws<BadInputException>(() => _log.Open(saved.ToArray()[..^200])).Message);
    }

    [Fact]
    public void A_workbook_may_have_decimal_commas_in_text_beside_true_numbers()
    {
        using var book = new XLWorkbook();
        var rows = Clean.Select(r => new object[] { r.TimeS, r.CurrentA, FormattableString.Invariant($"{r.VoltageV:F3}").Replace('.', ','), r.TemperatureC });
        book.AddWorksheet().Cell(1, 1).InsertData(rows.Prepend(["t/s", "I/A", "U/V", "T/C"]));
        using var saved = new MemoryStream();
        book.SaveAs(saved);
        AssertClean(_log.Open(saved.ToArray()));
    }

    [SkippableTheory]
    [InlineData("digatron.csv", -2.726, 3, 1)]
    [InlineData("arbin_plain.csv", 0, 1.1, 1)]
    [InlineData("arbin_mits.csv", 0.0004, 5, 1)]
    [InlineData("maccor.csv", 0.024, 60, 1)]
    [InlineData("biologic.txt", -0.0324, 4.5, 1)]
    [InlineData("neware_time_bug.bdf.csv", -3.118, 7, 1)]
    [InlineData("ti_gpc_4s.csv", -1.588, 7.5, 4)]
    public async Task A_real_export_gives_its_net_charge(string name, double netAh, double capacityAh, int series)
    {
        using var folder = new TempFolder();
        var replay = await Command.RunAsync("replay", Repository.Shared($"logs/{name}"), "--capacity", FormattableString.Invariant($"{capacityAh}"), "--series", $"{series}", "--out", folder["out.csv"]);
        Assert.True(replay.Status == 0, replay.Error);
        Assert.Equal(netAh, Command.ReadColumns(folder["out.csv"])["net_ah"][^1], Math.Max(0.01 * Math.Abs(netAh), 0.0001));
    }

    private static DateTime When(LogRow row) => Start.AddSeconds(row.TimeS);
}
