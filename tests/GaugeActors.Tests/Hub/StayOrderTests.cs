using GaugeActors.Devices;
using GaugeActors.Hub.Ledger;
using GaugeActors.Uplink.Protocol;

namespace GaugeActors.Tests.Hub;

public class StayOrderTests
{
    [Fact]
    public void A_new_chips_first_stay_is_not_taken_for_a_later_reset_when_its_clock_is_ahead()
    {
        var first = Stay(1, day: 9, new() { ResetFlag = true }, new() { Charge = 100, ResetFlag = false }) with { IsTimeSure = false };
        var second = Stay(2, day: 1, new() { Charge = 100, Discharge = 3000, ResetFlag = false }, new() { Charge = 2000, Discharge = 3000, ResetFlag = false });

        Assert.Equal([first, second], StayOrder.Of([second, first]));
        Assert.Equal(3, PackLedger.Of([second, first]).DischargedAh, 1e-9);
    }

    [Fact]
    public void Stays_that_each_claim_to_follow_the_other_are_all_kept()
    {
        StayReport Following(ulong id, ulong previous) => Stay(id, day: (int)id, default, default) with { Station = "north", PreviousId = previous, IsTimeSure = false };

        Assert.Equal([1ul, 2ul], StayOrder.Of([Following(2, 1), Following(1, 2)]).Select(stay => stay.Id));
    }

    private static StayReport Stay(ulong id, int day, Counters first, Counters last) => new()
    {
        Id = id,
        Station = $"station-{id}",
        StartedAtMs = day * 86_400_000L,
        IsTimeSure = true,
        Counters = new() { First = first, Last = last, Scale = new() { AhPerCount = 0.001, Bits = 16, MaxCurrentA = 5 } },
    };
}
