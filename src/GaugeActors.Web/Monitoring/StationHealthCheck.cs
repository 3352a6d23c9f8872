using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace GaugeActors.Web.Monitoring;

/// <summary>A fault fails the check; a warning degrades it.</summary>
internal sealed class StationHealthCheck(GaugeStation station) : IHealthCheck
{
    /// <summary>Asks the station for its health. A station that does not answer is reported as faulty.</summary>
    public static async Task<StationHealth> AskAsync(GaugeStation station, CancellationToken cancel)
    {
        try
        {
            return await station.GetHealthAsync(cancel);
        }
        catch (TimeoutException error)
        {
            return new StationHealth([error.Message], []);
        }
    }

    public async Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken = default) =>
        await AskAsync(station, cancellationToken) switch
        {
            { IsHealthy: false } health => new HealthCheckResult(context.Registration.FailureStatus, string.Join(' ', health.Faults)),
            { Warnings.Count: > 0 } health => HealthCheckResult.Degraded(string.Join(' ', health.Warnings)),
            _ => HealthCheckResult.Healthy(),
        };
}
