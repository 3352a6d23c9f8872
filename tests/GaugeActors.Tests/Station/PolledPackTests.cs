using GaugeActors.Devices;
using GaugeActors.Devices.Bms;
using GaugeActors.Gauging;
using GaugeActors.Simulation;

namespace GaugeActors.Tests.Station;

/// <summary>Packs of four 2 Ah cells with a BMS, whose current is polled.</summary>
public class PolledPackTests
{
    private static readonly Cell Plain = SimulatedRig.DefaultCell with { Series = 4 };
    private static readonly Cell WithProfile = Plain with { Profiles = [CellProfile.Shipped("generic-nmc")!] };

    [Theory]
    [InlineData(true, null, true)]
    [InlineData(true, SocSource.Pack, false)]
    [InlineData(false, null, false)]
    [InlineData(false, SocSource.Gauge, true)]
    public async Task With_a_profile_our_charge_is_shown_unless_the_bay_says_otherwise(bool hasProfile, SocSource? show, bool isOurs)
    {
        await using var bench = new Bench(0.8, "jbd", hasProfile ? WithProfile : Plain, series: 4);
        (bench.Bay.Options.Bms.Show, Board(bench).Share, Board(bench).Cycles) = (show, 0.3, 41);
        (await bench.StartAsync()).Run(Minutes(5));
        Assert.Equal((30, 41), (bench.Pack.ReportedSocPercent, bench.Pack.CycleCount));
        Assert.Equal(isOurs ? 80 : 30, bench.Pack.SocPercent!.Value, isOurs ? 8.0 : 0);
    }

    [Fact]
    public async Task Pulses_between_updates_are_counted_and_only_updates_are_stored()
    {
        await using var bench = await new Bench(0.8, "pace", WithProfile, series: 4).StartAsync();
        for (var minute = 0; minute < 30; minute++)
        {
            bench.Run(Seconds(20));
            bench.Cell.Draw(2);
            bench.Run(Seconds(14));
            bench.Cell.Rest();
            bench.Run(Seconds(26));
        }

        Assert.Equal(30 * 14 * 2 / 3600.0, bench.Pack.DischargedAh, 0.003);
        Assert.InRange(bench.Station.Ask<HistoryPage>(new GetHistory(bench.Pack.Id)).Entries.Count, 30, 35);
    }

    [Fact]
    public async Task A_restart_of_the_bay_loses_no_charge()
    {
        await using var bench = await new Bench(0.8, "pylontech", WithProfile, series: 4).StartAsync();
        bench.Cell.Draw(1);
        bench.Run(Seconds(100));
        bench.Bus.IsBroken = true;
        bench.Run(Seconds(3));
        bench.Bus.Mend();
        bench.Draw(1, Seconds(257));
        Assert.True(bench.Station.Bays[0].Restarts > 0);
        Assert.Equal(0.1, bench.Pack.DischargedAh, 0.001);
    }

    [Fact]
    public async Task While_the_host_is_down_the_gauge_goes_by_the_packs_own_count_and_the_totals_do_not()
    {
        await using var bench = await new Bench(0.8, "pace", WithProfile, series: 4).StartAsync();
        bench.Draw(1, Minutes(6));
        var before = bench.Pack;
        await bench.Station.CrashAsync();
        bench.Cell.Draw(1);
        bench.Clock.Advance(Minutes(6));
        bench.Cell.Rest();
        (await bench.StartAsync()).Run(Seconds(5));
        Assert.Equal(before.DischargedAh, bench.Pack.DischargedAh);
        Assert.Equal(0.1, bench.Pack.DepthAh!.Value - before.DepthAh!.Value, 0.04);
        Assert.Contains("went out, which the totals lack", bench.Findings(FindingKind.UnknownGap).Single().Reason);
    }

    [Fact]
    public async Task A_drain_that_reads_as_zero_is_followed_by_the_voltage()
    {
        await using var bench = new Bench(0.9, "daly", WithProfile, series: 4);
        (Board(bench).ThresholdA, bench.Bay.Options.Bms.ThresholdA) = (0.1, 0.1);
        (await bench.StartAsync()).Draw(0.08, Hours(8));
        Assert.Equal((0, 90), (bench.Pack.DischargedAh, bench.Pack.ReportedSocPercent));
        Assert.Equal(100 * bench.Cell.Charge, bench.Pack.SocPercent!.Value, 8.0);
    }

    [Fact]
    public async Task A_charge_whose_end_reads_as_zero_is_still_seen_to_be_full()
    {
        await using var bench = new Bench(0.7, "daly", WithProfile, series: 4);
        (Board(bench).ThresholdA, bench.Bay.Options.Bms.ThresholdA) = (0.4, 0.4);
        (await bench.StartAsync()).ChargeToFull();
        Assert.True(bench.Pack.IsFull);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_current_of_the_other_sign_is_flagged_and_mended_by_reversed(bool isSet)
    {
        await using var bench = new Bench(0.9, "daly", Plain, series: 4);
        (Board(bench).IsReversed, bench.Bay.Options.Reversed) = (true, isSet);
        (await bench.StartAsync()).Draw(1, Minutes(80));
        Assert.Equal(!isSet, bench.Pack.Flags.Contains(PullReason.WiredBackwards));
        Assert.Equal(isSet ? 4 / 3.0 : 0, bench.Pack.DischargedAh, 0.01);
    }

    [Theory]
    [InlineData("jbd", 0.4, 0)]
    [InlineData("jk", 0.4, 0)]
    [InlineData("daly", 0.4, 0)]
    [InlineData("jbd", 0.9, 7)]
    public async Task A_named_pack_that_is_swapped_between_two_polls_does_not_pass_its_name_on(string chip, double charge, int cycles)
    {
        await using var bench = await new Bench(0.9, chip, Plain, series: 4).StartAsync();
        bench.Run(Seconds(61));
        Assert.True(bench.Pack.IsProvisional);
        bench.Station.Ask<Akka.Done>(new NamePack("A1", "first"));
        bench.Run(Seconds(61));

        ((SimulatedBms)bench.Bay.Insert(new ModelCell(bench.Clock, charge: charge, series: 4))).Cycles = cycles;
        bench.Run(Seconds(5));
        Assert.Equal((true, 100 * charge), (bench.Pack.IsProvisional, bench.Pack.ReportedSocPercent));
        Assert.Equal((null, 90), (bench.Station.Pack("first")!.Bay, bench.Station.Pack("first")!.ReportedSocPercent));
    }

    [Fact]
    public async Task A_board_that_corrects_its_own_percentage_is_the_same_pack()
    {
        await using var bench = new Bench(0.7, "jbd", Plain, series: 4);
        Board(bench).Share = 0.2;
        (await bench.StartAsync()).ChargeToFull();
        Assert.Equal(100, bench.Pack.ReportedSocPercent);
        Assert.Single(bench.Updates.Select(update => update.Pack.Id).Distinct());
    }

    [Fact]
    public async Task The_packs_own_count_of_cells_overrides_the_bays()
    {
        await using var bench = await new Bench(0.85, "jk", WithProfile, series: 13).StartAsync();
        bench.Run(Minutes(2));
        Assert.True(bench.Pack is { Alarms: [], SocPercent: > 75 and < 95, Charging.Allowed: true }, $"{bench.Pack}");
    }

    [Theory]
    [InlineData("  PPTAH02031C0456\0\0", "PPTAH02031C0456")]
    [InlineData(" 1234", null)]
    [InlineData("4711", "4711")]
    [InlineData("0000000000", null)]
    [InlineData("0123456789ABCDEF", null)]
    [InlineData("Input Userda", null)]
    [InlineData("\u00FF\u00FF\u00FF\u00FF", null)]
    [InlineData("", null)]
    public void Factory_text_is_no_serial_number(string text, string? expected) => Assert.Equal(expected, SerialNumber.Of(text));

    private static SimulatedBms Board(Bench bench) => (SimulatedBms)bench.Chip;
}
