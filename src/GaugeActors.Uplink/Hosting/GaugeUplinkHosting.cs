using Akka.Actor;
using Akka.Configuration;
using Akka.Hosting;
using GaugeActors.Configuration;
using GaugeActors.Uplink.Link;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace GaugeActors.Uplink;

/// <summary>Adds the uplink to a host that runs a station.</summary>
public static class GaugeUplinkHosting
{
    /// <summary>
    /// Links the station to its fleet's hub. The settings are the actor system's <c>gauge-actors.uplink</c> section, then whatever
    /// <paramref name="configure"/> changes. If they are wrong, starting the host throws <see cref="GaugeConfigurationException"/>.
    /// </summary>
    public static IServiceCollection AddGaugeActorsUplink(this IServiceCollection services, Action<GaugeUplinkOptions>? configure = null) =>
        services.AddUplink(provider => UplinkRules.Load(provider.GetRequiredService<ActorSystem>().Settings.Config, configure));

    /// <summary>Checks the section now, and links the station only if there is one.</summary>
    /// <exception cref="GaugeConfigurationException">The section is wrong.</exception>
    internal static IServiceCollection AddGaugeActorsUplinkIfConfigured(this IServiceCollection services, Config? config) =>
        Sections.IfPresent<GaugeUplinkOptions>(config, UplinkRules.Path, UplinkRules.Load) is { } options ? services.AddUplink(_ => options) : services;

    private static IServiceCollection AddUplink(this IServiceCollection services, Func<IServiceProvider, GaugeUplinkOptions> options) =>
        services.AddHostedService(provider => new UplinkService(
            provider.GetRequiredService<IReadOnlyActorRegistry>(), options(provider), provider.GetRequiredService<ILogger<UplinkService>>()));
}
