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
    /// <exception cref="IOException">A running station has the name, or one of the two is in no cluster.</exception>
    public static Roster Enrol(FleetDatabase database, string name, bool isClustered)
    {
        var (run, firstSeen) = (Guid.NewGuid(), new Dictionary<string, DateTime>());
        while (database.InTurn(TryEnrol) is [_, ..] rivals)
        {
            if (rivals.Find(rival => !firstSeen.TryAdd(rival.Name, rival.SeenAt) && firstSeen[rival.Name] != rival.SeenAt).Name is { } running)
            {
                throw new IOException(running == name
                    ? $"A station named {name} is running on the database {database.Name}. Stop it, or give this one its own {FleetRules.Path}.station."
                    : $"Station {running} is running on the database {database.Name}. Stations that share one must all have {FleetRules.Path}.cluster = on.");
            }

            Thread.Sleep(Beat / 4);
        }

        return new Roster(database, name, run);

        List<(string Name, DateTime SeenAt)> TryEnrol(Npgsql.NpgsqlConnection connection)
        {
            var rivals = connection.Rows(
                row => (row.GetString(0), row.GetDateTime(1)), $"SELECT name, seen_at FROM {Table} WHERE {IsAlive} AND (name = $1 OR NOT (is_clustered AND $2))", name, isClustered);
            if (rivals.Count == 0)
            {
                connection.Run($"DELETE FROM {Table} WHERE name = $1 OR NOT (is_clustered AND $2)", name, isClustered);
                connection.Run($"INSERT INTO {Table} VALUES ($1, $2, $3, false, NULL, now())", name, run, isClustered);
            }

            return rivals;
        }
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
