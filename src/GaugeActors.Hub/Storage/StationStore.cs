using System.Security.Cryptography;
using System.Text;
using GaugeActors.Uplink.Protocol;

namespace GaugeActors.Hub.Storage;

/// <summary>What the hub last heard of a station. Times are Unix milliseconds.</summary>
internal sealed record Heard(long At, long OnlineUntil, StationReport? Report);

/// <summary>Whether a credential speaks for a station.</summary>
internal enum Standing
{
    /// <summary>The station has no credential, and was never revoked.</summary>
    NotEnrolled,

    Proven,

    Refused,
}

/// <summary>The stations and their credentials. Only hashes of codes and credentials are stored, so a copy of the database lets nobody in.</summary>
internal static class StationStore
{
    public static Standing Check(HubSession session, string station, string? credential) => session.Rows(
        row => row.GetInt32(1) == 1 ? Standing.Refused : row.IsDBNull(0) ? Standing.NotEnrolled : Matches(credential, (byte[])row[0]) ? Standing.Proven : Standing.Refused,
        "SELECT credential, is_revoked FROM stations WHERE name = @0", station).FirstOrDefault();

    /// <summary>Returns a code with which the station can enrol once. Its present credential holds until then.</summary>
    public static string Invite(HubSession session, string station, long untilMs)
    {
        var code = RandomNumberGenerator.GetHexString(32, lowercase: true);
        session.Run("INSERT INTO stations (name, code, code_until) VALUES (@0, @1, @2) ON CONFLICT (name) DO UPDATE SET code = excluded.code, code_until = excluded.code_until", station, Hash(code), untilMs);
        return code;
    }

    /// <summary>An enrolment whose answer was lost succeeds again, as its credential is then the station's.</summary>
    public static bool Enrol(HubSession session, Enrolment enrolment, long nowMs) =>
        session.Run(
            "UPDATE stations SET credential = @0, code = NULL, is_revoked = 0 WHERE name = @1 AND code = @2 AND code_until >= @3", Hash(enrolment.Credential), enrolment.Station, Hash(enrolment.Code), nowMs) == 1
        || Check(session, enrolment.Station, enrolment.Credential) == Standing.Proven;

    /// <summary>Returns whether there is such a station. Its history stays.</summary>
    public static bool Revoke(HubSession session, string station) =>
        session.Run("UPDATE stations SET credential = NULL, code = NULL, is_revoked = 1, online_until = 0 WHERE name = @0", station) == 1;

    public static void Put(HubSession session, IEnumerable<KeyValuePair<string, Heard>> heard) => session.RunEach(
        """
        INSERT INTO stations (name, heard_at, online_until, report) VALUES (@0, @1, @2, @3) ON CONFLICT (name) DO UPDATE
        SET heard_at = excluded.heard_at, online_until = excluded.online_until, report = coalesce(excluded.report, stations.report) WHERE stations.is_revoked = 0
        """,
        [
            .. heard.OrderBy(each => each.Key, StringComparer.Ordinal)
                .Select(each => new object?[] { each.Key, each.Value.At, each.Value.OnlineUntil, each.Value.Report is { } report ? UplinkWire.ToBytes(report) : null }),
        ]);

    private static byte[] Hash(string secret) => SHA256.HashData(Encoding.UTF8.GetBytes(secret));

    private static bool Matches(string? offered, byte[] hash) => offered is not null && CryptographicOperations.FixedTimeEquals(Hash(offered), hash);
}
