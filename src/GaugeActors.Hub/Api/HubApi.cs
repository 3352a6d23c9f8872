using GaugeActors.Hub.Queries;
using GaugeActors.Hub.Storage;
using GaugeActors.Hub.Writing;
using GaugeActors.Time;
using GaugeActors.Web.Access;
using GaugeActors.Web.Api;
using GaugeActors.Web.Json;
using GaugeActors.Web.Monitoring;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.Logging;
using static GaugeActors.Web.Api.ApiRoute;

namespace GaugeActors.Hub.Api;

/// <summary>The speed is that of the date against real time, and is 1 unless the fleet is simulated.</summary>
internal sealed record HubSummary(DateTimeOffset Now, double Speed, StationHealth Health, string? User, bool MayAct);

/// <summary>The routes for people and their programs, each behind the guard.</summary>
/// <param name="node">Gives the hub, once it has started.</param>
/// <param name="guard">Who may call.</param>
/// <param name="countRefused">Gives the number of stations' requests that were refused.</param>
internal sealed class HubApi(Func<Task<HubNode>> node, AccessControl guard, Func<long> countRefused)
{
    private readonly FleetCounter _counter = new();

    public void Map(IEndpointRouteBuilder group, ILogger log) => new ApiServer(guard, log).Map(group, "Hub",
    [
        Get("/api/hub", "The hub's clock and health, and what the caller may do.", SummarizeAsync),
        Get("/api/fleet", "How many packs are in each list, and the spread of their health.", async _ => Count(await node())),
        .. new FleetStationRoutes(node).All,
        .. new FleetPackRoutes(node).All,
        Get("/api/orders", "A page of the orders given at the hub, and who gave them, newest first.", OrdersAsync, Paging.Before, Paging.Limit),
        Post("/api/session", "Exchanges a token for a cookie.", (ApiCall call, TokenRequest body) => Task.FromResult(guard.OpenSession(call.Http, body.Token))) with { NeedsToken = false },
        Text("/metrics", "Metrics for Prometheus.", "text/plain", MetricsAsync),
        new("/health", "200 if the hub can store what stations send; 503, with the same body, if not.", HealthAsync) { Returns = typeof(StationHealth) },
    ]);

    private FleetCounts Count(HubNode hub) => _counter.Get(hub.Database, hub.Options.Clock);

    private async Task<HubSummary> SummarizeAsync(ApiCall call)
    {
        var hub = await node();
        return new HubSummary(hub.Options.Clock.GetUtcNow(), ISimulatedClock.DateSpeedOf(hub.Options.Clock), hub.Health, call.Who, AccessControl.MayAct(call.Http));
    }

    private async Task<OrderPage> OrdersAsync(ApiCall call) => (await node()).Database.Read(session => OrderStore.Before(session, Paging.BeforeOf(call), Paging.LimitOf(call)));

    private async Task<IResult> MetricsAsync(ApiCall call)
    {
        var hub = await node();
        var meter = HubMetrics.Of(hub.Database.Read(session => FleetStation.All(session, hub.NowMs)), Count(hub), hub.StaysStored, countRefused());
        call.Http.Response.RegisterForDispose(meter);
        return new PrometheusPage(meter);
    }

    private async Task<IResult> HealthAsync(ApiCall call)
    {
        var health = (await node()).Health;
        return Results.Json(health, ApiJson.Answers, statusCode: health.IsHealthy ? StatusCodes.Status200OK : StatusCodes.Status503ServiceUnavailable);
    }
}
