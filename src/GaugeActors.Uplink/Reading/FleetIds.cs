using GaugeActors.Events;

namespace GaugeActors.Uplink.Reading;

/// <summary>An id that is made from a bay's name is unique only at its station, so in the fleet it has the station's name too: <c>bay-north.B1~2</c>, and <c>ID@north.B1</c> for a twin.</summary>
internal sealed class FleetIds(string station, ICollection<string> bays)
{
    private readonly string _provisional = $"{Stay.ProvisionalPrefix}{station}.", _twin = $"@{station}.";

    public static bool IsProvisional(string id) => id.StartsWith(Stay.ProvisionalPrefix, StringComparison.Ordinal);

    public string ToFleet(string id) => IsProvisional(id) ? _provisional + id[Stay.ProvisionalPrefix.Length..]
        : id.LastIndexOf('@') is var at and >= 0 && bays.Contains(id[(at + 1)..]) ? id[..at] + _twin + id[(at + 1)..]
        : id;

    /// <summary>Null for another station's provisional id.</summary>
    public string? ToLocal(string id) => id.StartsWith(_provisional, StringComparison.Ordinal) ? Stay.ProvisionalPrefix + id[_provisional.Length..]
        : IsProvisional(id) ? null
        : id.Replace(_twin, "@", StringComparison.Ordinal);
}
