using GaugeActors.Web.Monitoring;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace GaugeActors.Web;

/// <summary>Adds a station to a host's own health checks.</summary>
public static class GaugeActorsHealthChecks
{
    /// <summary>Adds a check that is unhealthy while the station has a fault, and degraded while it has a warning.</summary>
    public static IHealthChecksBuilder AddGaugeActors(this IHealthChecksBuilder checks, string name = "gauge-actors") =>
        checks.Add(new HealthCheckRegistration(name, services => new StationHealthCheck(services.GetGaugeStation()), failureStatus: null, tags: null));
}
