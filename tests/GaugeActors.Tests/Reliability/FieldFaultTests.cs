using GaugeActors.Gauging;
using GaugeActors.Simulation;

namespace GaugeActors.Tests.Reliability;

/// <summary>Field faults that take a whole station, in virtual time. docs/contributing/field-faults.md lists them all.</summary>
public class FieldFaultTests
{
    [Theory]
    [InlineData(0xFFF0, false, false, 32)]
    [InlineData(0xFFF0, false, true, 32)]
    [InlineData(0x4000, true, false, 0)]
    [InlineData(0x4000, true, true, 0)]
    public async Task A_wrap_adds_its_counts_and_a_reset_adds_none(int before, bool isReset, bool hostIsDown, int counts)
    {
        await using var bench = new Bench();
        bench.Monitor.Counts = (0, before);
        await bench.StartAsync();
        if (hostIsDown)
            await bench.Station.CrashAsync();
        if (isReset)
            bench.Chip.Reset();
        else
            bench.Monitor.Counts = (0, 0x0010);
        if (hostIsDown)
        {
            bench.Clock.Advance(Minutes(10));
            await bench.StartAsync();
        }

        bench.Run(Minutes(1));
        Assert.Equal(counts * Bench.CountAh, bench.Pack.DischargedAh, 9);
        Assert.Equal((0, isReset ? 1 : 0), (bench.Pack.ChargedAh, bench.Findings(FindingKind.ChipReset).Count()));
    }

    [Fact]
    public async Task A_hundred_eager_clients_and_all_retries_do_not_lock_a_gauge_up()
    {
        await using var bench = await new GaugeBench(0.7, "bq27421").StartAsync();
        var (id, readings) = (bench.Pack.Id, bench.Updates.Count);
        object[] clients = [.. Enumerable.Range(0, 100).Select(client => client % 2 == 0 ? new GetPack(id) : (object)new GetPacks())];
        bench.Bus.GlitchRate = 0.1;
        for (var round = 0; round < 300; round++)
        {
            Assert.DoesNotContain(null, bench.Station.AskAll(clients));

            // The one request that does cause a reading.
            for (var client = 0; client < clients.Length; client++)
                bench.Station.Tell(new ReportFull(id));
            bench.Run(Seconds(0.1));
        }

        Assert.False(bench.Gauge.IsLockedUp);
        Assert.True(bench.Bus.Glitches > 0 && bench.Updates.Count > readings + 5);
    }

    [Fact]
    public async Task One_failure_in_a_hundred_over_100000_polls_neither_slows_nor_stops_a_bay()
    {
        const int Polls = 100_000;
        await using var bench = new Bench();
        bench.Configure = options => options.Timers.Presence = options.Timers.VoltageCheck = Hours(24);
        bench.Bus.GlitchRate = 0.01;
        await bench.StartAsync();
        for (var tenth = 0; tenth < 10; tenth++)
        {
            bench.Updates.Clear();
            bench.Draw(tenth % 2 == 0 ? 1 : -1, Minutes(9));
            bench.Run(Minutes(Polls / 10 - 10));
            Assert.True(bench.Updates.Count(update => !update.Pack.Stale) >= 0.999 * Polls / 10);
        }

        Assert.Equal(0.01, (double)bench.Bus.Glitches / bench.Bus.Transfers, 0.001);
        Assert.False(bench.Pack.Stale);
        bench.AssertTotalsMatchTheChip();
    }

    [Theory]
    [InlineData(0x78)]
    [InlineData(0x7A)]
    [InlineData(0x7E)]
    public async Task A_burst_of_bad_reads_in_the_identity_makes_no_pack(int register)
    {
        await using var bench = new Bench();
        var reads = 0;
        bench.Bus.BeforeTransfer = read => bench.Bus.Glitch(read == register && reads++ % 20 == 0 ? 8 : 0);
        (await bench.StartAsync()).Run(Minutes(10));
        Assert.True(bench.Bus.Glitches > 50);
        Assert.Equal([bench.Monitor.Id], bench.Updates.Select(update => update.Pack.Id).Distinct());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Nothing_of_a_pack_swapped_between_polls_or_while_the_host_is_down_enters_the_others_history(bool hostIsDown)
    {
        await using var bench = await new Bench(0.9).StartAsync();
        bench.Draw(1, Minutes(6));
        var first = bench.Pack;
        if (hostIsDown)
            await bench.Station.CrashAsync();
        var cell = new ModelCell(bench.Clock, charge: 0.3);
        cell.SetTemperature(40);
        var second = (SimulatedMonitor)bench.Bay.Insert(cell);
        second.Counts = (200, 900);
        if (hostIsDown)
            await bench.StartAsync();
        bench.Run(Minutes(2));

        Assert.Equal((second.Id, 0, 0), (bench.Pack.Id, bench.Pack.ChargedAh, bench.Pack.DischargedAh));
        Assert.Equal(30, bench.Pack.SocPercent!.Value, 10.0);
        var left = bench.Station.Pack(first.Id)!;
        Assert.Equal((null, 0, first.DischargedAh, first.SocPercent), (left.Bay, left.ChargedAh, left.DischargedAh, left.SocPercent));
        Assert.DoesNotContain(History(bench.Station, first.Id), entry => entry.TemperatureC > 30);
    }

    [Fact]
    public async Task History_follows_the_pack_when_ports_are_renumbered()
    {
        var rig = new SimulatedRig(new VirtualClock());
        ModelCell[] cells = [new(rig.Clock, charge: 0.9), new(rig.Clock, charge: 0.9)];
        var chips = cells.Select((cell, index) => (SimulatedMonitor)rig.AddBay($"A{index}", rig.AddHdqLine($"usb{index}"), "bq26220").Insert(cell)).ToArray();
        cells[0].Draw(1);
        cells[1].Draw(0.2);
        await using (var before = await VirtualStation.StartAsync(rig))
            before.Run(Minutes(10));

        await using var after = await VirtualStation.StartAsync(
            rig, options => (options.Buses["usb0"], options.Buses["usb1"]) = (options.Buses["usb1"], options.Buses["usb0"]));
        after.Run(Minutes(10));
        Assert.Equal(["A1", "A0"], chips.Select(chip => after.Pack(chip.Id)!.Bay));
        Assert.All(chips, chip => Assert.Equal(chip.CountedDischargeAh, after.Pack(chip.Id)!.DischargedAh, 9));
    }

    [Theory]
    [InlineData(6, false)]
    [InlineData(-6, false)]
    [InlineData(-6, true)]
    [InlineData(-24 * 365 * 25, true)]
    public async Task A_clock_that_steps_or_boots_in_the_past_changes_neither_charge_nor_rest_nor_order(double hours, bool boots)
    {
        Assert.Equal(await RunAsync(0), await RunAsync(hours));

        // Steps once under load, where a boot takes a minute, and once early in a rest, where hours more would pass for a settled cell.
        async Task<List<string>> RunAsync(double step)
        {
            await using var bench = await new Bench(0.9, cell: SimulatedLogs.Profile.Cell).StartAsync();
            foreach (var amps in (double[])[1, 0])
            {
                bench.Cell.Draw(amps);
                bench.Run(Minutes(5));
                if (boots)
                    await bench.Station.CrashAsync();
                bench.Clock.Advance(Minutes(boots ? amps : 0));
                bench.Clock.StepWallClock(Hours(step));
                if (boots)
                    await bench.StartAsync();
                bench.Run(Minutes(5));
            }

            bench.AssertTotalsMatchTheChip();

            // Counts that came in a time which no clock measured may hide a wrap, and the history must say so.
            Assert.Equal(boots && step < 0 ? 1 : 0, bench.Findings(FindingKind.UnknownGap).Count());
            return [.. History(bench.Station, bench.Pack.Id).Select(Describe)];
        }

        static string Describe(HistoryEntry entry)
        {
            var findings = entry.Findings.Select(finding => finding.Kind).Where(kind => kind != FindingKind.UnknownGap);
            return $"{entry.Sequence} {entry.Kind} {entry.DischargedAh:F4} {entry.SocPercent:F0} {entry.CurrentA:F1} {string.Join(' ', findings)}";
        }
    }

    [Theory]
    [InlineData("bq26220")]
    [InlineData("bq2023")]
    [InlineData("sbs")]
    public async Task No_total_is_ever_published_below_its_last_value(string chip)
    {
        await using var bench = await new Bench(0.6, chip) { Configure = options => options.Journal.SnapshotEvery = 7 }.StartAsync();
        var random = new Random(1);
        for (var restart = 0; restart < 20; restart++)
        {
            bench.Cell.Draw(restart % 2 == 0 ? 0.5 : -0.5);
            bench.Run(Seconds(random.Next(10, 400)));
            await (random.Next(2) == 0 ? bench.Station.CrashAsync() : bench.DisposeAsync().AsTask());
            await bench.StartAsync();
        }

        var packs = bench.Updates.Select(update => update.Pack).ToList();
        Assert.True(packs[^1] is { ChargedAh: > 0.1, DischargedAh: > 0.1 });
        foreach (var totals in new[] { packs.ConvertAll(pack => pack.ChargedAh), packs.ConvertAll(pack => pack.DischargedAh) })
            Assert.Equal(totals.Order(), totals);
    }

    // The journal in memory refuses a second writer, which would show as a fault.
    [Fact]
    public async Task A_pack_moved_between_buses_a_thousand_times_has_one_writer()
    {
        await using var bench = new Bench(0.9);
        SimulatedBay[] bays = [bench.Bay, bench.Rig.AddBay("B1", bench.Rig.AddHdqLine("other"), "bq26220")];
        await bench.StartAsync();
        var random = new Random(1);
        bench.Cell.Draw(0.3);
        for (var move = 0; move < 1000; move++)
        {
            // Both buses probe at the same instants, so the pack is found before, as, and after its actor stops.
            bays[move % 2].Pull();
            bench.Run(Seconds(2 * random.Next(5)));
            bays[1 - move % 2].Insert(bench.Chip);
            bench.Run(Seconds(2 * random.Next(1, 5)));
            Assert.DoesNotContain(bench.Station.Ask<StationHealth>(new GetHealth()).Faults, fault => fault.Contains("journal", StringComparison.Ordinal));
        }

        bench.Draw(0, Minutes(1));
        Assert.True(bench.Pack is { Bay: "A1", Stale: false, Flags.Count: 0 });
        Assert.Equal([bench.Monitor.Id], bench.Updates.Select(update => update.Pack.Id).Distinct());
        bench.AssertTotalsMatchTheChip();
    }

    private static IReadOnlyList<HistoryEntry> History(VirtualStation station, string id) => station.Ask<HistoryPage>(new GetHistory(id)).Entries;
}
