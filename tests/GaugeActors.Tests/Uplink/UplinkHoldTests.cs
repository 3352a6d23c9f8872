using GaugeActors.Devices;
using GaugeActors.Events;
using GaugeActors.Simulation;

namespace GaugeActors.Tests.Uplink;

public sealed class UplinkHoldTests : IAsyncLifetime
{
    private readonly VirtualFleet _fleet = new();
    private LinkedStation _north = null!, _south = null!;
    private string _id = "";

    public async Task InitializeAsync()
    {
        (_north, _south) = (await _fleet.AddAsync("north"), await _fleet.AddAsync("south"));
        _north.Bay.Insert(new ModelCell(_fleet.Clock));
        _fleet.Run(Minutes(1));
        _id = _north.Pack.Id;
    }

    public async Task DisposeAsync() => await _fleet.DisposeAsync();

    [Fact]
    public async Task A_quarantine_holds_offline_at_a_station_that_never_saw_the_pack_and_a_release_there_ends_it_everywhere()
    {
        _north.Station.Ask<PackAnswer>(new QuarantinePack(_id, "Dented") { By = "ada" });
        await SyncAsync(_north, _south);
        Assert.Null(_south.Station.Pack(_id));
        await _south.CrashAsync();
        await _south.StartAsync();

        var seen = new List<PackStatus>();
        _south.Station.Updated += update => seen.Add(update.Pack);
        _south.Bay.Insert(_north.Bay.Pull()!);
        _fleet.Run(Minutes(1));
        Assert.Equal(["Dented"], seen.Select(pack => pack.Quarantine).Distinct());
        Assert.Contains(_south.Station.Ask<HistoryPage>(new GetHistory(_id)).Entries, entry => entry is { Text: "Quarantined at north: Dented (By ada.)", By: "ada" });

        _south.Station.Ask<PackAnswer>(new ReleasePack(_id) { By = "bo" });
        await SyncAsync(_south, _north);
        Assert.Equal((null, null), (_south.Pack.Quarantine, _north.Station.Pack(_id)!.Quarantine));
        Assert.Equal([("ada", "north", "bo", "south")], _fleet.Holds(_id).Select(hold => (hold.By, hold.Station, hold.ReleasedBy, hold.ReleasedAtStation)));
    }

    [Fact]
    public async Task A_release_ends_only_the_holds_that_it_knew_of()
    {
        _fleet.Hub.Quarantine(_id, "Recalled", "ada");
        await SyncAsync(_north);
        _north.Station.Ask<PackAnswer>(new QuarantinePack(_id, "Dented"));
        _fleet.Hub.Release(_id, "ada");
        await SyncAsync(_north);
        Assert.Equal("Dented", _north.Pack.Quarantine);

        _fleet.Hub.Quarantine(_id, "Stolen", "ada");
        _north.Station.Ask<PackAnswer>(new ReleasePack(_id));
        await SyncAsync(_north);
        Assert.Equal("Stolen", _north.Pack.Quarantine);
        Assert.Equal(["Stolen"], _fleet.Holds(_id).Where(hold => !hold.IsReleased).Select(hold => hold.Reason));
    }

    [Fact]
    public async Task A_lasting_alarm_is_a_hold_that_a_new_hub_is_told_of_and_can_release()
    {
        _north.Station.Tell(new Bays.RaiseAlarm(_id, Alarm.OverVoltage, "4.4 V."));
        await SyncAsync(_north);
        _fleet.ReplaceHub();
        await SyncAsync(_north, _north);
        Assert.Equal("Alarm: 4.4 V.", _fleet.Holds(_id).Single().Reason);
        Assert.Equal((null, Alarm.OverVoltage), (_north.Pack.Quarantine, _north.Pack.LastingAlarms.Single()));

        _fleet.Hub.Release(_id, "ada");
        await SyncAsync(_north);
        Assert.Empty(_north.Pack.LastingAlarms);
    }

    [Fact]
    public void Damage_an_import_and_an_overheating_are_holds_of_their_own()
    {
        var state = new PackState { Quarantine = "From release 1.0", Last = new() { Lifetime = new() { Overheats = 1 } } }
            .WithDamagedHistory(7).Apply(new LearningImported { Quarantine = "Imported", HoldId = 5 });
        var holds = state.Holds.ToList();
        Assert.Equal(4, holds.DistinctBy(hold => hold.Id).Count());
        foreach (var (index, hold) in holds.Index())
        {
            state = state.Apply(new FleetHoldChanged { HoldId = hold.Id, IsReleased = true });
            Assert.Equal(holds.Skip(index + 1), state.Holds);
            Assert.Equal(index < 2, state.Quarantine is not null);
        }
    }

    private static async Task SyncAsync(params LinkedStation[] stations)
    {
        foreach (var station in stations)
            await station.SyncAsync();
    }
}
