using System.Globalization;
using GaugeActors.Cli.Logs;
using GaugeActors.Gauging;
using static GaugeActors.Tests.Logs.SampleLog;

namespace GaugeActors.Tests.Logs;

/// <summary>A pack's log, with a column for each cell.</summary>
public sealed class PackLogTests : IDisposable
{
    private readonly SampleLog _log = new();

    public void Dispose() => _log.Dispose();

    [Theory]
    [InlineData("cell_{0}_v", 1, 1, "voltage_v")]
    [InlineData("Cell {0} (mV)", 1, 1000, "Pack (V)")]
    [InlineData("Cell {0} (mV)", 1, 1000, null)]
    [InlineData("V{0}", 1, 1, null)]
    [InlineData("U{0} [V]", 0, 1, "U [V]")]
    [InlineData("CellVolt{0:00}", 1, 1000, "Voltage")]
    [InlineData("cell_voltage_{0}", 0, 1, null)]
    [InlineData("cells[{0}]", 0, 1000, null)]
    [InlineData("Cell{0}", 1, 1, "total_voltage")]
    [InlineData("VoltC{0}[mV]", 1, 1000, null)]
    [InlineData("bms1_vcell{0}", 1, 1, null)]
    [InlineData("Aux_Voltage_{0}(V)", 1, 1, "Voltage(V)")]
    [InlineData("单体电压{0}(mV)", 1, 1000, null)]
    public void The_cells_in_use_are_found_in_the_packs_order(string name, int first, int perVolt, string? pack)
    {
        // Sorted as text, the tenth comes before the second. The last two inputs are unused.
        int[] inputs = [.. Enumerable.Range(0, 13).OrderBy(index => $"{index + first}", StringComparer.Ordinal)];
        double Volts(LogRow r, int index) => index < 11 ? Math.Round(r.VoltageV + 0.001 * (index - 5), 3) : 0;
        var log = _log.Open(Text(
            $"time_s,current,{pack ?? "soc"},max_cell_v,{string.Join(',', inputs.Select(index => string.Format(CultureInfo.InvariantCulture, name, index + first)))},temp",
            r => $"{r.TimeS},{r.CurrentA},{(pack is null ? 50 : 11 * r.VoltageV):F3},{r.VoltageV},{string.Join(',', inputs.Select(index => FormattableString.Invariant($"{perVolt * Volts(r, index):0.###}")))},{r.TemperatureC}"));

        Assert.Equal(11, log.Cell.Series);
        Assert.Equal(Clean.Select(r => r with { VoltageV = Math.Round(11 * r.VoltageV, 3) }), log.Rows);
        Assert.Equal(Enumerable.Range(0, 11).Select(index => Volts(Clean[^1], index)), log.PackRows.Last().CellsV);
        Assert.Equal(Clean, log.MeanCellRows(1, _ => { }).Select(r => r with { VoltageV = Math.Round(r.VoltageV, 6) }));
    }

    [Fact]
    public void The_temperature_is_the_hottest_of_the_sensors_in_use() => Assert.Equal(
        Clean.Select(r => r.TemperatureC - 40),
        _log.Open(Text("time,current,V1,V2,Temp 1,Temp 2,Temp 3,FET temp", r => $"{r.TimeS},{r.CurrentA},{r.VoltageV},{r.VoltageV},-30,{r.TemperatureC - 40},0,50")).Rows.Select(r => r.TemperatureC));

    [Fact]
    public async Task A_row_that_lacks_a_cell_keeps_the_spread()
    {
        var text = Pack(lowByV: 0.1).Replace("720,15.3,-1.5,30,3.85,3.85,", "720,15.3,-1.5,30,3.85,0,");
        Assert.Equal([3.85, 3.85, 3.75, 3.85], _log.Open(text).PackRows.ElementAt(20).CellsV.Select(volts => Math.Round(volts, 6)));
        Assert.Contains("(cell_2_v is \"0\"), given the last spread between the cells, first at line 22", (await _log.ReplayAsync(text)).Error);
    }

    [Fact]
    public async Task Cells_that_miss_the_packs_voltage_are_not_used()
    {
        var replay = await _log.ReplayAsync(Text("time,current,voltage,temp,cell1,cell2", r => $"{r.TimeS},{r.CurrentA},{4 * r.VoltageV},25,{r.VoltageV},{r.VoltageV}"), "--series", "4");
        Assert.Equal(0, replay.Status);
        Assert.Contains("so the cells' voltages are not used", replay.Error);
        AssertClean(_log.Open(Text("time,current,voltage,temp,V1,V2", r => $"{r.TimeS},{r.CurrentA},{r.VoltageV},{r.TemperatureC},3.5,0.2")));
    }

    [Fact]
    public async Task A_broken_wire_does_not_shorten_a_long_pack()
    {
        var cells = Enumerable.Range(1, 16).ToList();
        var log = Text($"time_s,voltage_v,current_a,temperature_c,{string.Join(',', cells.Select(cell => $"cell_{cell}_v"))}", r =>
            $"{r.TimeS},{16 * r.VoltageV},{r.CurrentA},25,{string.Join(',', cells.Select(cell => cell == 7 ? 0 : r.VoltageV))}", Clean[..20]);

        var replay = await _log.ReplayAsync(log, "--series", "16");

        Assert.Equal(0, replay.Status);
        Assert.Contains("\"cell_7_v\" does not read as a cell's voltage, though later cells do, so the cells' voltages are not used", replay.Error);
    }

    [Fact]
    public void A_stations_own_log_keeps_its_sign_whatever_the_voltage_does() => Assert.All(
        _log.Open("time_s,voltage_v,current_a,temperature_c,visit\n0,4.00,1,25,1\n600,3.95,1,25,1\n1200,3.90,1,25,1\n").Rows, row => Assert.Equal(1, row.CurrentA));

    [Theory]
    [InlineData("1")]
    [InlineData("5")]
    public async Task A_stated_series_must_agree(string series) =>
        Assert.Contains($"--series is {series}, but the log has 4 cells, \"cell_1_v\" to \"cell_4_v\"", (await _log.ReplayAsync(Pack(0), "--series", series)).Error);

    [Theory]
    [InlineData("ina228", "count")]
    [InlineData("bq2019", "model")]
    [InlineData("jbd", "model")]
    public async Task A_weak_cell_limits_the_pack_and_is_named(string chip, string method)
    {
        async Task<(string Summary, double RemainingAh)> Replay(string text)
        {
            var replay = await _log.ReplayAsync(text, "--chip", chip, "--method", method, "--cell", "generic-nmc", "--out", $"{_log.Path}.csv");
            Assert.True(replay.Status == 0, replay.Error);
            return (replay.Out, Command.ReadColumns($"{_log.Path}.csv")["remaining_ah"][30]);
        }

        // The same pack voltage, with and without the cells that make it up.
        var weak = await Replay(Pack(lowByV: 0.2));
        var alike = await Replay(Pack(lowByV: 0.05, all: true));
        Assert.Contains("cell 3 (\"cell_3_v\") is weak", weak.Summary);
        Assert.Contains("none was found weak", alike.Summary);
        Assert.InRange(alike.RemainingAh - weak.RemainingAh, 0.15, 0.6);
    }

    [Fact]
    public async Task A_bms_takes_a_pack_whose_log_has_no_cells() =>
        Assert.Equal(0, (await _log.ReplayAsync(Plain(Clean[..20].Select(r => r with { VoltageV = 4 * r.VoltageV })), "--series", "4", "--chip", "daly")).Status);

    [SkippableFact]
    public void TIs_log_of_four_cells_needs_no_flag() =>
        Assert.Equal(4, new LogFile(Repository.Shared("logs/ti_gpc_4s.csv"), Simulation.SimulatedRig.DefaultCell with { CapacityAh = 7.5 }).CellNames.Count);

    private static string Pack(double lowByV, bool all = false) => Text("time_s,voltage_v,current_a,temperature_c,cell_1_v,cell_2_v,cell_3_v,cell_4_v", r =>
    {
        var (low, rest) = (r.VoltageV - lowByV, r.VoltageV - (all ? lowByV : 0));
        return $"{r.TimeS},{low + 3 * rest:0.###},{r.CurrentA},{r.TemperatureC},{rest:0.###},{rest:0.###},{low:0.###},{rest:0.###}";
    }, Clean[..70]);
}
