using GaugeActors.Cluster;
using GaugeActors.Simulation;

namespace GaugeActors.Tests.Fleet;

/// <summary>Packs between stations that disagree about them, or about the time.</summary>
[Collection(nameof(RunAlone))]
public sealed class TravelTests(Postgres postgres)
{
    private readonly SimulatedRig _north = new(TimeProvider.System), _east = new(TimeProvider.System);

    [SkippableFact]
    public async Task A_reservation_outlasts_a_clock_that_is_behind()
    {
        var database = postgres.NewDatabase();
        var chip = _north.AddBay("A1", _north.AddHdqLine("line"), "bq26220").Insert(new ModelCell(_north.Clock, charge: 0.95));
        await using (var first = await FleetHost.StartAsync(_north, database, "north"))
        {
            await first.FreshAsync(1);
            await first.Station.ReserveAsync(new ReservePack(1) { Holder = "Order 7" });
        }

        // By the time that it sees the pack, this node has been up for longer than a reservation lasts.
        var clock = new SkewedClock(-Minutes(30));
        var late = new SimulatedRig(clock);
        var bay = late.AddBay("A1", late.AddHdqLine("line"), "bq26220");
        var line = late.Buses[0];
        bay.Insert(chip);
        line.IsBroken = true;
        await using var second = await FleetHost.StartAsync(late, database, "north");
        (clock.Uptime, line.IsBroken) = (Hours(5), false);
        await second.FreshAsync(1);
        Assert.Equal("Order 7", (await second.FreshAsync(1))[0].ReservedFor);
    }

    [SkippableFact]
    public async Task A_name_that_is_in_another_station_is_not_taken_and_flags_no_pack()
    {
        var database = postgres.NewDatabase();
        foreach (var rig in (SimulatedRig[])[_north, _east])
            rig.AddBay("B", rig.AddI2cBus("i2c"), "ina228").Insert(new ModelCell(rig.Clock));
        await using var north = await FleetHost.StartAsync(_north, database, "north", Join);
        await NameAsync(north, "X");
        await using var east = await FleetHost.StartAsync(_east, database, "east", Join);
        await east.FreshAsync(1);

        await east.Station.NamePackAsync("B", "X");
        await Wait.UntilAsync(async () => await east.Station.GetPacksAsync() is [{ Id: "bay-east.B~2", Stale: false }]);
        Assert.True(await east.Station.GetPackAsync("X") is { Station: "north", Flags: [] });
    }

    [SkippableFact]
    public async Task A_station_that_comes_back_with_an_old_name_credits_that_stay_once()
    {
        var database = postgres.NewDatabase();
        var cell = new ModelCell(_north.Clock);
        var chip = _north.AddBay("B", _north.AddI2cBus("i2c"), "ina228").Insert(cell);
        _east.AddBay("B", _east.AddI2cBus("i2c"), "ina228").Insert(new ModelCell(_east.Clock));
        await using (var north = await FleetHost.StartAsync(_north, database, "north"))
        {
            await NameAsync(north, "X");
            cell.Draw(4);
            await Wait.UntilAsync(() => chip.CountedDischargeAh > 0.002);
            cell.Rest();
            await north.FreshAsync(1);
        }

        await using (var east = await FleetHost.StartAsync(_east, database, "east"))
            await NameAsync(east, "X");

        await using var again = await FleetHost.StartAsync(_north, database, "north");
        await again.FreshAsync(1);
        Assert.Equal(chip.CountedDischargeAh, (await again.FreshAsync(1))[0].DischargedAh, 0.0005);
    }

    [SkippableFact]
    public async Task A_pack_taken_from_a_broken_bus_to_another_station_is_shown_only_there()
    {
        var database = postgres.NewDatabase();
        var (from, to) = (_north.AddBay("A1", _north.AddHdqLine("line"), "bq26220"), _east.AddBay("A1", _east.AddHdqLine("line"), "bq26220"));
        var id = ((SimulatedMonitor)from.Insert(new ModelCell(_north.Clock))).Id;
        await using var north = await FleetHost.StartAsync(_north, database, "north", Join);
        await north.FreshAsync(1);
        _north.Buses[0].IsBroken = true;
        await Wait.UntilAsync(async () => await north.Station.GetPacksAsync() is [{ Stale: true }]);

        // Its actor stops, as when its shard moves, and so forgets which station to tell.
        north.System.ActorSelection($"/system/sharding/gauge-actors-packs/*/{id}").Tell(new Packs.StopPack());
        to.Insert(from.Pull()!);
        await using var east = await FleetHost.StartAsync(_east, database, "east", Join);
        await east.FreshAsync(1);
        await Wait.UntilAsync(async () => await north.Station.GetPacksAsync() is []);
        Assert.Equal("east", (await north.Station.GetPackAsync(id))!.Station);
    }

    private static void Join(FleetOptions fleet) => fleet.Cluster = true;

    private static async Task NameAsync(FleetHost host, string id)
    {
        await host.FreshAsync(1);
        await host.FreshAsync(1);
        await host.Station.NamePackAsync("B", id);
        await Wait.UntilAsync(async () => await host.Station.GetPacksAsync() is [{ Stale: false } pack] && pack.Id == id);
    }

    private sealed class SkewedClock(TimeSpan skew) : TimeProvider
    {
        public TimeSpan Uptime { get; set; }

        public override DateTimeOffset GetUtcNow() => base.GetUtcNow() + skew;

        public override long GetTimestamp() => base.GetTimestamp() + (long)(Uptime.TotalSeconds * TimestampFrequency);
    }
}
