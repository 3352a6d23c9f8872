using System.Diagnostics.Metrics;
using System.Globalization;
using GaugeActors.Hub.Queries;

namespace GaugeActors.Hub.Api;

/// <summary>The hub's metrics at one moment. Series go by station, never by pack, of which there may be millions.</summary>
internal static class HubMetrics
{
    private const string Prefix = "gaugeactors_hub_";

    /// <summary>The meter is for one scrape, and is the caller's to dispose.</summary>
    public static Meter Of(IReadOnlyList<FleetStation> stations, FleetCounts counts, long staysStored, long refused)
    {
        var meter = new Meter("GaugeActors.Hub");
        Station("online", "1 if the station is in touch with the hub.", station => station.Online ? 1 : 0);
        Station("last_heard_timestamp_seconds", "When the station was last heard.", station => station.HeardAt?.ToUnixTimeMilliseconds() / 1000.0);
        Station("bays", "The bays of a station that is online.", station => station.Online ? station.Bays : null);
        Station("packs", "The packs in them.", station => station.Online ? station.Packs : null);
        Station("ready_packs", "Those that can be handed out.", station => station.Online ? station.ReadyPacks : null);
        Station("alarms", "The alarms that the station last reported.", station => station.Bays is null ? null : station.Alarms.Count);
        Station("problems", "The faults and warnings that it last reported.", station => station.Bays is null ? null : station.Problems.Count);
        Fleet("packs", "The packs that the fleet has met.", counts.Packs);
        Fleet("packs_in_bays", "Those last reported to be in a bay.", counts.InBays);
        Fleet("packs_to_retire", "Those flagged to be pulled.", counts.ToRetire);
        Fleet("packs_quarantined", "Those with a quarantine or a lasting alarm.", counts.Quarantined);
        Fleet("packs_unseen", FormattableString.Invariant($"Those not seen for {PackFilters.UnseenDays} days."), counts.Unseen);
        Fleet("packs_in_two_places", "The ids that have been at two stations at once.", counts.InTwoPlaces);
        meter.CreateObservableGauge(
            Prefix + "packs_by_health",
            () => counts.Health.Select(band => Band(band.Packs, ((band.FromPercent ?? 0) / 100.0).ToString(CultureInfo.InvariantCulture))).Append(Band(counts.UnknownHealth, "unknown")),
            description: "The packs in each band of capacity health, by its lower end as a ratio.");
        meter.CreateObservableCounter<double>(Prefix + "stay_reports_total", () => staysStored, description: "The reports of stays that this node has stored.");
        meter.CreateObservableCounter<double>(Prefix + "refused_requests_total", () => refused, description: "The stations' requests that this node has refused.");
        return meter;

        static Measurement<double> Band(long packs, string from) => new(packs, new KeyValuePair<string, object?>("from", from));

        void Fleet(string name, string help, double value) => meter.CreateObservableGauge(Prefix + name, () => value, description: help);

        void Station(string name, string help, Func<FleetStation, double?> read) => meter.CreateObservableGauge(
            $"{Prefix}station_{name}",
            () => stations.Where(station => station.Enrolment != EnrolmentState.Revoked && read(station) is not null)
                .Select(station => new Measurement<double>(read(station)!.Value, new KeyValuePair<string, object?>("station", station.Name))),
            description: help);
    }
}
