namespace GaugeActors.Tests.Station;

public class VisitLearningTests
{
    [Theory]
    [InlineData(0.03, 0.0, true)]
    [InlineData(0.0, 0.06, false)]
    public async Task Charges_alone_tell_lost_capacity_from_grown_resistance_and_only_the_first_is_flagged(double capacityLoss, double resistanceGrowth, bool isFaded)
    {
        await using var swap = await new SwapBench(SimulatedLogs.Profile.Cell).StartAsync();
        for (var visit = 0; visit < 12; visit++)
        {
            swap.ChargeTo(0.9);
            swap.Leave(downTo: 0.15 + visit % 3 * 0.1, capacityLoss, resistanceGrowth);
            swap.Station.Run(Hours(22));
            swap.Return();
        }

        swap.ChargeTo(1);
        var pack = swap.Pack;
        Assert.Equal(100 * swap.Cell.CapacityAh / 2, pack.CapacityHealthPercent!.Value, 4.0);
        Assert.InRange(pack.FullMarginAh!.Value, Math.Abs(pack.CapacityAh!.Value - swap.Cell.CapacityAh), 0.3);
        Assert.Equal(isFaded, pack.Flags.Contains(PullReason.FadedCapacity));
        Assert.Equal(Math.Min(100, pack.CapacityHealthPercent.Value), BatteryData.Of(swap.Station.Bays, [pack])[0].SoH, 0.1);
    }
}
