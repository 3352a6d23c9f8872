using System.Text.Json;
using GaugeActors.Gauging;
using GaugeActors.Simulation;

namespace GaugeActors.Tests.Station;

public class OperatorTests
{
    [Fact]
    public async Task A_quarantine_stops_the_charger_at_once_and_follows_the_pack_over_a_restart()
    {
        await using var bench = new Bench();
        bench.Bay.Options.Pins.ChargerEnable = bench.SpareBay.Options.Pins.ChargerEnable = new() { Write = _ => { } };
        var id = (await bench.StartAsync()).Pack.Id;
        bench.Station.Ask<PackAnswer>(new QuarantinePack(id, "Cracked case"));
        Assert.Equal(ChargerState.Quarantined, bench.Station.Bays[0].Charger);

        await bench.Station.CrashAsync();
        bench.SpareBay.Insert(bench.Bay.Pull()!);
        await bench.StartAsync();
        Assert.Equal(ChargerState.Quarantined, bench.Station.Bays[1].Charger);
        bench.Station.Ask<PackAnswer>(new ReleasePack(id));
        Assert.Equal(ChargerState.On, bench.Station.Bays[1].Charger);
        Assert.Equal(["Released.", "Found in bay A2.", "Quarantined: Cracked case"], bench.Notable(id).Take(3).Select(entry => entry.Text));
    }

    [Theory]
    [InlineData(GaugingMethod.Count)]
    [InlineData(GaugingMethod.Model)]
    public async Task A_charge_set_by_hand_is_an_event_that_moves_no_total(GaugingMethod method)
    {
        await using var bench = await new Bench(0.6, cell: SimulatedRig.DefaultCell with { Method = method }).StartAsync();
        bench.Draw(1, Minutes(6));
        var before = bench.Pack;
        Assert.Equal(35, bench.Station.Ask<PackAnswer>(new SetCharge(before.Id, 35)).Pack!.SocPercent!.Value, 0.3);

        await bench.Station.CrashAsync();
        await bench.StartAsync();
        Assert.Equal(35, bench.Pack.SocPercent!.Value, 1.0);
        Assert.Equal(before.DischargedAh, bench.Pack.DischargedAh);
        Assert.Contains(bench.Notable(before.Id), entry => entry is { Kind: HistoryKind.ChargeSet, Text: "The charge was set to 35 % by hand." });
    }

    [Fact]
    public async Task A_wrong_order_is_refused_with_its_cause_and_stores_nothing()
    {
        await using var bench = await new Bench().StartAsync();
        var (id, written) = (bench.Pack.Id, bench.Rig.Store.Written);
        (object, RefusalKind)[] orders =
        [
            (new SetCharge(id, 101), RefusalKind.Invalid), (new SetCharge(id, double.NaN), RefusalKind.Invalid), (new QuarantinePack(id, " "), RefusalKind.Invalid),
            (new QuarantinePack("nobody", "x"), RefusalKind.NotFound), (new ExportPack(""), RefusalKind.Invalid), (new GetHistory("nobody"), RefusalKind.NotFound),
            (new GetHistory(id) { Limit = 2001 }, RefusalKind.Invalid), (new NamePack("A1", "P"), RefusalKind.Conflict), (new NamePack("Z", "P"), RefusalKind.NotFound),
        ];
        Assert.Equal(orders.Select(order => order.Item2), orders.Select(order => bench.Station.Ask<Refusal>(order.Item1).Kind));
        Assert.Equal(written, bench.Rig.Store.Written);
    }

    [Fact]
    public async Task History_pages_give_each_event_of_a_SQLite_journal_once_newest_first()
    {
        using var folder = new TempFolder();
        await using var bench = await new Bench(0.9) { Folder = folder["data"] }.StartAsync();
        bench.Draw(1, Minutes(25));
        var entries = new List<HistoryEntry>();
        for (var page = new HistoryPage([], long.MaxValue); page.NextBefore is { } before; entries.AddRange(page.Entries))
            page = bench.Station.Ask<HistoryPage>(new GetHistory(bench.Pack.Id) { Before = before, Limit = 7 });

        Assert.InRange(entries.Count, 27, 40);
        Assert.Equal(Enumerable.Range(1, entries.Count).Reverse(), entries.Select(entry => (int)entry.Sequence));
        Assert.Equal((bench.Pack.DischargedAh, "Found in bay A1."), (entries.First(entry => entry.Kind == HistoryKind.Reading).DischargedAh, entries[^1].Text));
    }

    [Fact]
    public async Task An_export_carries_capacity_cycles_and_quarantine_to_a_station_that_has_not_met_the_pack()
    {
        await using var first = new Bench(0.9);
        first.Cell.Fade(0.92);
        (await first.StartAsync()).ChargeToFull();
        first.Draw(0.4, Hours(5));
        first.Station.Ask<PackAnswer>(new QuarantinePack(first.Pack.Id, "Swollen"));
        var json = JsonSerializer.Serialize(first.Station.Ask<PackExport>(new ExportPack(first.Pack.Id)));

        await using var second = new Bench(0.5);
        var sameChip = second.Bay.Pull()!;
        var export = JsonSerializer.Deserialize<PackExport>(json)!;
        (await second.StartAsync()).Station.Ask<PackAnswer>(new ImportPack(export));
        second.Bay.Insert(sameChip);
        second.Run(Minutes(2));

        Assert.InRange(first.Pack.CapacityAh!.Value, 1.75, 1.9);
        Assert.Equal((first.Pack.CapacityAh, 1, "Swollen", 0), (second.Pack.CapacityAh, second.Pack.CycleCount, second.Pack.Quarantine, second.Pack.DischargedAh));
        Assert.Equal(50, second.Pack.SocPercent!.Value, 10.0);
        Assert.Equal(first.Pack.DischargedAh, second.Station.Ask<HealthReport>(new GetHealthReport(export.PackId)).DischargedAh, 1e-6);
        Assert.Contains("damaged", second.Station.Ask<Refusal>(new ImportPack(export with { State = export.State[1..] })).Reason);
        Assert.Contains("version 1", second.Station.Ask<Refusal>(new ImportPack(export with { ExportVersion = 2 })).Reason);
    }
}
