using GaugeActors.Benchmarks;
using GaugeActors.Gauging;

namespace GaugeActors.Tests.Station;

public class WeakCellStationTests
{
    [Theory]
    [InlineData(-0.1, 1, WeakCellCause.Imbalance)]
    [InlineData(0, 0.9, WeakCellCause.LostCapacity)]
    public async Task A_station_names_the_weak_cell_shows_the_charge_that_it_leaves_and_keeps_both_over_a_crash(double chargeShift, double capacityShare, WeakCellCause cause)
    {
        await using var bench = new Bench(0.9, "ina228", SimulatedLogs.Profile.Cell with { Series = 13 }, series: 13);
        bench.Cell.SetCell(7, chargeShift, capacityShare);
        bench.Configure = options => CellByCellDriver.Use(options, bench.Bay);
        (await bench.StartAsync()).Draw(0.5, Hours(2.5));
        bench.ChargeToFull();
        bench.Cell.Draw(0.5);
        bench.Run(Minutes(100));
        var live = bench.Pack;
        Assert.Equal((7, cause, 13, 3), (live.WeakCell?.Number, live.WeakCell?.Cause, live.CellVoltagesV?.Count, live.TemperaturesC?.Count));
        Assert.Empty(live.LastingAlarms);

        var usableAh = bench.Cell.UsableAh;
        await bench.Station.CrashAsync();
        await bench.StartAsync();
        Assert.Equal(live.WeakCell, bench.Pack.WeakCell);
        Assert.Equal(live.RemainingAh!.Value, bench.Pack.RemainingAh!.Value, 0.002);

        // The gauge's figure is to the empty voltage under load, which is a little short of the simulator's at no load.
        Assert.InRange(usableAh - live.RemainingAh.Value, 0, 0.04 * 2);
    }
}
