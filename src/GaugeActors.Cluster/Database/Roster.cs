namespace GaugeActors.Cluster.Database;

/// <summary>What a station's row says of it.</summary>
internal enum Standing
{
    /// <summary>It is in no cluster, or in one that a newer has replaced.</summary>
    Outside,

    Member,

    /// <summary>Another process has taken its name.</summary>
    Displaced,
}

/// <summary>A station that has reported in the last few seconds.</summary>
internal sealed record ReportingStation(string Name, int? Shards, DateTime SeenAt);

/// <summary>
/// One station's row in the table of stations, which takes the place of a list of seed nodes. The table only says whom to ask
/// and who may found a cluster; membership is Akka's. Its times are the database's, so the stations' clocks don't matter.
/// </summary>
internal sealed class Roster(FleetDatabase database, string name, Guid run)
{
    public static readonly TimeSpan Beat = TimeSpan.FromSeconds(2);

    private const string Table = $"{FleetDatabase.Schema}.stations";
    private const string IsAlive = "seen_at > now() - interval '6 seconds'";
    private const string IsMine = "name = $1 AND run = $2";

    /// <summary>Takes the name. If a process that had it has just died, this waits for its row to lapse.</summary>
    /// <exception cref="IOException">A running station has the name, or one of the two is in no cluster, or their shards differ.</exception>
    public static Roster Enrol(FleetDatabase database, FleetOptions settings)
    {
        const string IsRival = "(name = $1 OR (shards = $2::integer) IS NOT TRUE)";
        var (name, shards) = (settings.Station, settings.IsClustered ? settings.Shards : (int?)null);
        var run = Guid.NewGuid();
        if (FindRunning(() => database.InTurn(TryEnrol)) is { } running)
        {
            throw new IOException($"A station named {running.Name} is running on the database {database.Name}. " + (
                running.Name == name ? $"Stop it, or give this one its own {FleetRules.Path}.station."
                : running.Shards is null || shards is null ? $"Stations that share one must all have {FleetRules.Path}.cluster = on."
                : $"It has {FleetRules.Path}.shards = {running.Shards}; to change that, stop the whole fleet."));
        }

        return new Roster(database, name, run);

        List<ReportingStation> TryEnrol(Npgsql.NpgsqlConnection connection)
        {
            var rivals = Alive(connection, IsRival, name, shards);
            if (rivals.Count == 0)
            {
                connection.Run($"DELETE FROM {Table} WHERE {IsRival}", name, shards);
                connection.Run($"INSERT INTO {Table} VALUES ($1, $2, $3::integer, false, NULL, now(), $4)", name, run, shards, FleetDatabase.Format);
            }

            return rivals;
        }
    }

    /// <summary>The stations that reported lately, and meet a condition in SQL.</summary>
    public static List<ReportingStation> Alive(Npgsql.NpgsqlConnection connection, string condition, params object?[] values) => connection.Rows(
        row => new ReportingStation(row.GetString(0), row[1] as int?, row.GetDateTime(2)), $"SELECT name, shards, seen_at FROM {Table} WHERE {IsAlive} AND {condition}", values);

    /// <summary>
    /// Repeats an attempt, which returns the stations in its way, until there are none: the row of one that has just died soon lapses.
    /// If one of them reports again it is running, and is returned.
    /// </summary>
    public static ReportingStation? FindRunning(Func<List<ReportingStation>> attempt)
    {
        var firstSeen = new Dictionary<string, DateTime>();
        while (attempt() is [_, ..] stations)
        {
            if (stations.Find(station => !firstSeen.TryAdd(station.Name, station.SeenAt) && firstSeen[station.Name] != station.SeenAt) is { } running)
                return running;
            Thread.Sleep(Beat / 4);
        }

        return null;
    }

    /// <summary>Says that the station is alive.</summary>
    /// <param name="joinedAt">Its address, if it has just joined the cluster.</param>
    public Standing Report(string? joinedAt) => database.Use(connection => connection.Run(
        $"UPDATE {Table} SET seen_at = now(), address = coalesce($3::text, address), is_member = is_member OR $3::text IS NOT NULL WHERE {IsMine} RETURNING is_member",
        name,
        run,
        joinedAt)) switch
    {
        true => Standing.Member,
        false => Standing.Outside,
        _ => Standing.Displaced,
    };

    /// <summary>The addresses of a few living members.</summary>
    public List<string> Contacts() => database.Use(connection => connection.Rows(
        row => row.GetString(0), $"SELECT address FROM {Table} WHERE is_member AND name <> $1 AND {IsAlive} ORDER BY name LIMIT 5", name));

    /// <summary>Claims the right to found the cluster, if no member is alive. Any that comes back finds itself outside, and leaves.</summary>
    /// <param name="address">This station's.</param>
    /// <param name="overSilent">Do so even if there are members that fell silent without leaving.</param>
    public bool TryFound(string address, bool overSilent) => database.InTurn(connection =>
    {
        if (connection.Run($"SELECT count(*) FROM {Table} WHERE is_member AND name <> $1 AND ({IsAlive} OR NOT $2)", name, overSilent) is not 0L)
            return false;
        connection.Run($"UPDATE {Table} SET is_member = ({IsMine}), address = CASE WHEN {IsMine} THEN $3 ELSE address END", name, run, address);
        return true;
    });

    public void Leave() => database.Use(connection => connection.Run($"UPDATE {Table} SET is_member = false, seen_at = 'epoch' WHERE {IsMine}", name, run));
}
