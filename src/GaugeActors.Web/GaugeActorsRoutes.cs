using System.Text.Json;
using System.Text.Json.Serialization;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace GaugeActors.Web;

/// <summary>Adds a station's HTTP routes to an ASP.NET Core application.</summary>
public static class GaugeActorsRoutes
{
    // The routes' JSON is a contract, so it does not follow the host application's settings.
    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase) },
    };

    /// <summary>Maps <c>/api/packs</c>, <c>/api/packs/{id}</c> and <c>/api/bays</c>.</summary>
    public static IEndpointConventionBuilder MapGaugeActors(this IEndpointRouteBuilder routes)
    {
        var station = routes.ServiceProvider.GetGaugeStation();
        var group = routes.MapGroup("");
        group.MapGet("/api/packs", async (CancellationToken cancel) => Results.Json(await station.GetPacksAsync(cancel), Json));
        group.MapGet("/api/bays", async (CancellationToken cancel) => Results.Json(await station.GetBaysAsync(cancel), Json));
        group.MapGet("/api/packs/{id}", async (string id, CancellationToken cancel) => await station.GetPackAsync(id, cancel) is { } pack
            ? Results.Json(pack, Json)
            : Results.Problem($"No pack \"{id}\" has been seen here.", statusCode: StatusCodes.Status404NotFound));
        return group;
    }
}
