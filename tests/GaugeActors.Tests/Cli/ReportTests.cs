using System.Xml.Linq;
using GaugeActors.Cli.Charts;
using GaugeActors.Cli.Reports;
using GaugeActors.Gauging;
using GaugeActors.Simulation;

namespace GaugeActors.Tests.Cli;

public sealed class ReportTests : IDisposable
{
    private const string Header = "time_s,current_a,voltage_v,temperature_c\n";

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task The_page_stands_alone_with_its_plots_and_findings()
    {
        var page = await ReportAsync(Repository.File("docs/samples/simulated-cycles.csv"));
        Assert.All(["State of charge", "95 % margin", "Voltage, V", "Current, A", "TI&#39;s measure", "<td>"], part => Assert.Contains(part, page));
        Assert.All(["<script", "src=", "href=", "url(", "NaN", "modelled"], part => Assert.DoesNotContain(part, page));
    }

    [Fact]
    public async Task One_row_makes_a_page_and_its_file_name_is_only_text()
    {
        var page = await ReportAsync(_folder.Write("R&D's.csv", Header + "0,0,3.8,25\n"));
        Assert.Contains("<h1>Replay of R&amp;D&#39;s.csv</h1>", page);
        Assert.Contains("Not measured", page);
        Assert.DoesNotContain("NaN", page);
    }

    [Fact]
    public async Task The_error_is_the_shown_percentage_against_what_was_delivered()
    {
        var log = _folder.Write("log.csv", Header + "0,0,4.19,25\n1800,-1,3.8,25\n3600,-1,3.004,25\n3660,0,3.3,25\n");
        var shown = (await Command.ReplayAsync(log, "--capacity", "2"))["soc_percent"];
        double[] errors = [Math.Abs(shown[1] - 50), shown[2]];
        Assert.Contains(FormattableString.Invariant($"{errors.Average():F2} points on average and {errors.Max():F2} at most"), await ReportAsync(log));
    }

    [Fact]
    public void A_discharge_runs_from_the_last_full_and_past_a_peak_that_only_touches_empty()
    {
        (double Amps, double Volts)[] hours = [(0, 4.2), (-1, 3.7), (0.8, 4.1), (0.05, 4.2), (-1, 2.9), (-0.5, 3.01), (1, 4), (-0.5, 2.9), (-0.3, 3.4)];
        var found = Assert.Single(Discharge.In(hours.Select((row, hour) => new LogRow(3600 * hour, row.Amps, row.Volts, 25)), SimulatedRig.DefaultCell));
        Assert.Equal((4 * 3600, 5 * 3600, 1.5), (found.StartS, found.EndS, Math.Round(found.DeliveredAh, 9)));
    }

    [Fact]
    public void A_million_points_make_a_small_valid_chart_that_keeps_a_single_spike()
    {
        var trace = new Trace(0, 1e6);
        for (var x = 0; x < 1e6; x++)
            trace.Add(x, x == 123_456 ? -9 : Math.Sin(x));

        var svg = new LineChart("a < b", "x", Axis.Over(0, 1e6), [new Series("c & d", trace)]).ToSvg(widthPixels: 800);
        Assert.Equal((-9, "800"), (trace.Least, XElement.Parse(svg).Attribute("width")!.Value));
        Assert.InRange(svg.Length, 1000, 20_000);
    }

    [Theory]
    [InlineData("log.csv", "is an input too")]
    [InlineData("out.csv", "both name")]
    [InlineData("absent/page.html", "its folder does not exist")]
    public async Task A_page_that_cannot_go_where_it_is_sent_is_refused(string name, string message)
    {
        var log = _folder.Write("log.csv", Header + "0,0,3.8,25\n");
        var result = await Command.RunAsync("replay", log, "--capacity", "2", "--out", _folder["out.csv"], "--report", _folder[name]);
        Assert.Equal(2, result.Status);
        Assert.Contains(message, result.Error);
    }

    private async Task<string> ReportAsync(string log)
    {
        await Command.ReplayAsync(log, "--capacity", "2", "--report", _folder["page.html"]);
        return File.ReadAllText(_folder["page.html"]);
    }
}
