using GaugeActors.Hub.Queries;
using GaugeActors.Hub.Storage;
using GaugeActors.Hub.Writing;
using GaugeActors.Simulation;
using GaugeActors.Tests.Fleet;
using GaugeActors.Uplink.Protocol;

namespace GaugeActors.Tests.Hub;

/// <summary>What the hub's stores promise on either database.</summary>
public abstract class HubStoreTests : IDisposable
{
    private const string Credential = "a credential", Another = "another credential";

    private readonly TempFolder _folder = new();
    private readonly Lazy<string?> _address;
    private HubDatabase? _database;

    protected HubStoreTests(Func<string?> newDatabase) => _address = new(newDatabase);

    private protected HubDatabase Database => _database ??= Open();

    public void Dispose()
    {
        _database?.Dispose();
        _folder.Dispose();
        GC.SuppressFinalize(this);
    }

    [SkippableFact]
    public void Stays_in_any_order_and_repeated_add_up_to_what_the_chip_counted()
    {
        var random = new Random(17);

        // More packs than one query asks for.
        var packs = Enumerable.Range(0, 120).Select(number => new TravellingPack($"Päck-{number}'", random, stays: 4)).ToList();
        StayReport[] reports = [.. packs.SelectMany(pack => pack.Reports).SelectMany(report => Enumerable.Repeat(report, random.Next(1, 3)))];
        random.Shuffle(reports);
        Put(reports[..600]);
        foreach (var batch in reports[600..].Chunk(41))
            Put(batch);
        Put(reports[..1]);

        packs.ForEach(pack => pack.AssertStoredIn(Database));
    }

    [SkippableFact]
    public async Task Two_writers_of_one_pack_lose_nothing()
    {
        var pack = new TravellingPack("A", new Random(3), stays: 12);
        _ = Database;
        await Task.WhenAll(pack.Reports.GroupBy(report => report.Station).Select(station => Task.Run(() => station.ToList().ForEach(report => Put(report)))));
        pack.AssertStoredIn(Database);
    }

    [SkippableFact]
    public void A_packs_row_follows_its_latest_stay()
    {
        var first = new StayReport { PackId = "Ab", Id = ulong.MaxValue, Station = "north", StartedAtMs = 1000, DurationMs = 500, IsTimeSure = true };
        Put(first, first with { PackId = "other", Figures = new() { CapacityHealthPercent = 90 } });
        Assert.Equal(("ab", "ba", "north", 1, 1500L, null, 0), Row());

        Put(first with { Id = 2, Station = "east", StartedAtMs = 9000, HasEnded = true, Figures = new() { CapacityHealthPercent = 75, Flags = [PullReason.Heat] } });
        Assert.Equal(("ab", "ba", "east", 0, 9500L, 75.0, 1), Row());

        (string, string, string, int, long, double?, int) Row() => Database.Read(session => session.Rows(
            row => (row.GetString(0), row.GetString(1), row.GetString(2), row.GetInt32(3), row.GetInt64(4), row.IsDBNull(5) ? (double?)null : row.GetDouble(5), row.GetInt32(6)),
            "SELECT folded, reversed, station, is_present, seen_at, health, is_flagged FROM packs WHERE id = @0", "Ab")).Single();
    }

    [SkippableFact]
    public void A_withdrawn_stay_leaves_no_trace_though_an_older_report_of_it_comes_late()
    {
        var real = new StayReport { PackId = "A", Id = 1, Station = "south", StartedAtMs = 1000, DurationMs = 900_000, IsTimeSure = true, ChargedAh = 2 };
        var misnamed = real with { Id = 2, Station = "north", StartedAtMs = 2000, ChargedAh = 1, HasEnded = true, Learning = [1] };
        var provisional = misnamed with { PackId = "bay-north.B1", Learning = null };
        Put(real, misnamed, provisional);
        Assert.Equal([("A", "north", true), ("bay-north.B1", "north", false)], Rows());

        Put(misnamed with { NamedAs = "B", ChargedAh = 0, Learning = null }, provisional with { NamedAs = "B", ChargedAh = 0 });
        Assert.Equal([("A", "south", false)], Rows());
        Put(misnamed, provisional);
        Assert.Equal([("A", "south", false)], Rows());
        Assert.Empty(Database.Read(session => LearningStore.For(session, "east", ["A"])));

        List<(string, string, bool)> Rows() =>
            Database.Read(session => session.Rows(row => (row.GetString(0), row.GetString(1), row.GetInt64(2) > 0), "SELECT id, station, twin_at FROM packs ORDER BY id"));
    }

    [SkippableFact]
    public void An_id_is_listed_as_in_two_places_until_30_days_after_it_last_was()
    {
        const long Day = TimeSpan.MillisecondsPerDay;
        var parked = new StayReport { PackId = "A", Id = 1, Station = "north", StartedAtMs = Day, DurationMs = 60 * Day, IsTimeSure = true };
        Put(parked);
        foreach (var day in (int[])[2, 50])
            Put(parked with { Id = (ulong)day, Station = "south", StartedAtMs = day * Day, DurationMs = Day, HasEnded = true });

        Assert.Equal([(1, 1L), (0, 0L)], ((long[])[80 * Day, 82 * Day]).Select(nowMs =>
            Database.Read(session => (PackFilters.InTwoPlaces(nowMs)(session, PackKey.Start, 10).Count, PackFilters.CountInTwoPlaces(session, nowMs)))));
    }

    [SkippableFact]
    public void A_station_that_reports_late_does_not_replace_newer_learning_while_the_pack_is_in_a_third()
    {
        var older = new StayReport { PackId = "A", Id = 1, Station = "north", StartedAtMs = 1000, IsTimeSure = true, HasEnded = true, Learning = [1] };
        Put(older with { Id = 3, Station = "south", StartedAtMs = 9000, HasEnded = false, Learning = null });
        Put(older with { Id = 2, Station = "east", StartedAtMs = 5000, Learning = [2] });
        Put(older);

        Assert.Equal([2], Database.Read(session => LearningStore.For(session, "south", ["A"])).Single().State);
    }

    [SkippableFact]
    public void The_end_of_a_wait_that_was_cut_does_not_take_a_waiting_station_offline()
    {
        var clock = new VirtualClock();
        var presence = new StationPresence(clock);
        var cut = presence.OnWait("north", Minutes(4));
        clock.Advance(Minutes(3));
        var live = presence.OnWait("north", Minutes(4));
        clock.Advance(Minutes(1));
        presence.OnWaitEnded("north", cut, wasDropped: false);
        Assert.True(IsOnlineAfter(Minutes(2)));

        presence.OnWaitEnded("north", live, wasDropped: true);
        Assert.False(IsOnlineAfter(Seconds(6)));

        bool IsOnlineAfter(TimeSpan time)
        {
            presence.Store(Database);
            clock.Advance(time);
            return Database.Read(session => FleetStation.Find(session, "north", clock.GetUtcNow().ToUnixTimeMilliseconds()))!.Online;
        }
    }

    [SkippableFact]
    public void The_newest_learning_goes_to_other_stations_though_an_older_one_arrives_later()
    {
        var older = new StayReport { PackId = "A", Id = 1, Station = "north", StartedAtMs = 1000, IsTimeSure = true, HasEnded = true, Learning = [1] };
        Put(older with { Id = 2, Station = "east", StartedAtMs = 5000, Learning = [2] });
        Put(older);

        Assert.Equal([2], Database.Read(session => LearningStore.For(session, "south", ["A", "unknown"])).Single().State);
        Assert.Empty(Database.Read(session => LearningStore.For(session, "east", ["A"])));
    }

    [SkippableFact]
    public void A_release_is_final_and_ends_only_the_hold_that_it_names()
    {
        var dented = new Hold { PackId = "A", Id = ulong.MaxValue, Reason = "Dented", AtMs = 1 };
        var (hot, wet) = (dented with { Id = 2, Reason = "Hot", AtMs = 2 }, dented with { Id = 3, Reason = "Wet", AtMs = 3 });
        Write(session => HoldStore.Put(session, [dented, hot, wet with { IsReleased = true }]));
        Write(session => HoldStore.Put(session, [dented with { IsReleased = true, ReleasedBy = "operator" }]));
        Write(session => HoldStore.Put(session, [dented, hot, wet]));

        Assert.Equal([("Dented", true), ("Hot", false), ("Wet", true)], Database.Read(session => HoldStore.Of(session, "A")).Select(hold => (hold.Reason, hold.IsReleased)));
        Assert.Equal(4, Database.Read(HoldStore.Changes));
        Assert.Equal([(3, "Wet"), (4, "Dented")], Database.Read(session => HoldStore.After(session, 2, 10)).Select(each => ((int)each.Change, each.Hold.Reason)));
        Assert.Equal("Hot", Database.Read(session => HoldStore.After(session, 0, 1)).Single().Hold.Reason);
    }

    [SkippableFact]
    public async Task Holds_from_several_writers_get_numbers_with_no_gap()
    {
        _ = Database;
        await Task.WhenAll(Enumerable.Range(1, 8).Select(id => Task.Run(() => Write(session => HoldStore.Put(session, [new Hold { PackId = "A", Id = (ulong)id }])))));
        Assert.Equal(Enumerable.Range(1, 8), Database.Read(session => HoldStore.After(session, 0, 100)).Select(each => (int)each.Change));
    }

    [SkippableFact]
    public void A_code_enrols_its_own_station_once_and_in_time()
    {
        var code = Database.Write(session => StationStore.Invite(session, "north", untilMs: 100));
        Assert.Equal(Standing.NotEnrolled, Check(Credential));
        Assert.False(Enrol("east", code, Credential));
        Assert.False(Enrol("north", "wrong", Credential));
        Assert.False(Enrol("north", code, Credential, nowMs: 101));

        Assert.True(Enrol("north", code, Credential));
        Assert.True(Enrol("north", code, Credential));
        Assert.False(Enrol("north", code, Another));
        Assert.Equal([Standing.Proven, Standing.Refused, Standing.Refused], (Standing[])[Check(Credential), Check(Another), Check(null)]);
    }

    [SkippableFact]
    public void A_revoked_station_is_refused_until_it_enrols_with_a_new_code()
    {
        var code = Database.Write(session => StationStore.Invite(session, "north", untilMs: 100));
        Assert.True(Enrol("north", code, Credential));
        Assert.True(Database.Write(session => StationStore.Revoke(session, "north")));
        Assert.False(Database.Write(session => StationStore.Revoke(session, "east")));
        Assert.False(Enrol("north", code, Credential));
        Assert.Equal(Standing.Refused, Check(Credential));

        Assert.True(Enrol("north", Database.Write(session => StationStore.Invite(session, "north", untilMs: 100)), Another));
        Assert.Equal([Standing.Refused, Standing.Proven], (Standing[])[Check(Credential), Check(Another)]);
    }

    [SkippableFact]
    public void A_station_keeps_its_last_report_and_a_revoked_one_stays_offline()
    {
        Hear(new() { ["north"] = new(1, 31, new() { Bays = 8 }), ["east"] = new(1, 31, null) });
        Database.Write(session => StationStore.Revoke(session, "east"));
        Hear(new() { ["north"] = new(2, 32, null), ["east"] = new(2, 32, new() { Bays = 4 }) });
        Hear(new() { ["north"] = new(3, 33, null) });

        Assert.Equal([("east", 0L, null), ("north", 33L, 8)], Database.Read(session => session.Rows(
            row => (row.GetString(0), row.GetInt64(1), row[2] is byte[] report ? UplinkWire.FromBytes<StationReport>(report).Bays : (int?)null),
            "SELECT name, online_until, report FROM stations ORDER BY name")));

        void Hear(Dictionary<string, Heard> heard) => Write(session => StationStore.Put(session, heard));
    }

    [SkippableFact]
    public void A_write_that_fails_leaves_nothing_behind()
    {
        Assert.Throws<IOException>(() => Write(session =>
        {
            StayStore.Put(session, new TravellingPack("A", new Random(1), stays: 2).Reports);
            session.Run("DELETE FROM no_such_table");
        }));
        Assert.Empty(Database.Read(session => StayStore.StaysOf(session, "A")));
    }

    [SkippableFact]
    public void It_keeps_its_id_when_opened_again_and_refuses_a_newer_format()
    {
        var id = Database.Id;
        using (var again = Open())
            Assert.Equal(id, again.Id);

        Write(session => session.Run("UPDATE hub SET format = 2"));
        Assert.Contains("format 2, from a newer GaugeActors", Assert.Throws<IOException>(Open).Message, StringComparison.Ordinal);
    }

    private protected HubDatabase Open() => HubDatabase.Open(_address.Value, _folder.Path);

    private void Write(Action<HubSession> work) => Database.Write(session =>
    {
        work(session);
        return 0;
    });

    private void Put(params StayReport[] reports) => Write(session => StayStore.Put(session, reports));

    private Standing Check(string? credential) => Database.Read(session => StationStore.Check(session, "north", credential));

    private bool Enrol(string station, string code, string credential, long nowMs = 100) =>
        Database.Write(session => StationStore.Enrol(session, new Enrolment { Station = station, Code = code, Credential = credential }, nowMs));
}

public sealed class SqliteHubStoreTests() : HubStoreTests(() => null);

[Collection(nameof(RunAlone))]
public sealed class PostgresHubStoreTests(Postgres postgres) : HubStoreTests(postgres.NewDatabase)
{
    private readonly Postgres _postgres = postgres;

    [SkippableFact]
    public async Task Nodes_that_start_together_make_one_database()
    {
        var address = _postgres.NewDatabase();
        var nodes = await Task.WhenAll(Enumerable.Range(0, 3).Select(_ => Task.Run(() => HubDatabase.Open(address, ""))));
        Array.ForEach(nodes, node => node.Dispose());
        Assert.Single(nodes.DistinctBy(node => node.Id));
    }

    [SkippableFact]
    public void The_server_ends_the_transaction_of_a_writer_that_freezes() =>
        Assert.Equal("10s", Database.Write(session => session.Rows(row => row.GetString(0), "SHOW idle_in_transaction_session_timeout")).Single());

    [SkippableFact]
    public void A_crash_of_the_server_is_an_io_error_and_loses_no_write()
    {
        Database.Write(session => StationStore.Invite(session, "north", untilMs: 100));
        _postgres.Crash();
        try
        {
            Assert.Throws<IOException>(() => Database.Write(HoldStore.Changes));
            Assert.Throws<IOException>(() => Database.Read(HoldStore.Changes));
        }
        finally
        {
            _postgres.Start();
        }

        Assert.Equal(1, Database.Read(session => session.Number("SELECT count(*) FROM stations")));
    }
}
