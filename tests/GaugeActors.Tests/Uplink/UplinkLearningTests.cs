using GaugeActors.Simulation;
using GaugeActors.Uplink.Protocol;
using Xunit.Abstractions;

namespace GaugeActors.Tests.Uplink;

public class UplinkLearningTests(ITestOutputHelper output)
{
    [Theory]
    [InlineData(0)]
    [InlineData(15)]
    public async Task What_one_station_learned_helps_at_the_next_even_once_a_charge_has_begun(int minutesLate)
    {
        await using var fleet = new VirtualFleet();
        var north = await fleet.AddAsync("north", cell: SimulatedLogs.Profile.Cell);
        var cell = new ModelCell(fleet.Clock, capacityAh: 1.6, charge: 0.3);
        var chip = north.Bay.Insert(cell);
        foreach (var _ in Enumerable.Range(0, 2))
        {
            fleet.Run(Hours(1));
            cell.StartCharge(1);
            fleet.Run(Hours(4));
            cell.Draw(1);
            fleet.Run(Hours(1.3));
            cell.Rest();
        }

        fleet.Run(Hours(1));
        var (id, learnedAh) = (north.Pack.Id, north.Pack.CapacityAh!.Value);
        north.Bay.Pull();
        fleet.Run(Minutes(1));
        await north.SyncAsync();
        output.WriteLine($"Learned {learnedAh:F3} Ah; the upload was {UplinkWire.Encode(north.Uploads[^1]).Length} bytes.");
        Assert.True(learnedAh < 1.7, "The pack must be known to be far from its 2 Ah label.");
        await north.CrashAsync();

        var south = await fleet.AddAsync("south", cell: SimulatedLogs.Profile.Cell);
        south.Bay.Insert(chip);
        fleet.Run(Seconds(20));
        cell.StartCharge(1);
        fleet.Run(Minutes(minutesLate));
        var before = south.Pack;
        await south.SyncAsync();
        var after = south.Pack;
        output.WriteLine($"{before.CapacityAh:F3} ± {before.FullMarginAh} Ah became {after.CapacityAh:F3} ± {after.FullMarginAh}; {before.SocPercent:F1} % became {after.SocPercent:F1} % of a true {100 * cell.Charge:F1} %.");
        Assert.Equal(learnedAh, after.CapacityAh!.Value, 0.05);
        Assert.True(after.FullMarginAh < before.FullMarginAh);
        Assert.Equal(100 * cell.Charge, after.SocPercent!.Value, 4.0);
        Assert.Equal((before.ChargedAh, before.Flow), (after.ChargedAh, after.Flow));

        // After a restart, the hub's learning is older than this station's own.
        await south.CrashAsync();
        await south.StartAsync();
        fleet.Run(Minutes(1));
        await south.SyncAsync();
        Assert.Single(south.Station.Ask<HistoryPage>(new GetHistory(id)).Entries, entry => entry.Kind == HistoryKind.Imported);
    }
}
