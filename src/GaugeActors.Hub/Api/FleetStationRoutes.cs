using GaugeActors.Hub.Queries;
using GaugeActors.Hub.Storage;
using GaugeActors.Hub.Writing;
using GaugeActors.Web.Api;
using Microsoft.AspNetCore.Http;
using static GaugeActors.Web.Api.ApiRoute;

namespace GaugeActors.Hub.Api;

/// <summary>The default gives an installer a week to reach the station.</summary>
internal sealed record InvitationRequest(double Hours = 7 * 24);

/// <summary>The hub keeps only a hash of the code, so it is shown this once.</summary>
internal sealed record Invitation(string Station, string Code, DateTimeOffset ExpiresAt);

/// <summary>The routes that list the fleet's stations, and let them in or shut them out.</summary>
internal sealed class FleetStationRoutes(Func<Task<HubNode>> node)
{
    private const double MostHours = 365 * 24;

    public IEnumerable<ApiRoute> All =>
    [
        Get("/api/stations", "The stations, by name.", _ => ListAsync()),
        Text("/api/stations.csv", "The stations, for a spreadsheet.", CsvFile.ContentType, async _ => FleetCsv.Stations(await ListAsync())),
        Get("/api/stations/{name}", "One station.", FindAsync),
        Post<InvitationRequest, Invitation>("/api/stations/{name}/invite", "Gives a code with which a station can enrol once. It replaces any earlier code.", InviteAsync),
        Post<EmptyRequest, FleetStation>("/api/stations/{name}/revoke", "Ends a station's credential and its code. Its history stays.", RevokeAsync),
    ];

    private static string NameOf(ApiCall call) => call.Segment("name") is var name && UploadRules.CheckName(name) is { } fault ? throw new BadHttpRequestException(fault) : name;

    private static GaugeRefusedException NoStation(string name) => new(new Refusal(RefusalKind.NotFound, $"The hub knows no station \"{name}\"."));

    private async Task<List<FleetStation>> ListAsync()
    {
        var hub = await node();
        return hub.Database.Read(session => FleetStation.All(session, hub.NowMs));
    }

    private async Task<FleetStation> FindAsync(ApiCall call)
    {
        var (hub, name) = (await node(), NameOf(call));
        return hub.Database.Read(session => FleetStation.Find(session, name, hub.NowMs)) ?? throw NoStation(name);
    }

    private async Task<Invitation> InviteAsync(ApiCall call, InvitationRequest body)
    {
        if (body.Hours is not (> 0 and <= MostHours))
            throw new GaugeRefusedException(Refusal.Invalid($"hours: expected more than 0 and at most {MostHours}, found {body.Hours}."));
        var (hub, name) = (await node(), NameOf(call));
        if (Uplink.UplinkRules.CheckName(name) is { } fault)
            throw new BadHttpRequestException($"station: {fault}");
        var expiresAt = hub.Options.Clock.GetUtcNow().AddHours(body.Hours);
        return hub.Database.Write(session =>
        {
            OrderStore.Put(session, hub.NowMs, call.Who, $"Invited station \"{name}\".");
            return new Invitation(name, StationStore.Invite(session, name, expiresAt.ToUnixTimeMilliseconds()), expiresAt);
        });
    }

    private async Task<FleetStation> RevokeAsync(ApiCall call, EmptyRequest _)
    {
        var (hub, name) = (await node(), NameOf(call));
        return hub.Database.Write(session =>
        {
            if (!StationStore.Revoke(session, name))
                throw NoStation(name);
            OrderStore.Put(session, hub.NowMs, call.Who, $"Revoked station \"{name}\".");
            return FleetStation.Find(session, name, hub.NowMs)!;
        });
    }
}
