using GaugeActors.Events;
using GaugeActors.Gauging;
using GaugeActors.History;

namespace GaugeActors.Tests.Station;

/// <summary>A pack's history as a log, from a station's real events or from ones written for the case.</summary>
public class LogExportTests
{
    private static readonly DateTimeOffset Start = new(2026, 3, 1, 0, 0, 0, TimeSpan.Zero);

    [Theory]
    [InlineData("bq26220")]
    [InlineData("ina228")]
    [InlineData("sbs")]
    [InlineData("jbd")]
    public async Task The_currents_add_up_to_the_totals_each_way_and_a_charge_after_a_long_rest_begins_when_it_did(string chip)
    {
        await using var bench = await new Bench(0.5, chip).StartAsync();
        bench.Run(Hours(0.61));
        bench.Cell.StartCharge(1);
        bench.Run(Minutes(20.2));
        bench.Draw(2, Minutes(5.3));
        bench.Run(Minutes(5));

        var rows = Rows(Events(bench, bench.Pack.Id));
        Assert.All(rows, row => Assert.Equal(1, row.Visit));
        Assert.Equal(bench.Pack.ChargedAh, Moved(rows).InAh, 1e-6);
        Assert.Equal(bench.Pack.DischargedAh, Moved(rows).OutAh, 1e-6);
        var begins = rows.FindIndex(row => row.CurrentA > 0.02);

        // A bq26220 reads no current, and the mean of its counts places the start less well.
        Assert.Equal(0.61 * 3600, rows[begins - 1].TimeS, chip == "bq26220" ? 120.0 : 60.0);
        Assert.Equal(1, rows[begins + 2].CurrentA, 0.02);
    }

    [Fact]
    public async Task What_a_chip_counted_on_a_short_ride_is_left_out_and_a_restart_is_no_absence()
    {
        await using var bench = await new Bench(0.5).StartAsync();
        var id = bench.Pack.Id;
        bench.Cell.StartCharge(1);
        bench.Run(Minutes(12));
        await bench.Station.CrashAsync();
        bench.Clock.Advance(Minutes(6));
        (await bench.StartAsync()).Run(Minutes(12));
        bench.Cell.Rest();
        bench.Run(Minutes(2));
        bench.Bay.Pull();
        bench.Draw(2, Minutes(9));
        bench.Bay.Insert(bench.Chip);
        bench.Run(Minutes(2));

        var rows = Rows(Events(bench, id));
        Assert.Equal(0.3, bench.Pack.DischargedAh, 0.001);
        Assert.Equal((2, 0), (rows[^1].Visit, Moved(rows).OutAh));
        Assert.Equal(0.5, Moved(rows).InAh, 0.001);
    }

    [Fact]
    public async Task Thinned_history_keeps_its_charge_and_gives_each_voltage_the_current_that_was_read_with_it()
    {
        await using var bench = await new Bench(0.6, "ina228").StartAsync();
        bench.ChargeToFull();
        var events = Events(bench, bench.Pack.Id).Select((happened, index) => ((long)index, (IPackEvent)happened));

        var rows = Rows(Thinning.Read(Thinning.Thin(events)).Select(kept => kept.Event));
        Assert.InRange(rows.Count, 5, 30);
        Assert.Equal(bench.Pack.ChargedAh, Moved(rows).InAh, 1e-6);
        var taper = rows.FindAll(row => row is { IsAdded: false, Reading.Shown.CurrentA: > 0.06f and < 0.9f });
        Assert.NotEmpty(taper);
        Assert.All(taper, row => Assert.Equal(1, row.CurrentA / row.Reading.Shown.CurrentA!.Value, 0.15));
    }

    [Fact]
    public void Time_runs_on_when_the_wall_clock_is_set_back_within_a_run_or_between_two()
    {
        var rows = Rows([Reading(0, 0), Reading(60, 1), Reading(120, 2, wallS: -3600), Reading(0, 2, wallS: -9000, run: 1), Reading(60, 3, wallS: -8940, run: 1)]);
        Assert.Equal([(0, 1), (60, 1), (120, 1), (180, 2), (240, 2)], rows.Select(row => (row.TimeS, row.Visit)));
        Assert.All(rows, row => Assert.Equal(1, row.CurrentA, 1e-9));
    }

    [Fact]
    public void A_gap_in_the_count_ends_a_visit_which_keeps_what_was_counted_before_it()
    {
        var rows = Rows([Reading(0, 0), Reading(60, 1), Reading(3600, 1.5) with { Findings = [new Finding(FindingKind.UnknownGap, $"Unread.")] }, Reading(3660, 2.5)]);
        Assert.Equal([(0, 1), (60, 1), (90, 1), (3600, 2), (3660, 2)], rows.Select(row => (Math.Round(row.TimeS), row.Visit)));
        Assert.Equal(2.5 / 60, Moved(rows).InAh, 1e-9);
    }

    [Fact]
    public void A_range_takes_readings_from_its_start_to_just_before_its_end()
    {
        var rows = Rows(Enumerable.Range(0, 10).Select(minute => Reading(60 * minute, minute)), new PackLog(Start + Minutes(2), Start + Minutes(5)));
        Assert.Equal([(0, 2), (60, 3), (120, 4)], rows.Select(row => (row.TimeS, row.Reading.At.Utc.Minute)));
    }

    // Of a charge at 1 A.
    private static PackUpdated Reading(double runS, double ampMinutes, double? wallS = null, long run = 0) => PackUpdated.HistoryOf(new PackGauged
    {
        At = new() { UtcTicks = (Start + Seconds(wallS ?? runS)).UtcTicks, Run = run, RunTicks = Seconds(runS).Ticks },
        Totals = new() { ChargedAh = ampMinutes / 60 },
    }) with
    { Shown = new() { VoltageV = 3.8f, CurrentA = 1, Flow = Flow.Charging } };

    private static IEnumerable<IStored> Events(Bench bench, string id) => bench.Station.Ask<EventPage>(new ReadEvents(id, 0, 10_000)).Events.Select(each => each.Event);

    private static List<PackLogRow> Rows(IEnumerable<IStored> events, PackLog? log = null) => [.. events.SelectMany((log ?? new PackLog()).Add)];

    private static (double InAh, double OutAh) Moved(List<PackLogRow> rows)
    {
        var steps = rows.Zip(rows.Skip(1), (last, row) => row.Visit == last.Visit ? row.CurrentA * (row.TimeS - last.TimeS) / 3600 : 0).ToList();
        return (steps.Sum(ah => Math.Max(ah, 0)), steps.Sum(ah => Math.Max(-ah, 0)));
    }
}
