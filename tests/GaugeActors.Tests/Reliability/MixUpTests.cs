using GaugeActors.Configuration;
using GaugeActors.Devices;
using GaugeActors.Devices.Counting;
using GaugeActors.Gauging;
using GaugeActors.Simulation;

namespace GaugeActors.Tests.Reliability;

/// <summary>Packs that are taken for one another, and wires that are.</summary>
public class MixUpTests
{
    [Fact]
    public async Task Two_packs_with_one_serial_number_are_kept_apart_and_flagged_whichever_is_found_first()
    {
        await using var bench = new Bench(0.9);
        var other = new ModelCell(bench.Clock, charge: 0.4);
        bench.SpareBay.Insert(SimulatedChip.Create("bq26220", other, serial: 1, 20));
        (await bench.StartAsync()).Run(Seconds(30));
        other.Draw(-0.6);
        bench.Draw(1, Minutes(10));
        other.Rest();
        await bench.Station.CrashAsync();
        (await bench.StartAsync()).Run(Seconds(30));

        var packs = bench.Station.Packs;
        Assert.Equal($"{packs[0].Id}@A2", packs[1].Id);
        Assert.All(packs, pack => Assert.Equal([PullReason.DuplicateId], pack.Flags));
        Assert.Equal((0, 0), (packs[0].ChargedAh, packs[1].DischargedAh));
        Assert.Equal(bench.Chip.CountedDischargeAh, packs[0].DischargedAh, 1e-9);
        Assert.Equal(bench.SpareBay.Chip!.CountedChargeAh, packs[1].ChargedAh, 1e-9);

        var (first, second) = (bench.Bay.Pull()!, bench.SpareBay.Pull()!);
        bench.Run(Seconds(10));
        bench.Bay.Insert(second);
        bench.SpareBay.Insert(first);
        bench.Run(Minutes(2));
        Assert.Equal([($"{packs[0].Id}@A1", 0, 0), (packs[1].Id, packs[1].ChargedAh, 0)], bench.Station.Packs.Select(pack => (pack.Id, pack.ChargedAh, pack.DischargedAh)));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task After_a_release_neither_twin_brings_its_counts_into_the_first_record(bool firstComesBack)
    {
        await using var bench = new Bench(0.9);
        var other = new ModelCell(bench.Clock, charge: 0.9);
        bench.SpareBay.Insert(SimulatedChip.Create("bq26220", other, serial: 1, 20));
        (await bench.StartAsync()).Run(Seconds(30));
        var (id, first, second) = (bench.Station.Packs[0].Id, bench.Bay.Pull()!, bench.SpareBay.Chip!);
        bench.Run(Seconds(10));
        bench.Bay.Insert(first);
        other.Draw(1);
        bench.Draw(1, Hours(1.1));
        other.Rest();
        bench.Bay.Pull();
        bench.SpareBay.Pull();
        bench.Run(Seconds(10));

        bench.Station.Tell(new ReleasePack(id));
        bench.Bay.Insert(firstComesBack ? first : second);
        bench.Run(Minutes(2));

        // That charge is in the records ID@A1 and ID@A2.
        Assert.Equal((id, 0, 0, 0), (bench.Pack.Id, bench.Pack.ChargedAh, bench.Pack.DischargedAh, bench.Pack.Flags.Count));
    }

    [Fact]
    public async Task A_BMS_with_no_serial_number_does_not_take_that_of_the_pack_before_it()
    {
        await using var bench = await new Bench(0.5, "pace-modbus").StartAsync();
        bench.Run(Seconds(10));
        var id = bench.Pack.Id;
        bench.Bay.Pull();
        bench.Run(Minutes(5));

        ((SimulatedBms)bench.Bay.Insert(new ModelCell(bench.Clock))).Serial = "";
        bench.Run(Minutes(2));

        Assert.Equal((true, "bay-A1"), (id.StartsWith("pace-modbus-", StringComparison.Ordinal), bench.Pack.Id));
    }

    [Fact]
    public void Polls_of_two_bays_that_began_in_the_same_millisecond_never_make_a_total_fall()
    {
        var credit = PolledCredit.Between(new Counters { Discharge = 900, PollRun = 7 }, null, new Reading { Counters = new Counters { Discharge = 100, PollRun = 7 } }, capacityAh: 2);

        Assert.Equal((0, true), (credit.DischargedAh, credit.IsBroken));
    }

    [Fact]
    public async Task A_pack_moved_off_a_broken_bus_carries_on_in_its_new_bay()
    {
        await using var bench = new Bench(0.9);
        var elsewhere = bench.Rig.AddBay("B1", bench.Rig.AddHdqLine("other"), "bq26220");
        (await bench.StartAsync()).Bus.IsBroken = true;
        elsewhere.Insert(bench.Bay.Pull()!);
        bench.Draw(1, Minutes(2));
        Assert.True(bench.Pack is { Bay: "B1", Stale: false, Flags: [] });
        bench.AssertTotalsMatchTheChip();
    }

    [Theory]
    [InlineData("bq26220", GaugingMethod.Count)]
    [InlineData("ina228", GaugingMethod.Model)]
    public async Task A_backwards_shunt_is_named_and_one_setting_mends_it(string chip, GaugingMethod method)
    {
        await using var bench = new Bench(0.95, chip, SimulatedRig.DefaultCell with { Method = method });
        bench.Chip.GainError = -1;
        (await bench.StartAsync()).Draw(1, Minutes(45));
        Assert.Contains("Current and voltage disagree", Assert.Single(bench.Findings(FindingKind.Backwards)).Reason);
        Assert.Contains(PullReason.WiredBackwards, bench.Pack.Flags);

        bench.Run(Minutes(30));
        await bench.DisposeAsync();
        bench.Bay.Options.Reversed = true;
        (await bench.StartAsync()).Run(Minutes(2));
        var before = bench.Pack;
        bench.Draw(1, Minutes(12));
        Assert.Equal(0.2, bench.Pack.DischargedAh - before.DischargedAh, 0.001);
        Assert.Equal(100 * bench.Cell.Charge, bench.Pack.SocPercent!.Value, 9.0);
        Assert.Empty(bench.Pack.Flags);
    }

    [SkippableFact]
    public void No_real_log_is_taken_for_backwards()
    {
        foreach (var set in new[] { Benchmarks.DataSet.Panasonic, Benchmarks.DataSet.Lg, Benchmarks.DataSet.A123 })
        {
            foreach (var log in set.Read(Repository.Shared("cells")))
            {
                var gauge = new Gauge(set.Cell);
                var state = gauge.Initialise(new Sample { VoltageV = log.Rows[0].VoltageV }).State;
                foreach (var (last, row) in log.Rows.Zip(log.Rows.Skip(1)))
                {
                    var ah = row.CurrentA * (row.TimeS - last.TimeS) / 3600;
                    state = gauge.Update(state, new Sample { Elapsed = Seconds(row.TimeS - last.TimeS), ChargedAh = Math.Max(ah, 0), DischargedAh = Math.Max(-ah, 0), VoltageV = row.VoltageV }).State;
                    Assert.False(state.IsBackwards, log.Name);
                }
            }
        }
    }

    [Fact]
    public void More_bays_than_the_limit_are_refused() => Assert.Contains("at most 40000 bays", Assert.Throws<GaugeConfigurationException>(() => OptionsLoader.Load(null, options =>
    {
        for (var bay = 0; bay <= 40_000; bay++)
            options.Bays[$"{bay}"] = new BayOptions { Bus = "line", Chip = "bq26220", Cell = "mine" };
    })).Message);
}
