using System.Data.Common;
using GaugeActors.Hub.Storage;
using GaugeActors.Uplink.Protocol;

namespace GaugeActors.Hub.Queries;

internal enum EnrolmentState
{
    /// <summary>It has no credential, as on a hub that needs none.</summary>
    None,

    /// <summary>It has no credential yet, and a code that has not expired.</summary>
    Invited,

    Enrolled,

    Revoked,
}

/// <summary>A station as it last reported itself. The figures are null until it has.</summary>
internal sealed record FleetStation(
    string Name, bool Online, DateTimeOffset? HeardAt, int? Bays, int? Packs, int? ReadyPacks, IReadOnlyList<string> Alarms, IReadOnlyList<string> Problems, string? Version, EnrolmentState Enrolment)
{
    private const string Select = """
        SELECT name, online_until, heard_at, report, is_revoked, credential IS NOT NULL, code IS NOT NULL AND code_until >= @0 FROM stations
        """;

    public static List<FleetStation> All(HubSession session, long nowMs) => session.Rows(row => Read(row, nowMs), $"{Select} ORDER BY name", nowMs);

    public static FleetStation? Find(HubSession session, string name, long nowMs) => session.Rows(row => Read(row, nowMs), $"{Select} WHERE name = @1", nowMs, name).FirstOrDefault();

    private static FleetStation Read(DbDataReader row, long nowMs)
    {
        var report = row.IsDBNull(3) ? null : UplinkWire.FromBytes<StationReport>((byte[])row[3]);
        var enrolment = row.GetBoolean(5) ? EnrolmentState.Enrolled : row.GetBoolean(6) ? EnrolmentState.Invited : row.GetInt32(4) == 1 ? EnrolmentState.Revoked : EnrolmentState.None;
        return new FleetStation(
            row.GetString(0), row.GetInt64(1) > nowMs, row.GetInt64(2) is > 0 and var heardAt ? DateTimeOffset.FromUnixTimeMilliseconds(heardAt) : null,
            report?.Bays, report?.Packs, report?.ReadyPacks, report?.Alarms ?? [], report?.Problems ?? [], report?.Version, enrolment);
    }
}
