using Akka.Actor;
using Akka.Hosting;
using GaugeActors.Hub.Api;
using GaugeActors.Hub.Http;
using GaugeActors.Hub.Nodes;
using GaugeActors.Hub.Storage;
using GaugeActors.Hub.Writing;
using GaugeActors.Web;
using GaugeActors.Web.Access;
using GaugeActors.Web.Dashboard;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace GaugeActors.Hub;

/// <summary>Adds a fleet's hub to a program of your own.</summary>
public static class GaugeHubHosting
{
    private const string Name = "gauge-actors-hub";

    /// <summary>Starts a hub. Its settings are the <c>gauge-actors.hub</c> section of the HOCON added before this call, then whatever <paramref name="configure"/> changes.</summary>
    /// <exception cref="GaugeConfigurationException">The settings are wrong.</exception>
    /// <exception cref="IOException">The database can't be opened.</exception>
    public static AkkaConfigurationBuilder WithGaugeHub(this AkkaConfigurationBuilder builder, Action<HubOptions>? configure = null) =>
        builder.WithGaugeHub(HubRules.Load(builder.Configuration.GetOrElse(null!), configure));

    /// <summary>Serves the hub: its stations' uplinks, its API and its dashboard. For a path prefix, call it on a group.</summary>
    /// <param name="routes">The application, or a group in it.</param>
    /// <param name="configure">Changes the settings read from <c>gauge-actors.http</c> and the environment.</param>
    /// <exception cref="GaugeConfigurationException">The settings are wrong.</exception>
    public static IEndpointConventionBuilder MapGaugeHub(this IEndpointRouteBuilder routes, Action<HttpOptions>? configure = null) =>
        routes.MapGaugeHub(HttpOptions.Load(routes.ServiceProvider.GetRequiredService<AkkaConfigurationBuilder>().Configuration.GetOrElse(null!), configure));

    internal static IEndpointConventionBuilder MapGaugeHub(this IEndpointRouteBuilder routes, HttpOptions options)
    {
        var (services, group, access) = (routes.ServiceProvider, routes.MapGroup("").ExcludeFromDescription(), new AccessControl(options));
        var node = new Lazy<Task<HubNode>>(() => services.GetHubNodeAsync());
        var uplinks = new UplinkRoutes(
            () => node.Value, http => !access.HasTokens && access.CheckCall(http, needsToken: true) is null, services.GetRequiredService<IHostApplicationLifetime>().ApplicationStopping);
        uplinks.Map(group);
        new HubApi(() => node.Value, access, () => uplinks.Refused).Map(group, services.GetRequiredService<ILoggerFactory>().CreateLogger("GaugeActors.Hub"));
        DashboardRoutes.Map(group, access, typeof(HubApi).Assembly);
        return group;
    }

    internal static AkkaConfigurationBuilder WithGaugeHub(this AkkaConfigurationBuilder builder, HubOptions options)
    {
        var database = HubDatabase.Open(options.Database, options.Folder);
        if (options.Cluster is { } cluster)
            HubCluster.Add(builder, cluster);
        return builder.WithActors((system, registry) =>
        {
            system.RegisterOnTermination(database.Dispose);
            var node = options.Cluster is null
                ? new HubNode(options, database, system.ActorOf(StayWriter.Props(database), $"{Name}-writer"), isSharded: false)
                : HubCluster.Start(system, options, database);
            registry.Register<HubActor>(system.ActorOf(Props.Create(() => new HubActor(node)), Name));
        });
    }

    internal static async Task<HubNode> GetHubNodeAsync(this IServiceProvider services) =>
        await (await services.GetRequiredService<IReadOnlyActorRegistry>().GetAsync<HubActor>().ConfigureAwait(false)).Ask<HubNode>(new GetHubNode()).ConfigureAwait(false);
}
