using GaugeActors.Web.Access;
using GaugeActors.Web.Json;
using GaugeActors.Web.Monitoring;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using static GaugeActors.Web.Api.ApiRoute;

namespace GaugeActors.Web.Api;

/// <summary>Every route but the dashboard's, each behind the guard.</summary>
internal sealed class StationApi
{
    private readonly ApiServer _server;
    private readonly GaugeStation _station;
    private readonly Task<StationLink> _link;
    private readonly IReadOnlyList<ApiRoute> _routes;

    public StationApi(IServiceProvider services, AccessControl guard, HttpOptions options)
    {
        var stopping = services.GetRequiredService<IHostApplicationLifetime>().ApplicationStopping;
        var log = services.GetRequiredService<ILoggerFactory>().CreateLogger(StationLog.Category);
        (_server, _station, _link) = (new ApiServer(guard, log), services.GetGaugeStation(), StationLink.OpenAsync(services, stopping));
        var (packs, events, metrics) = (new PackRoutes(_station, log), new EventStreams(_link, options.MaxSubscribers, stopping), StationMetrics.StartAsync(_station, _link, stopping));
        _ = new StationLog(_station, log).FollowAsync(stopping);

        var (activity, simulator) = (RecentActivity.StartAsync(_link, stopping), services.GetService<IStationSimulator>());
        _routes =
        [
            Get("/api/station", "The station as a whole.", SummarizeAsync),
            Get("/api/bays", "The bays.", call => _station.GetBaysAsync(call.Cancel)),
            Get("/api/buses", "The buses.", call => _station.GetBusesAsync(call.Cancel)),
            Get("/api/locks", "The locks and doors, of the bays that have them.", async _ => (await _link).Locks),
            Get("/api/activity", "The latest swaps, health figures and stops of charging, newest first, as sentences for people.", async _ => (await activity).NewestFirst),
            Get("/api/power-budget", "The power budget, and how much of it is in use.", call => _station.GetPowerBudgetAsync(call.Cancel)),
            Post("/api/power-budget", "Changes the power budget until the station next starts: 0 stops every charger, and null lifts the limit.",
                (ApiCall call, PowerBudgetRequest body) => SetPowerBudgetAsync(call, body, log)),
            .. packs.Queries,
            .. packs.Actions,
            .. new SwapRoutes(_station, simulator, log).All,
            .. simulator is null ? [] : SimulatorRoutes(simulator),
            Text("/api/events", "Server-sent events: bay (BayStatus), pack (PackStatus), swap (SwapStatus) and ping.", "text/event-stream", events.ServeAsync),
            Post("/api/session", "Exchanges the token for a cookie.", (ApiCall call, TokenRequest body) => Task.FromResult(guard.OpenSession(call.Http, body.Token))) with { NeedsToken = false },
            Text("/metrics", "Metrics for Prometheus.", "text/plain", async _ => new PrometheusPage((await metrics).Meter)),
            new("/health", "200 if the station can do its job; 503, with the same body, if not.", HealthAsync) { Returns = typeof(StationHealth) },
        ];
    }

    public void Map(IEndpointRouteBuilder group) => _server.Map(group, "Station", _routes);

    private static IEnumerable<ApiRoute> SimulatorRoutes(IStationSimulator simulator) =>
    [
        Post("/api/simulator/pull", "Takes a bay's pack out.", (ApiCall _, BayRequest body) => Simulated(simulator.Pull(body.Bay), $"There is no bay \"{body.Bay}\" with a pack in it.")),
        Post("/api/simulator/insert", "Puts a pack into an empty bay.", (ApiCall _, BayRequest body) => Simulated(simulator.Insert(body.Bay), $"There is no empty bay \"{body.Bay}\".")),
        Post("/api/simulator/glitch", "Puts a burst of noise on a bus.", (ApiCall _, BusRequest body) => Simulated(simulator.Glitch(body.Bus), $"There is no bus \"{body.Bus}\".")),
        Get("/api/simulator/customer", "How the simulated customer behaves.", _ => Task.FromResult(simulator.Customer)),
        Post("/api/simulator/customer", "Has the simulated customer act on each swap, or stay away.", (ApiCall _, CustomerBehaviour body) => Task.FromResult(
            body.Seconds is >= 0 and <= CustomerBehaviour.MostSeconds
                ? simulator.Customer = body
                : throw new BadHttpRequestException(FormattableString.Invariant($"seconds: expected 0 to {CustomerBehaviour.MostSeconds}, found {body.Seconds}.")))),
    ];

    private static Task<IResult> Simulated(bool done, string whyNot) => Task.FromResult(done ? Results.NoContent() : Problem.Of(StatusCodes.Status409Conflict, whyNot));

    private async Task<StationSummary> SummarizeAsync(ApiCall call)
    {
        var options = (await _link).Options;
        return new StationSummary(options.Buses.Values.Any(bus => bus.IsSimulated), options.Timers.Update.TotalSeconds, options.Clock.GetUtcNow(), await _station.GetHealthAsync(call.Cancel));
    }

    private async Task<PowerBudgetStatus> SetPowerBudgetAsync(ApiCall call, PowerBudgetRequest body, ILogger log)
    {
        var budget = await _station.SetPowerBudgetAsync(body.BudgetW, call.Cancel);
        log.PowerBudgetSet(budget.BudgetW is { } watts ? FormattableString.Invariant($"{watts} W") : "no limit", call.Http.Connection.RemoteIpAddress);
        return budget;
    }

    private async Task<IResult> HealthAsync(ApiCall call)
    {
        var health = await StationHealthCheck.AskAsync(_station, call.Cancel);
        return Results.Json(health, ApiJson.Answers, statusCode: health.IsHealthy ? StatusCodes.Status200OK : StatusCodes.Status503ServiceUnavailable);
    }
}
