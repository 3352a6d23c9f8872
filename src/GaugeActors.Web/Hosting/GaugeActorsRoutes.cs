using Akka.Hosting;
using GaugeActors.Web.Access;
using GaugeActors.Web.Api;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;

namespace GaugeActors.Web;

/// <summary>Adds a station's HTTP routes to an ASP.NET Core application.</summary>
public static class GaugeActorsRoutes
{
    /// <summary>
    /// Maps the API, the dashboard, <c>/metrics</c>, <c>/health</c> and <c>/openapi.json</c>, and starts the station's metrics and log.
    /// For a path prefix, call it on a group. It needs no services of its own, and changes none of the host's.
    /// </summary>
    /// <param name="routes">The application, or a group in it.</param>
    /// <param name="configure">Changes the settings read from <c>gauge-actors.http</c> and the environment.</param>
    /// <exception cref="GaugeConfigurationException">The settings are wrong.</exception>
    public static IEndpointConventionBuilder MapGaugeActors(this IEndpointRouteBuilder routes, Action<HttpOptions>? configure = null)
    {
        var config = routes.ServiceProvider.GetRequiredService<AkkaConfigurationBuilder>().Configuration.GetOrElse(null!);
        return routes.MapGaugeActors(HttpOptions.Load(config, configure));
    }

    internal static IEndpointConventionBuilder MapGaugeActors(this IEndpointRouteBuilder routes, HttpOptions options)
    {
        var group = routes.MapGroup("").ExcludeFromDescription();
        var guard = new AccessControl(options);
        Dashboard.DashboardRoutes.Map(group, guard);
        new StationApi(routes.ServiceProvider, guard, options).Map(group);
        return group;
    }
}
