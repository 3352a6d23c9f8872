using GaugeActors.Hub.Queries;
using GaugeActors.Web.Api;
using Microsoft.AspNetCore.Http;

namespace GaugeActors.Hub.Api;

/// <summary>The columns of the hub's exports.</summary>
internal static class FleetCsv
{
    public static IResult Packs(IEnumerable<FleetPack> packs) => CsvFile.Of(
        "packs",
        packs.ToAsyncEnumerable(),
        ("id", pack => pack.Id),
        ("station", pack => pack.Station),
        ("bay", pack => pack.Bay),
        ("measured_at", pack => pack.MeasuredAt),
        ("chip", pack => pack.Chip),
        ("soc_percent", pack => pack.SocPercent),
        ("margin_percent", pack => pack.MarginPercent),
        ("full_ah", pack => pack.FullAh),
        ("full_margin_ah", pack => pack.FullMarginAh),
        ("design_capacity_ah", pack => pack.DesignCapacityAh),
        ("capacity_health_percent", pack => pack.CapacityHealthPercent),
        ("resistance_health_percent", pack => pack.ResistanceHealthPercent),
        ("cycle_count", pack => pack.CycleCount),
        ("charged_ah", pack => pack.ChargedAh),
        ("discharged_ah", pack => pack.DischargedAh),
        ("stays", pack => pack.Stays),
        ("flags", pack => string.Join(' ', pack.Flags.Select(flag => CsvFile.Word(flag)))),
        ("quarantine", pack => pack.Quarantine),
        ("in_two_places_at", pack => pack.InTwoPlaces?.At));

    public static IResult Life(string packId, IEnumerable<LifeEntry> life) => CsvFile.Of(
        $"history-{packId}",
        life.ToAsyncEnumerable(),
        ("sequence", entry => entry.Sequence),
        ("at", entry => entry.At),
        ("until", entry => entry.Until),
        ("is_time_sure", entry => entry.IsTimeSure),
        ("kind", entry => CsvFile.Word(entry.Kind)),
        ("station", entry => entry.Station),
        ("bay", entry => entry.Bay),
        ("counted_in_ah", entry => entry.CountedInAh),
        ("counted_out_ah", entry => entry.CountedOutAh),
        ("charged_ah", entry => entry.ChargedAh),
        ("discharged_ah", entry => entry.DischargedAh),
        ("soc_percent", entry => entry.SocPercent),
        ("capacity_health_percent", entry => entry.CapacityHealthPercent),
        ("by", entry => entry.By),
        ("text", entry => entry.Text),
        ("notes", entry => string.Join(' ', entry.Notes)));

    public static IResult Stations(IEnumerable<FleetStation> stations) => CsvFile.Of(
        "stations",
        stations.ToAsyncEnumerable(),
        ("name", station => station.Name),
        ("online", station => station.Online),
        ("heard_at", station => station.HeardAt),
        ("bays", station => station.Bays),
        ("packs", station => station.Packs),
        ("ready_packs", station => station.ReadyPacks),
        ("enrolment", station => CsvFile.Word(station.Enrolment)),
        ("version", station => station.Version),
        ("alarms", station => string.Join(' ', station.Alarms)),
        ("problems", station => string.Join(' ', station.Problems)));
}
