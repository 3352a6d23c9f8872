using GaugeActors.Gauging;
using GaugeActors.Simulation;

namespace GaugeActors.Tests.Station;

public class IdentityTests
{
    private bool _present = true;

    [Fact]
    public async Task A_named_pack_gets_the_counts_of_its_whole_stay_and_keeps_its_name_over_a_crash()
    {
        await using var bench = await WithPinAsync();
        bench.Draw(-1, Minutes(12));
        Assert.Equal(("bay-A1", true, true), (bench.Pack.Id, bench.Pack.IsProvisional, bench.Station.Bays[0].TakesName));

        Name(bench, "A1", "P/7 #1");
        bench.Draw(-1, Minutes(6));
        await bench.Station.CrashAsync();
        (await bench.StartAsync()).Run(Seconds(1));
        Assert.Equal(("P/7 #1", false), (bench.Pack.Id, bench.Pack.IsProvisional));
        Assert.Equal(0.3, bench.Pack.ChargedAh, 0.0005);
        Assert.Equal("Named in bay A1, where it was bay-A1.", bench.Notable("P/7 #1")[^1].Text);
    }

    [Fact]
    public async Task A_pack_that_returns_to_a_bays_own_chip_keeps_its_totals_and_is_estimated_afresh()
    {
        await using var bench = await WithPinAsync();
        Name(bench, "A1", "P");
        bench.Draw(1, Minutes(6));

        Swap(bench);
        bench.Draw(1, Minutes(30));
        bench.Run(Minutes(20));
        Assert.Equal("bay-A1~2", bench.Pack.Id);

        Swap(bench);
        Name(bench, "A1", "P");
        Assert.Equal(0.1, bench.Pack.DischargedAh, 0.0005);
        Assert.Equal(100 * bench.Cell.Charge, bench.Pack.SocPercent!.Value, 8.0);
        Assert.Contains(bench.Notable("P"), entry => entry.Text!.Contains("estimated afresh"));
    }

    [Fact]
    public async Task A_bouncing_pin_stops_the_charger_and_changes_no_pack()
    {
        await using var bench = await WithPinAsync();
        for (var bounce = 0; bounce < 5; bounce++)
        {
            _present = false;
            bench.Run(Seconds(0.1));
            Assert.Equal(ChargerState.Stale, bench.Station.Bays[0].Charger);
            _present = true;
            bench.Run(Seconds(0.1));
        }

        bench.Run(Minutes(1));
        Assert.Equal(("bay-A1", ChargerState.On), (bench.Pack.Id, bench.Station.Bays[0].Charger));
        Assert.DoesNotContain(bench.Updates, update => update.Pack.Bay is null);
    }

    [Fact]
    public async Task An_INA228_that_loses_its_voltage_has_lost_its_pack()
    {
        var clock = new VirtualClock();
        var rig = new SimulatedRig(clock);
        LogRow[] rows = [new(0, 0, 3.8, 25), new(59, 0, 3.8, 25), new(60, 0, 0, 25), new(119, 0, 0, 25), new(120, 0, 4.1, 25), new(300, 0, 4.1, 25)];
        rig.AddBay("B1", rig.AddI2cBus("left"), "ina228").Insert(new LoggedCell(clock, rows));
        await using var station = await VirtualStation.StartAsync(rig);
        var seen = new List<string?>();
        foreach (var seconds in new[] { 30, 60, 60 })
        {
            station.Run(Seconds(seconds));
            seen.Add(station.Bays[0].PackId);
        }

        Assert.Equal(["bay-B1", null, "bay-B1~2"], seen);
    }

    [Fact]
    public async Task One_id_is_not_given_to_two_packs_and_a_name_sheds_no_quarantine()
    {
        await using var bench = new Bench(chip: "ina228");
        bench.SpareBay.Insert(new ModelCell(bench.Clock));
        Name(await bench.StartAsync(), "A1", "P");
        Assert.Equal("Pack P is in bay A1.", bench.Station.Ask<Refusal>(new NamePack("A2", "P")).Reason);
        bench.Station.Ask<PackAnswer>(new QuarantinePack("bay-A2", "Smells"));
        Assert.Contains("quarantined", bench.Station.Ask<Refusal>(new NamePack("A2", "Q")).Reason);
    }

    [Fact]
    public async Task A_pack_back_from_a_customer_is_credited_what_its_counters_saw_in_any_bay()
    {
        await using var bench = await new Bench(0.9).StartAsync();
        bench.ChargeToFull();
        var pack = bench.Bay.Pull()!;
        bench.Run(Minutes(1));
        bench.Draw(0.5, Hours(2));
        bench.SpareBay.Insert(pack);
        bench.Run(Seconds(3));
        bench.AssertTotalsMatchTheChip();
        Assert.Equal(("A2", false), (bench.Pack.Bay, bench.Pack.IsFull));
        Assert.Equal(50, bench.Pack.SocPercent!.Value, 2.0);
        Assert.Empty(bench.Findings(FindingKind.Adopted));
    }

    [Fact]
    public async Task A_pack_that_another_host_has_gauged_is_taken_at_that_hosts_word()
    {
        await using var ours = new Bench(0.9);
        ours.Cell.Fade(0.92);
        (await ours.StartAsync()).Run(Hours(2));
        await ours.Station.CrashAsync();

        var rig = new SimulatedRig(ours.Clock);
        rig.AddBay("X", rig.AddHdqLine("theirs"), "bq26220").Insert(ours.Chip);
        PackStatus theirs;
        await using (var other = await VirtualStation.StartAsync(rig))
        {
            foreach (var (charge, hours) in new[] { (true, 3), (false, 6), (true, 4), (false, 6), (true, 1) })
            {
                if (charge)
                    ours.Cell.StartCharge(1);
                else
                    ours.Cell.Draw(0.4);
                other.Run(Hours(hours));
            }

            ours.Cell.Rest();
            other.Run(Hours(2));
            theirs = other.Packs[0];
        }

        await ours.StartAsync();
        Assert.Single(ours.Findings(FindingKind.Adopted));
        Assert.Equal(2, ours.Pack.CycleCount);
        Assert.Equal(theirs.CapacityAh!.Value, ours.Pack.CapacityAh!.Value, 0.001);
        Assert.Equal(theirs.SocPercent!.Value, ours.Pack.SocPercent!.Value, 0.5);
        Assert.InRange(ours.Pack.DischargedAh, 0, ours.Chip.CountedDischargeAh);
    }

    private static void Name(Bench bench, string bay, string id)
    {
        bench.Station.Ask<Akka.Done>(new NamePack(bay, id));
        bench.Run(Seconds(1));
    }

    private async Task<Bench> WithPinAsync()
    {
        var bench = new Bench(0.7, "ina228");
        (bench.Bay.Options.Pins.Present, bench.Bay.Options.Pins.ChargerEnable) = (new() { Read = () => _present }, new() { Write = _ => { } });
        (await bench.StartAsync()).Run(Seconds(1));
        return bench;
    }

    private void Swap(Bench bench)
    {
        _present = false;
        bench.Run(Seconds(0.3));
        Assert.Empty(bench.Station.Packs);
        _present = true;
        bench.Run(Seconds(0.3));
    }
}
