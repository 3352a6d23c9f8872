using GaugeActors.Devices;
using GaugeActors.Hub.Ledger;
using GaugeActors.Uplink.Protocol;

namespace GaugeActors.Tests.Hub;

public class SummaryTests
{
    [Fact]
    public void A_stay_that_another_stations_summary_already_holds_is_not_added_to_it()
    {
        var summary = Stay("north", hour: 10, from: 5000, to: 5000) with { IsSummary = true, ChargedAh = 5 };

        var ledger = PackLedger.Of([Stay("south", hour: 2, from: 1000, to: 2000), summary, Stay("south", hour: 20, from: 5500, to: 6500)]);

        Assert.Equal(6.5, ledger.ChargedAh, 1e-9);
    }

    private static StayReport Stay(string station, int hour, long from, long to) => new()
    {
        PackId = "P1",
        Station = station,
        Id = (ulong)hour,
        StartedAtMs = hour * 3_600_000L,
        DurationMs = 3_600_000,
        ChargedAh = (to - from) / 1000.0,
        Counters = new() { First = new() { Charge = from }, Last = new() { Charge = to }, Scale = new CounterScale { AhPerCount = 0.001, Bits = 16, MaxCurrentA = 5 } },
    };
}
