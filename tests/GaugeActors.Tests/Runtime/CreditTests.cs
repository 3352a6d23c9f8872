using GaugeActors.Devices;
using GaugeActors.Devices.Counting;

namespace GaugeActors.Tests.Runtime;

public class CreditTests
{
    private static readonly CounterScale Scale = new() { AhPerCount = Bench.CountAh, Bits = 16, MaxCurrentA = 5 };

    [Theory]
    [InlineData(0xFFF0, 0x0010, false, 60, 32, "Unbroken")]
    [InlineData(0xFFF0, 0x0010, false, 0.1, 32, "Unbroken")]
    [InlineData(0xFFF0, 0x0010, false, 86_400, 32, "MayHaveWrapped")]
    [InlineData(0xFFF0, 0x0010, true, 60, 16, "Reset")]
    [InlineData(0x4000, 0x0000, true, 60, 0, "Reset")]
    [InlineData(0x4000, 0x0000, true, 86_400, 0, "Reset")]
    [InlineData(0x4000, 0x0000, false, 60, 0, "Cleared")]
    [InlineData(0x4000, 0x0005, false, 86_400, 5, "Cleared")]
    [InlineData(0xF000, 0x0000, false, 60, 0, "Cleared")]
    [InlineData(0x4000, 0x4010, true, 60, 16, "Unbroken")]
    [InlineData(0x0005, 0x0040, true, 60, 64, "Reset")]
    [InlineData(0x1000, 0x1000, false, 86_400, 0, "Unbroken")]
    public void A_wrap_is_told_from_a_reset_by_the_flag_and_by_what_is_possible(
        int before, int now, bool flag, double seconds, int counts, string continuity)
    {
        var credit = Between(Discharge(before), Discharge(now, flag), seconds);
        Assert.Equal((counts, continuity), ((int)credit.Discharge, credit.Continuity.ToString()));
    }

    [Fact]
    public void A_baseline_read_too_high_is_held_until_the_counter_passes_it()
    {
        var held = Between(Discharge(0x12FF), Discharge(0x1240), 60);
        Assert.Equal((0, 0x12FF), (held.Discharge, held.Baseline.Discharge));
        Assert.Equal(1, Between(held.Baseline, Discharge(0x1300), 60).Discharge);
    }

    [Fact]
    public void A_jump_faster_than_the_chip_can_count_is_worth_a_second_reading()
    {
        Assert.True(Between(Discharge(0x0100), Discharge(0xFFFF), 60).IsSurprising);
        Assert.False(Between(Discharge(0x0100), Discharge(0x0300), 60).IsSurprising);
    }

    [Theory]
    [InlineData(0x0020, 0x20)]
    [InlineData(0x5020, 0x20)]
    public void After_a_crash_in_mid_clear_the_counters_show_which_way_it_went(int now, int counts) =>
        Assert.Equal(counts, Credit.Between(Discharge(0x5000), Discharge(now), Scale, Minutes(5), 2, mayBeCleared: true).Discharge);

    private static Counters Discharge(int counts, bool flag = false) => new() { Discharge = counts, ResetFlag = flag };

    private static Credit Between(Counters before, Counters now, double seconds) =>
        Credit.Between(before, now, Scale, Seconds(seconds), capacityAh: 2, mayBeCleared: false);
}
