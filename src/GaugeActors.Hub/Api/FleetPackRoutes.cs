using GaugeActors.Hub.Queries;
using GaugeActors.Hub.Storage;
using GaugeActors.Hub.Writing;
using GaugeActors.Web.Api;
using Microsoft.AspNetCore.Http;
using Microsoft.OpenApi;
using static GaugeActors.Web.Api.ApiRoute;

namespace GaugeActors.Hub.Api;

/// <summary>The routes that ask about the fleet's packs, and act on them.</summary>
internal sealed class FleetPackRoutes(Func<Task<HubNode>> node)
{
    private const double MostDays = 36_500;

    private static readonly QueryKey Search = new("search", JsonSchemaType.String, "the start or the end of an id");
    private static readonly QueryKey Station = new("station", JsonSchemaType.String, "a station's name");
    private static readonly QueryKey List = new("list", JsonSchemaType.String, "retire, quarantined, unseen or twins");
    private static readonly QueryKey Days = new("days", JsonSchemaType.Number, $"a number of days from 0 to {MostDays}, with list=unseen");
    private static readonly QueryKey After = new("after", JsonSchemaType.String, "the last page's next");
    private static readonly QueryKey Unseen = new("unseen", JsonSchemaType.Boolean, "true to quarantine an id that no station has reported, or false");

    public IEnumerable<ApiRoute> All =>
    [
        Get("/api/packs", "A page of the fleet's packs, or of those that one filter picks.", PageAsync, Search, Station, List, Days, After, Paging.Limit),
        Text("/api/packs.csv", "All of those packs, for a spreadsheet.", CsvFile.ContentType, CsvAsync) with { Query = [Search, Station, List, Days] },
        Get("/api/packs/{id}", "One pack, with the fleet's totals and the station where it was last seen.", async call => Find(await node(), call.Id)),
        Get("/api/packs/{id}/history", "A page of a pack's life across stations, newest first.",
            async call => PackLife.Page(await LifeAsync(call), Paging.BeforeOf(call), Paging.LimitOf(call)), Paging.Before, Paging.Limit),
        Text("/api/packs/{id}/history.csv", "All of its life, for a spreadsheet.", CsvFile.ContentType, async call => FleetCsv.Life(call.Id, await LifeAsync(call))),
        Post<QuarantineRequest, FleetPack>("/api/packs/{id}/quarantine", "Keeps a pack from being charged or handed out at any station.", QuarantineAsync) with { Query = [Unseen] },
        Post<EmptyRequest, FleetPack>("/api/packs/{id}/release", "Ends the quarantines and lasting alarms that the hub knows of.", ReleaseAsync),
        AtStation<ChargeRequest>("charge", "Setting a pack's charge"),
        AtStation<EmptyRequest>("full", "Saying that a pack is full"),
        AtStation<TokenRequest>("cancel-reservation", "Cancelling a reservation"),
    ];

    private static FleetPack Find(HubNode hub, string id) =>
        (Refusal.OfId(id) is null ? hub.Database.Read(session => PackQueries.Find(session, id, hub.NowMs)) : null) ?? throw new GaugeRefusedException(Refusal.NoPack(id));

    private static PackFilter FilterOf(ApiCall call, long nowMs) => (call.Text(Search), call.Text(Station), call.Text(List), call.Query<double>(Days)) switch
    {
        (null, null, null, null) => PackFilters.All,
        ({ } text, null, null, null) => PackFilters.Search(text.Trim()),
        (null, { } station, null, null) => PackFilters.At(station),
        (null, null, "retire", null) => PackFilters.ToRetire,
        (null, null, "quarantined", null) => PackFilters.Quarantined,
        (null, null, "twins", null) => PackFilters.InTwoPlaces(nowMs),
        (null, null, "unseen", var days and (null or (>= 0 and <= MostDays))) => PackFilters.UnseenSince(nowMs - (long)TimeSpan.FromDays(days ?? PackFilters.UnseenDays).TotalMilliseconds),
        (_, _, _, not null) => throw call.Wrong(Days),
        (null, null, _, _) => throw call.Wrong(List),
        _ => throw new BadHttpRequestException($"Expected only one of {Search.Name}, {Station.Name} and {List.Name}."),
    };

    private async Task<PackPage> PageAsync(ApiCall call)
    {
        var hub = await node();
        var after = call.Text(After, longest: 2 * Refusal.LongestText) is { } key ? PackKey.Parse(key) ?? throw call.Wrong(After) : PackKey.Start;
        return hub.Database.Read(session => PackQueries.Page(session, FilterOf(call, hub.NowMs), after, Paging.LimitOf(call), hub.NowMs));
    }

    // Each page is a read of its own, so a slow client holds no connection to the database.
    private async Task<IResult> CsvAsync(ApiCall call)
    {
        var hub = await node();
        var filter = FilterOf(call, hub.NowMs);
        return FleetCsv.Packs(From(Read(PackKey.Start)));

        PackPage Read(PackKey after) => hub.Database.Read(session => PackQueries.Page(session, filter, after, Paging.Most, hub.NowMs));

        IEnumerable<FleetPack> From(PackPage? page)
        {
            for (; page is not null; page = page.Next is { } next ? Read(PackKey.Parse(next)!.Value) : null)
            {
                foreach (var pack in page.Packs)
                    yield return pack;
            }
        }
    }

    private async Task<List<LifeEntry>> LifeAsync(ApiCall call)
    {
        var hub = await node();
        var id = Find(hub, call.Id).Id;
        return hub.Database.Read(session => PackLife.Of(StayStore.StaysOf(session, id), HoldStore.Of(session, id)));
    }

    // An unknown id is refused unless it is said to be meant, as a mistyped one would leave the real pack in use.
    private async Task<FleetPack> QuarantineAsync(ApiCall call, QuarantineRequest body)
    {
        if ((Refusal.OfId(call.Id) ?? Refusal.OfText("a reason", body.Reason)) is { } refusal)
            throw new GaugeRefusedException(refusal);
        var hub = await node();
        hub.Quarantine(call.Query<bool>(Unseen) == true ? call.Id : Find(hub, call.Id).Id, body.Reason, call.Who);
        return Find(hub, call.Id);
    }

    private async Task<FleetPack> ReleaseAsync(ApiCall call, EmptyRequest _)
    {
        var hub = await node();
        hub.Release(Find(hub, call.Id).Id, call.Who);
        return Find(hub, call.Id);
    }

    private ApiRoute AtStation<TBody>(string verb, string order) => Post<TBody>($"/api/packs/{{id}}/{verb}", $"Always refused, naming the station to ask: {order.ToLowerInvariant()} needs its bay.", async (call, _) =>
    {
        var where = Find(await node(), call.Id) switch
        {
            { Bay: { } bay } pack => $"Give this order at station \"{pack.Station}\", which has it in bay {bay}.",
            { Station: { } station } => $"It is in no bay, and was last seen at station \"{station}\". Give this order at the station that next has it.",
            _ => "No station has reported it yet.",
        };
        throw new GaugeRefusedException(Refusal.Conflict($"{order} needs its bay, and might reach it too late through the hub. {where}"));
    });
}
