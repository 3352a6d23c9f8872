using GaugeActors.Devices;
using GaugeActors.Devices.Counting;
using GaugeActors.Gauging;
using GaugeActors.Simulation;

namespace GaugeActors.Tests.Runtime;

public class NetCounterTests
{
    private const long Top = int.MaxValue;

    [Theory]
    [InlineData(100, -50, false, 60, -150, "Unbroken")]
    [InlineData(100, 1000, false, 0, 900, "Unbroken")]
    [InlineData(Top - 5, -Top + 4, false, 60, 11, "Unbroken")]
    [InlineData(-Top + 4, Top - 5, null, 60, -11, "Unbroken")]
    [InlineData(100, 150, false, 1e7, 50, "Unbroken")]
    [InlineData(Top - 5, -40, true, 60, -40, "Reset")]
    [InlineData(100, 150, true, 60, 150, "Reset")]
    [InlineData(100, Top, true, 60, 0, "Reset")]
    [InlineData(Top - 5, 40, false, 60, 40, "Cleared")]
    [InlineData(Top / 2, 40, null, 1e7, 40, "Cleared")]
    public void A_wrap_is_told_from_a_reset_at_any_width(long before, long now, bool? flag, double seconds, long counts, string continuity)
    {
        var scale = new CounterScale { AhPerCount = 189.2e-6 / 3600, Bits = 32, MaxCurrentA = 6.2 };
        var credit = Credit.Between(new() { Net = before }, new() { Net = now, ResetFlag = flag }, scale, Seconds(seconds), 2, mayBeCleared: false);
        Assert.Equal((Math.Max(counts, 0), Math.Max(-counts, 0), continuity), (credit.Charge, credit.Discharge, credit.Continuity.ToString()));
    }

    [Fact]
    public async Task Charge_out_and_in_goes_to_the_two_totals()
    {
        await using var bench = await new Bench(0.9, "ina228").StartAsync();
        bench.Cell.Draw(1);
        bench.Run(Minutes(30));
        Assert.Equal((-1, 0.5), (Math.Round(bench.Pack.CurrentA!.Value, 5), Math.Round(bench.Pack.DischargedAh, 7)));
        Assert.Equal(bench.Cell.VoltageV, bench.Pack.VoltageV!.Value, 0.0002);

        bench.ChargeToFull();
        Assert.True(bench.Pack.IsFull);
        bench.AssertTotalsMatchTheChip();
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_host_restart_loses_no_count_and_writes_nothing_to_the_chip(bool inOrder)
    {
        await using var bench = await new Bench(0.9, "ina228").StartAsync();
        bench.Cell.Draw(1);
        bench.Run(Minutes(10.5));
        await (inOrder ? bench.DisposeAsync().AsTask() : bench.Station.CrashAsync());
        bench.Clock.Advance(Minutes(30));
        await bench.StartAsync();

        bench.AssertTotalsMatchTheChip();
        Assert.Equal(1, bench.Ina228.Writes);
        Assert.Empty(bench.Findings(FindingKind.ChipReset));
    }

    [Fact]
    public async Task Each_chip_reset_is_reported_and_loses_only_what_was_unread()
    {
        await using var bench = await new Bench(0.9, "ina228").StartAsync();
        bench.Cell.Draw(1.2);
        for (var resets = 0; resets < 2; resets++)
        {
            bench.Run(Minutes(5.5));
            bench.Chip.Reset();
            bench.Run(Minutes(0.5));
        }

        Assert.Equal(2, bench.Findings(FindingKind.ChipReset).Count());
        Assert.Equal(bench.Chip.CountedDischargeAh - 0.02, bench.Pack.DischargedAh, 7);
        Assert.Equal(0, bench.Pack.ChargedAh);
    }

    [Fact]
    public async Task A_reset_in_mid_read_credits_nothing_twice()
    {
        await using var bench = await new Bench(0.9, "ina228").StartAsync();
        bench.Draw(1, Minutes(1));
        bench.Bus.BeforeTransfer = register =>
        {
            if (register != 0x07)
                return;
            bench.Bus.BeforeTransfer = null;
            bench.Chip.Reset();
        };
        bench.Run(Minutes(3));

        Assert.Single(bench.Findings(FindingKind.ChipReset));
        bench.AssertTotalsMatchTheChip();
    }

    [Fact]
    public async Task A_chip_left_on_another_programs_scale_is_started_afresh()
    {
        await using var bench = new Bench(0.9, "ina228");
        bench.Bus.Connect(default);
        ((SimulatedI2cBus)bench.Bus).TryTransfer(0x40, [0x02, 0x0F, 0xD2], []);
        bench.Bus.Release();
        await bench.StartAsync();
        bench.Draw(1, Minutes(30));
        Assert.Equal(0.5, bench.Pack.DischargedAh, 7);
    }

    [Fact]
    public async Task The_counter_wraps_both_ways_unnoticed()
    {
        await using var bench = new Bench(0.9, "ina228");
        bench.Ina228.ChargeCount = -(1L << 39) + 1000;
        await bench.StartAsync();
        bench.Draw(1, Minutes(30));
        Assert.True(bench.Ina228.ChargeCount > 0);
        bench.ChargeToFull();

        Assert.True(bench.Ina228.ChargeCount < 0);
        bench.AssertTotalsMatchTheChip();
        Assert.Empty(bench.Findings(FindingKind.UnknownGap));
    }

    [Fact]
    public async Task A_noisy_slow_bus_shared_by_two_chips_costs_no_count()
    {
        await using var bench = await new Bench(0.9, "ina228").StartAsync();
        (bench.Bus.GlitchRate, bench.Bus.TransferTime) = (0.03, TimeSpan.FromMilliseconds(0.5));
        bench.SpareBay.Insert(new ModelCell(bench.Clock));
        bench.Draw(0.1, Hours(12));

        var (first, second) = (bench.Station.Packs[0], bench.Station.Packs[1]);
        Assert.InRange(bench.Bus.Glitches, 1000, long.MaxValue);
        Assert.Equal(bench.Chip.CountedDischargeAh, first.DischargedAh, 6);
        Assert.Equal((0, 0, 0), (first.ChargedAh, second.ChargedAh, second.DischargedAh));
        Assert.Empty(bench.Findings(FindingKind.ChipReset).Concat(bench.Findings(FindingKind.UnknownGap)));
    }

    [Fact]
    public async Task Creep_at_rest_is_stored_seldom_but_never_lost_and_a_small_load_is_stored_at_once()
    {
        await using var bench = new Bench(chip: "ina228");
        bench.Chip.OffsetMicrovolts = -2;
        await bench.StartAsync();
        bench.Run(Hours(23));
        Assert.InRange(bench.Updates.DistinctBy(update => update.Pack.DischargedAh).Count(), 2, 10);

        var shown = bench.Pack.DischargedAh;
        await bench.Station.CrashAsync();
        await bench.StartAsync();
        Assert.InRange(bench.Pack.DischargedAh, shown, 1);

        bench.Cell.Draw(0.005);
        bench.Run(Minutes(1));
        bench.AssertTotalsMatchTheChip();
    }

    [Fact]
    public async Task Creep_is_stored_when_the_pack_leaves_and_at_power_down()
    {
        await using var bench = new Bench(chip: "ina228");
        bench.Chip.OffsetMicrovolts = 2;
        await bench.StartAsync();
        bench.Run(Minutes(30));
        bench.Bay.Pull();
        bench.Run(Minutes(1));
        Assert.Equal(0.000_05, bench.Station.Pack("bay-A1")!.ChargedAh, 7);

        bench.Bay.Insert(bench.Chip);
        bench.Run(Minutes(29));
        await bench.DisposeAsync();
        bench.Bay.Pull();
        await bench.StartAsync();
        Assert.Equal(0.000_1, bench.Station.Pack("bay-A1")!.ChargedAh, 7);
    }
}
