using GaugeActors.Gauging;
using GaugeActors.Gauging.Charges;
using GaugeActors.Simulation;
using GaugeActors.Tests.Http;

namespace GaugeActors.Tests.Cli;

/// <summary>A user with no cycler: a station's logs of its own packs are all there is to fit.</summary>
public sealed class OwnFitTests : IDisposable
{
    private readonly TempFolder _folder = new(), _journal = new();

    public void Dispose()
    {
        _folder.Dispose();
        _journal.Dispose();
    }

    [Fact]
    public async Task A_stations_logs_give_a_profile_that_learns_a_worn_packs_capacity_from_its_charges()
    {
        var (young, worn) = await VisitAsync();
        await using (var host = await HostedStation.StartAsync($"journal.folder = \"{_journal.Path}\""))
        {
            await File.WriteAllTextAsync(_folder["young.csv"], await host.Http.GetStringAsync($"api/packs/{young.Id}/log.csv"));
            await File.WriteAllTextAsync(_folder["worn.csv"], await host.Http.GetStringAsync($"api/packs/{worn.Id}/log.csv?from=2000-01-01"));
            Assert.Single((await host.Http.GetStringAsync($"api/packs/{worn.Id}/log.csv?to=2000-01-01T08:00:00Z")).TrimEnd().Split('\n'));
            await HostedStation.AssertProblemAsync(404, "nobody", await host.Http.GetAsync("api/packs/nobody/log.csv"));
            await HostedStation.AssertProblemAsync(400, "from: expected", await host.Http.GetAsync($"api/packs/{worn.Id}/log.csv?from=01/02/2026"));
            await HostedStation.AssertProblemAsync(400, "to: expected a time after from", await host.Http.GetAsync($"api/packs/{worn.Id}/log.csv?from=2026-02-01&to=2026-01-01"));
        }

        Assert.Equal("time_s,voltage_v,current_a,temperature_c,cell_1_v,cell_2_v,cell_3_v,cell_4_v,visit,utc", File.ReadLines(_folder["worn.csv"]).First());
        var fit = await Command.RunAsync("fit", _folder["worn.csv"], _folder["young.csv"], "--capacity", "2", "--out", _folder["mine.json"]);
        Assert.Equal(0, fit.Status);
        Assert.Matches(@"charges only, at 1 A and 25 °C, from up to 1\.(59|60) Ah below full: 2 of the youngest pack, in .*young\.csv", fit.Out);
        Assert.Matches(@"youngest\s+pack\s+is\s+taken\s+to\s+be\s+new", fit.Error);

        string[] cell = ["--cell", _folder["mine.json"], "--load", "0.1"];
        var (learned, fresh) = (await Command.ReplayAsync(_folder["worn.csv"], cell), await Command.ReplayAsync(_folder["young.csv"], [.. cell, "--gaps", "away"]));
        Assert.Equal(worn.ChargedAh - worn.DischargedAh, learned["net_ah"][^1], 0.001);
        Assert.Equal(young.ChargedAh - young.DischargedAh, fresh["net_ah"][^1], 0.001);
        Assert.Equal(1.6, learned["full_ah"][^1], 0.1);
        Assert.Equal(2, fresh["full_ah"][^1], 0.06);
        Assert.InRange(learned["full_margin_ah"][^1], 0.1, 0.36);
    }

    [Fact]
    public void A_charge_from_empty_shows_that_the_packs_are_smaller_than_their_design()
    {
        var (deep, shallow) = (Fit(Charge(capacityAh: 1.6, from: 0.02)), Fit(Charge(capacityAh: 1.6, from: 0.4)));
        Assert.Equal(0.8, deep.Profile.MeasuredCharges!.Newest.Capacity, 0.04);
        Assert.Equal((0.02, 0.06), (Math.Round(deep.Profile.MeasuredCharges.CapacityStdDev!.Value, 2), shallow.Profile.MeasuredCharges!.CapacityStdDev));
        Assert.Contains("Run a new pack until it cuts off", shallow.Advice);
    }

    [Fact]
    public void Charges_that_never_end_full_are_refused_however_they_would_join_up()
    {
        var charge = Charge(capacityAh: 2, from: 0.1);
        var error = Assert.Throws<FitException>(() => Fit([.. charge[..70], charge[95] with { IsReturn = true }, .. charge[96..]]));
        Assert.Contains("a charge must put in 30 % of the capacity", error.Message);
    }

    [Fact]
    public void An_LFP_profile_from_charges_has_no_curves_to_learn_a_capacity_from()
    {
        var flat = Array.ConvertAll(Charge(capacityAh: 2, from: 0.2), row => row with { VoltageV = 3.35 + 0.25 * Math.Exp(20 * (row.VoltageV - 4.2)) });
        var fit = Fit(flat, new Cell { CapacityAh = 2, EmptyVoltage = 2.5, FullVoltage = 3.6, TaperCurrentA = 0.1 });
        Assert.False(ChargeKind.CanTeach(fit.Profile));
        Assert.Contains("too flat to show capacity", fit.Caveat);
    }

    private static FitResult Fit(LogRow[] rows, Cell? cell = null)
    {
        var fitter = new ProfileFitter(cell ?? SimulatedRig.DefaultCell);
        fitter.Add("log", rows);
        return fitter.Fit("mine");
    }

    private static LogRow[] Charge(double capacityAh, double from)
    {
        var clock = new VirtualClock();
        var cell = new ModelCell(clock, capacityAh, from);
        cell.StartCharge(1);
        return
        [
            .. Enumerable.Range(0, 180).Select(minute =>
            {
                cell.CatchUp();
                var row = new LogRow(60 * minute, cell.CurrentA, cell.VoltageV, 25);
                clock.Advance(Minutes(1));
                return row;
            }),
        ];
    }

    // Two packs with a BMS, each charged twice. Their ride is too short for its gap to show it.
    private async Task<(PackStatus Young, PackStatus Worn)> VisitAsync()
    {
        await using var bench = new Bench(0.2, "pace", SimulatedRig.DefaultCell with { Series = 4 }, series: 4)
        {
            Folder = _journal.Path,
            Configure = options => (options.Timers.Presence, options.Journal.AfterOpening) = (Seconds(10), () => "PRAGMA synchronous=OFF"),
        };
        var wornCell = new ModelCell(bench.Clock, charge: 0.3, series: 4);
        wornCell.Fade(0.8, resistanceFactor: 1.4);
        (SimulatedBay Bay, SimulatedChip Chip, ModelCell Cell)[] packs = [(bench.Bay, bench.Chip, bench.Cell), (bench.SpareBay, bench.SpareBay.Insert(wornCell), wornCell)];
        await bench.StartAsync();
        foreach (var downTo in (double?[])[0.35, null])
        {
            bench.Run(Minutes(2.5));
            Array.ForEach(packs, pack => pack.Cell.StartCharge(1));
            bench.Run(Hours(2.2));
            if (downTo is null)
                break;

            Array.ForEach(packs, pack => pack.Bay.Pull());
            Array.ForEach(packs, pack => pack.Cell.GoOnTrip(loadA: 4, downTo.Value));
            bench.Run(Minutes(25));
            Array.ForEach(packs, pack => pack.Bay.Insert(pack.Chip));
        }

        return (bench.Station.Packs.Single(pack => pack.Bay == "A1"), bench.Station.Packs.Single(pack => pack.Bay == "A2"));
    }
}
