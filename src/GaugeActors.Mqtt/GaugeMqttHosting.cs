using Akka.Actor;
using Akka.Configuration;
using GaugeActors.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace GaugeActors.Mqtt;

/// <summary>Adds MQTT to a host that runs a station.</summary>
public static class GaugeMqttHosting
{
    /// <summary>
    /// Publishes the station to a broker. The settings are the actor system's <c>gauge-actors.mqtt</c> section, then whatever
    /// <paramref name="configure"/> changes. If they are wrong, starting the host throws <see cref="GaugeConfigurationException"/>.
    /// </summary>
    public static IServiceCollection AddGaugeActorsMqtt(this IServiceCollection services, Action<GaugeMqttOptions>? configure = null) =>
        services.AddPublisher(provider => MqttRules.Load(provider.GetRequiredService<ActorSystem>().Settings.Config, configure));

    /// <summary>Checks the section now, and publishes only if there is one.</summary>
    /// <exception cref="GaugeConfigurationException">The section is wrong.</exception>
    internal static IServiceCollection AddGaugeActorsMqttIfConfigured(this IServiceCollection services, Config? config) =>
        Sections.IfPresent<GaugeMqttOptions>(config, MqttRules.Path, MqttRules.Load) is { } options ? services.AddPublisher(_ => options) : services;

    private static IServiceCollection AddPublisher(this IServiceCollection services, Func<IServiceProvider, GaugeMqttOptions> options) =>
        services.AddHostedService(provider => new MqttPublisher(
            provider.GetGaugeStation(), options(provider), provider.GetRequiredService<ILogger<MqttPublisher>>()));
}
