using GaugeActors.Simulation;

namespace GaugeActors.Tests.Fleet;

/// <summary>A station that keeps its journal in PostgreSQL, and moves its SQLite history there.</summary>
[Collection(nameof(RunAlone))]
public sealed class DatabaseTests(Postgres postgres) : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly SimulatedRig _rig = new(TimeProvider.System);

    public void Dispose() => _folder.Dispose();

    [SkippableFact]
    public async Task A_lone_station_opens_no_port_and_carries_on_after_a_restart()
    {
        var database = postgres.NewDatabase();
        var chip = (SimulatedMonitor)_rig.AddBay("A1", _rig.AddHdqLine("line"), "bq2019").Insert(new ModelCell(_rig.Clock));
        await using (var first = await FleetHost.StartAsync(_rig, database, "lone"))
        {
            await first.FreshAsync(1);
            await first.Station.QuarantineAsync(chip.Id, "Dented");
            Assert.Null(((Akka.Actor.ExtendedActorSystem)first.System).Provider.DefaultAddress.Port);
        }

        chip.Counts = (0, 1000);
        await using var second = await FleetHost.StartAsync(_rig, database, "lone");
        var pack = (await second.FreshAsync(1))[0];
        Assert.Equal("Dented", pack.Quarantine);
        Assert.Equal(1000 * Bench.CountAh, pack.DischargedAh, 1e-9);
    }

    [SkippableFact]
    public async Task A_pack_that_went_to_another_node_and_back_recovers_all_its_events()
    {
        var database = postgres.NewDatabase();
        var chip = (SimulatedMonitor)_rig.AddBay("A1", _rig.AddHdqLine("line"), "bq2019").Insert(new ModelCell(_rig.Clock));
        await using (var first = await FleetHost.StartAsync(_rig, database, "lone"))
        {
            await first.FreshAsync(1);
            await first.Station.QuarantineAsync(chip.Id, "Dented");
        }

        Postgres.Ask(database, "UPDATE gaugeactors.journal SET writer_uuid = 'another node' WHERE sequence_number = 2");
        await using var second = await FleetHost.StartAsync(_rig, database, "lone");
        Assert.Equal("Dented", (await second.FreshAsync(1))[0].Quarantine);
    }

    [SkippableTheory]
    [InlineData("lone", "A station named lone is running")]
    [InlineData("other", "must all have gauge-actors.fleet.cluster = on")]
    public async Task A_second_station_outside_a_cluster_is_refused(string name, string why)
    {
        var database = postgres.NewDatabase();
        await using var first = await FleetHost.StartAsync(_rig, database, "lone");
        var error = await Assert.ThrowsAsync<IOException>(() => FleetHost.StartAsync(_rig, database, name));
        Assert.Contains(why, error.Message, StringComparison.Ordinal);
    }

    [SkippableFact]
    public async Task A_station_with_another_number_of_shards_is_refused()
    {
        var database = postgres.NewDatabase();
        await using var first = await FleetHost.StartAsync(_rig, database, "north", fleet => fleet.Cluster = true);
        var error = await Assert.ThrowsAsync<IOException>(() => FleetHost.StartAsync(_rig, database, "east", fleet => (fleet.Cluster, fleet.Shards) = (true, 30)));
        Assert.Contains("It has gauge-actors.fleet.shards = 100", error.Message, StringComparison.Ordinal);
    }

    [SkippableFact]
    public async Task A_newer_format_is_left_alone()
    {
        var database = postgres.NewDatabase();
        Postgres.Ask(database, "CREATE SCHEMA gaugeactors; CREATE TABLE gaugeactors.format AS SELECT 3 AS version");
        var run = await Command.RunAsync("run", "--simulate", "1", "--data", _folder.Path, "--urls", "http://127.0.0.1:0", "--config", Config(database));
        Assert.Equal(1, run.Status);
        Assert.Contains("has format 3, from a newer GaugeActors", run.Error, StringComparison.Ordinal);
        Assert.Equal(1L, Postgres.Ask(database, "SELECT count(*) FROM pg_tables WHERE schemaname = 'gaugeactors'"));
    }

    [SkippableFact]
    public async Task A_migrated_history_opens_whole_and_a_second_migration_adds_nothing()
    {
        var database = postgres.NewDatabase();
        File.Copy(Repository.File("tests/formats/1/journal.db"), _folder["journal.db"]);
        PackStatus before;
        HistoryPage history;
        await using (var local = await VirtualStation.StartAsync(new SimulatedRig(new VirtualClock()), folder: _folder.Path))
            (before, history) = (local.Pack("named")!, local.Ask<HistoryPage>(new GetHistory("named")));

        Assert.StartsWith("Copied 4 packs as station north; 0", (await MigrateAsync(database)).Out, StringComparison.Ordinal);
        var rows = Postgres.Ask(database, "SELECT count(*) FROM gaugeactors.journal");
        Assert.StartsWith("Copied 0 packs as station north; 4", (await MigrateAsync(database)).Out, StringComparison.Ordinal);
        Assert.Equal(rows, Postgres.Ask(database, "SELECT count(*) FROM gaugeactors.journal"));

        _rig.AddBay("B", _rig.AddI2cBus("i2c"), "ina228").Insert(new ModelCell(_rig.Clock));
        await using var station = await FleetHost.StartAsync(_rig, database, "north");
        var after = (await station.FreshAsync(1))[0];
        Assert.Equal(("named", before.Quarantine, before.CycleCount), (after.Id, after.Quarantine, after.CycleCount));
        Assert.Equal(before.DischargedAh, after.DischargedAh, 1e-6);
        var moved = await station.Station.GetHistoryAsync(new GetHistory("named") { Before = history.Entries[0].Sequence + 1 });
        Assert.Equal(history.Entries.Select(entry => (entry.Sequence, entry.At, entry.DischargedAh)), moved.Entries.Select(entry => (entry.Sequence, entry.At, entry.DischargedAh)));
    }

    [SkippableFact]
    public async Task A_pack_that_the_fleet_knows_keeps_that_history_and_gains_the_quarantine()
    {
        var database = postgres.NewDatabase();
        _rig.AddBay("A1", _rig.AddI2cBus("i2c"), "ina228").Insert(new ModelCell(_rig.Clock));
        _rig.Bays.Single().Options.Pack = "named";
        await using (var fleet = await FleetHost.StartAsync(_rig, database, "east"))
            await fleet.FreshAsync(1);

        File.Copy(Repository.File("tests/formats/1/journal.db"), _folder["journal.db"]);
        Assert.Contains("This station's is kept as named@north.", (await MigrateAsync(database)).Error, StringComparison.Ordinal);

        await using var again = await FleetHost.StartAsync(_rig, database, "east");
        var pack = (await again.FreshAsync(1))[0];
        Assert.Equal(("Dented", 0), (pack.Quarantine, pack.DischargedAh));
        Assert.Equal(1.65, (await again.Station.GetPackAsync("named@north"))!.DischargedAh, 0.001);
    }

    private string Config(string database) => _folder.Write("station.conf", $"gauge-actors.fleet {{ database = \"{database}\", station = north }}");

    private Task<Command> MigrateAsync(string database) => Command.RunAsync("migrate", "--config", Config(database), "--data", _folder.Path);
}
