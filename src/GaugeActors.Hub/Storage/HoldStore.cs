using GaugeActors.Uplink.Protocol;

namespace GaugeActors.Hub.Storage;

/// <summary>The fleet's quarantines and lasting alarms. Each change gets the next number, by which stations ask for what is new.</summary>
internal static class HoldStore
{
    /// <summary>The number of the latest change.</summary>
    public static long Changes(HubSession session) => session.Number("SELECT hold_changes FROM hub");

    /// <summary>A pack's holds, released or not, oldest first.</summary>
    public static List<Hold> Of(HubSession session, string packId) =>
        [.. session.Rows(row => UplinkWire.FromBytes<Hold>((byte[])row[0]), "SELECT hold FROM holds WHERE pack = @0", packId).OrderBy(hold => hold.AtMs)];

    public static List<(long Change, Hold Hold)> After(HubSession session, long change, int limit) => session.Rows(
        row => (row.GetInt64(0), UplinkWire.FromBytes<Hold>((byte[])row[1])), "SELECT change, hold FROM holds WHERE change > @0 ORDER BY change LIMIT @1", change, limit);

    /// <summary>Takes in new holds and releases. A release is final, whichever of the two arrives first.</summary>
    public static void Put(HubSession session, IEnumerable<Hold> holds)
    {
        // Writing the counter first locks it until the commit, so changes become visible in the order of their numbers.
        session.Run("UPDATE hub SET hold_changes = hold_changes");
        var change = Changes(session);
        foreach (var hold in holds)
        {
            var known = session.Rows(row => UplinkWire.FromBytes<Hold>((byte[])row[0]), "SELECT hold FROM holds WHERE pack = @0 AND id = @1", hold.PackId, (long)hold.Id).FirstOrDefault();
            if (known is not null && (known.IsReleased || !hold.IsReleased))
                continue;

            var merged = known is null ? hold : known with { IsReleased = true, ReleasedBy = hold.ReleasedBy, ReleasedAtStation = hold.ReleasedAtStation, ReleasedAtMs = hold.ReleasedAtMs };
            session.Run(
                "INSERT INTO holds VALUES (@0, @1, @2, @3, @4) ON CONFLICT (pack, id) DO UPDATE SET change = excluded.change, is_released = excluded.is_released, hold = excluded.hold",
                hold.PackId, (long)hold.Id, ++change, merged.IsReleased ? 1 : 0, UplinkWire.ToBytes(merged));
        }

        session.Run("UPDATE hub SET hold_changes = @0", change);
    }
}
