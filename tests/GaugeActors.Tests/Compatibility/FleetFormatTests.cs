using GaugeActors.Cluster.Database;
using GaugeActors.Tests.Fleet;

namespace GaugeActors.Tests.Compatibility;

/// <summary>Raising a PostgreSQL database from format 1. <see cref="OldReleaseTests"/> does it beside a real station of release 1.0.</summary>
[Collection(nameof(RunAlone))]
public sealed class FleetFormatTests(Postgres postgres)
{
    // As release 1.0 enrols.
    private const string EnrolOld = "INSERT INTO gaugeactors.stations VALUES ('old', gen_random_uuid(), 100, true, NULL, now() - interval '5 seconds')";

    [SkippableFact]
    public async Task Stations_that_start_together_raise_the_format_once()
    {
        var database = NewFormat1();
        await Task.WhenAll(Enumerable.Range(0, 4).Select(_ => Task.Run(() => FleetDatabase.Open(database))));
        Assert.Equal("2", Format(database));
    }

    [SkippableFact]
    public void An_older_station_that_fell_silent_loses_its_row_and_cannot_enrol_again()
    {
        var database = NewFormat1();
        Postgres.Ask(database, EnrolOld);
        FleetDatabase.Open(database);
        Assert.Equal(("2", 0L), (Format(database), Postgres.Ask(database, "SELECT count(*) FROM gaugeactors.stations")));
        Assert.Throws<Npgsql.PostgresException>(() => Postgres.Ask(database, EnrolOld));
    }

    [SkippableFact]
    public void A_failure_at_the_last_step_leaves_format_1_whole()
    {
        var database = NewFormat1();
        Postgres.Ask(database, "ALTER TABLE gaugeactors.format ADD CHECK (version = 1)");
        Assert.Throws<IOException>(() => FleetDatabase.Open(database));
        Assert.Equal("1", Format(database));
        Postgres.Ask(database, EnrolOld);
    }

    private static string? Format(string database) => (string?)Postgres.Ask(database, "SELECT string_agg(version::text, ',') FROM gaugeactors.format");

    private string NewFormat1()
    {
        var database = postgres.NewDatabase();
        FleetDatabase.Open(database);
        Postgres.Ask(database, "ALTER TABLE gaugeactors.stations DROP format; UPDATE gaugeactors.format SET version = 1");
        return database;
    }
}
