using System.Net;
using GaugeActors.Simulation;
using GaugeActors.Uplink.Syncing;

namespace GaugeActors.Tests.Uplink;

public sealed class UplinkCountingTests : IAsyncLifetime
{
    private readonly VirtualFleet _fleet = new();
    private readonly ModelCell _cell;

    public UplinkCountingTests() => _cell = new ModelCell(_fleet.Clock, charge: 0.6);

    public Task InitializeAsync() => Task.CompletedTask;

    public async Task DisposeAsync() => await _fleet.DisposeAsync();

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_pack_that_goes_to_another_station_and_back_during_an_outage_is_counted_once(bool heardHubBefore)
    {
        var (north, south) = (await _fleet.AddAsync("north"), await _fleet.AddAsync("south"));
        var (chip, id) = Insert(north);
        Draw(-1, 10);
        Move(north, south);
        Draw(-1, 12);
        Move(south, north);
        Draw(0.5, 5);
        if (!heardHubBefore)
        {
            await south.CrashAsync();
            await south.StartAsync();
            _fleet.Run(Minutes(1));
        }

        await south.SyncAsync();
        await north.SyncAsync();
        _fleet.AssertTotals(id, chip.CountedChargeAh, chip.CountedDischargeAh);
        Assert.Equal([("north", true, true), ("south", true, heardHubBefore), ("north", false, true)], _fleet.Stays(id).Select(stay => (stay.Station, stay.HasEnded, stay.IsTimeSure)));
    }

    [Fact]
    public async Task A_pack_that_was_taken_while_the_station_was_off_is_reported_as_gone()
    {
        var north = await _fleet.AddAsync("north");
        var (_, id) = Insert(north);
        await north.SyncAsync();
        await north.CrashAsync();
        north.Bay.Pull();
        await north.StartAsync();
        await north.Sync.SyncDueAsync();
        _fleet.Run(Minutes(1));
        await north.Sync.SyncDueAsync();
        Assert.True(_fleet.Stays(id).Single().HasEnded);
    }

    [Fact]
    public async Task Times_are_the_hubs_however_the_stations_wall_clock_stood()
    {
        var north = await _fleet.AddAsync("north");
        var (_, id) = Insert(north);
        var readAt = north.Pack.MeasuredAt!.Value;
        Draw(1, 5);
        _fleet.Clock.StepWallClock(Hours(1000));
        await north.SyncAsync();
        Assert.InRange(DateTimeOffset.FromUnixTimeMilliseconds(_fleet.Stays(id).Single().StartedAtMs) - Hours(1000), readAt - Minutes(1), readAt);
    }

    [Theory]
    [InlineData("bq26220")]
    [InlineData("ina228")]
    public async Task A_station_that_is_restored_from_an_old_backup_adds_nothing_twice(string kind)
    {
        var north = await _fleet.AddAsync("north", kind, onDisk: true);
        Insert(north);
        Draw(1, 5);
        await north.SyncAsync();
        await north.CrashAsync();
        File.Copy(_fleet.Folder["north/journal.db"], _fleet.Folder["old.db"]);
        await north.StartAsync();
        Draw(1, 10);
        await north.SyncAsync();
        await north.CrashAsync();

        File.Copy(_fleet.Folder["old.db"], _fleet.Folder["north/journal.db"], overwrite: true);
        await north.StartAsync();
        Draw(-1, 5);
        await north.SyncAsync();
        var id = kind == "ina228" ? "bay-north.B1" : north.Pack.Id;
        _fleet.AssertTotals(id, north.Pack.ChargedAh, north.Pack.DischargedAh);
        Assert.Equal(0.25, _fleet.Ledger(id).DischargedAh, 0.001);
    }

    [Fact]
    public async Task A_named_pack_takes_its_charge_from_the_ids_that_it_had_before()
    {
        var north = await _fleet.AddAsync("north", "ina228");
        Insert(north);
        Draw(-1, 6);
        await north.SyncAsync();
        Assert.Equal(0.1, _fleet.Ledger("bay-north.B1").ChargedAh, 0.001);

        foreach (var name in (string[])["slip", "P"])
        {
            north.Station.Ask<Akka.Done>(new NamePack("B1", name));
            Draw(-1, 3);
            await north.SyncAsync();
        }

        Assert.Equal(0.2, _fleet.Ledger("P").ChargedAh, 0.001);
        Assert.Equal((0.0, 0.0), (_fleet.Ledger("bay-north.B1").ChargedAh, _fleet.Ledger("slip").ChargedAh));
        Assert.Equal(["P"], _fleet.Hub.Database.Read(session => session.Rows(row => row.GetString(0), "SELECT id FROM packs")));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_station_that_joins_late_brings_its_thinned_stays_or_a_summary_of_those_that_are_gone(bool dropsEvents)
    {
        var north = await _fleet.AddAsync("north", onDisk: true, configure: options =>
        {
            options.Timers.Update = options.Timers.Presence = options.Timers.VoltageCheck = Minutes(20);
            if (dropsEvents)
                options.Journal.Retention = Hours(48);
        });
        var chip = north.Bay.Insert(_cell);
        _fleet.Run(Hours(1));
        var id = north.Pack.Id;
        for (var visit = 0; visit < 12; visit++)
        {
            north.Bay.Insert(chip);
            _fleet.Run(Hours(1));
            Draw(visit % 2 == 0 ? 0.06 : -0.06, 600);
            _fleet.Run(Hours(12));
            north.Bay.Pull();
            _fleet.Run(Hours(2));
        }

        Assert.NotEqual(1L, Sql.Run(_fleet.Folder["north/journal.db"], $"SELECT min(sequence_number) FROM journal WHERE persistence_id = 'pack-{id}' AND deleted = 0"));
        await north.SyncAsync();
        _fleet.AssertTotals(id, chip.CountedChargeAh, chip.CountedDischargeAh);
        Assert.Equal((dropsEvents, !dropsEvents), (_fleet.Stays(id)[0].IsSummary, _fleet.Stays(id).Count == 12));

        _fleet.ReplaceHub();
        await north.SyncAsync();
        _fleet.AssertTotals(id, chip.CountedChargeAh, chip.CountedDischargeAh);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_hub_that_is_restored_from_a_backup_is_sent_what_it_lost_and_gives_its_new_holds(bool stationRestarts)
    {
        var north = await _fleet.AddAsync("north");
        var (chip, id) = Insert(north);
        Draw(-1, 10);
        await north.SyncAsync();
        var backup = _fleet.BackUpHub();
        Draw(0.5, 10);
        north.Bay.Pull();
        _fleet.Run(Minutes(1));
        _fleet.Hub.Quarantine("another", "Lost with the database", null);
        await north.SyncAsync();

        // The new hold takes the number of the lost one.
        _fleet.ReplaceHub(backup);
        _fleet.Hub.Quarantine(id, "Recalled", null);
        if (stationRestarts)
        {
            await north.CrashAsync();
            await north.StartAsync();
        }

        await north.SyncAsync();
        _fleet.AssertTotals(id, chip.CountedChargeAh, chip.CountedDischargeAh);
        Assert.Equal("Recalled", north.Station.Pack(id)!.Quarantine);

        await north.SyncAsync();
        north.Uploads.Clear();
        await north.SyncAsync();
        Assert.Empty(north.Uploads.SelectMany(upload => upload.Stays));
    }

    [Fact]
    public async Task A_journal_of_release_1_is_sent_whole()
    {
        Directory.CreateDirectory(_fleet.Folder["north"]);
        File.Copy(Repository.File("tests/formats/1/journal.db"), _fleet.Folder["north/journal.db"]);
        var north = await _fleet.AddAsync("north", onDisk: true);
        await north.SyncAsync();

        var packs = GaugeActors.Uplink.Reading.StationAccess.PacksIn(_fleet.Folder["north"]).Select(id => north.Station.Pack(id)!).ToList();
        Assert.Contains(packs, pack => pack.ChargedAh + pack.DischargedAh > 0);
        foreach (var pack in packs)
        {
            var id = pack.Id.Replace("bay-", "bay-north.", StringComparison.Ordinal);
            Assert.Equal((id, Math.Round(pack.ChargedAh, 6), Math.Round(pack.DischargedAh, 6)), (id, Math.Round(_fleet.Ledger(id).ChargedAh, 6), Math.Round(_fleet.Ledger(id).DischargedAh, 6)));
            Assert.Equal(pack.Quarantine is not null, _fleet.Holds(id).Exists(hold => hold.Reason == pack.Quarantine));
        }
    }

    [Fact]
    public async Task A_small_limit_a_refused_stay_and_a_cut_link_hold_up_nothing_else()
    {
        var north = await _fleet.AddAsync("north");
        var (chip, id) = Insert(north);
        for (var visit = 0; visit < 5; visit++)
        {
            Draw(0.3, 2);
            Move(north, north);
        }

        var (refused, tries) = (0UL, 0);
        north.OnUpload = upload =>
        {
            refused = refused == 0 && upload.Stays.Length > 1 ? upload.Stays[1].Id : refused;
            if (++tries == 4)
                throw new IOException("The link is cut.");
            if (upload.Stays.Length > 2)
                throw new HubRefusedException(HttpStatusCode.RequestEntityTooLarge, "Too large.");
            if (upload.Stays.Any(stay => stay.Id == refused))
                throw new HubRefusedException(HttpStatusCode.BadRequest, "Not that one.");
        };
        await Assert.ThrowsAsync<IOException>(north.SyncAsync);
        await north.SyncAsync();

        Assert.Equal(5, _fleet.Stays(id).Count);
        _fleet.AssertTotals(id, chip.CountedChargeAh, chip.CountedDischargeAh);
        Assert.Contains($"Uplink: A stay of pack {id} was passed over. The hub answered 400: Not that one.", north.Station.Ask<StationHealth>(new GetHealth()).Warnings);
    }

    [Fact]
    public async Task An_arrival_and_a_change_of_flow_are_sent_at_once_and_progress_every_15_updates()
    {
        var north = await _fleet.AddAsync("north", configure: options => options.Timers.Update = Minutes(1));
        await north.SyncAsync();
        Insert(north);
        var sentAt = new List<int>();
        for (var minute = 0; minute < 50; minute++)
        {
            north.Uploads.Clear();
            await north.Sync.SyncDueAsync();
            if (north.Uploads.Exists(upload => upload.Stays.Length > 0))
                sentAt.Add(minute);
            if (minute == 5)
                _cell.Draw(0.5);
            _fleet.Run(Minutes(1));
        }

        Assert.Equal([0, 6, 14, 29, 44], sentAt);
    }

    private (SimulatedChip Chip, string Id) Insert(LinkedStation station)
    {
        var chip = station.Bay.Insert(_cell);
        _fleet.Run(Minutes(1));
        return (chip, station.Pack.Id);
    }

    private void Draw(double amps, double minutes)
    {
        _cell.Draw(amps);
        _fleet.Run(Minutes(minutes));
        _cell.Rest();
        _fleet.Run(Minutes(2));
    }

    // It is used on the way.
    private void Move(LinkedStation from, LinkedStation to)
    {
        var chip = from.Bay.Pull()!;
        Draw(1, 4);
        to.Bay.Insert(chip);
        _fleet.Run(Minutes(1));
    }
}
