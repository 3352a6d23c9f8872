using System.Globalization;
using Microsoft.Extensions.Hosting.Systemd;

namespace GaugeActors.Cli.Run;

/// <summary>Tells systemd, if that started the process, that the station or hub is ready and alive.</summary>
internal sealed class ServiceManager
{
    private readonly SystemdNotifier _systemd = new();

    // A quarter of the unit's WatchdogSec.
    private readonly TimeSpan _interval = long.TryParse(Environment.GetEnvironmentVariable("WATCHDOG_USEC"), CultureInfo.InvariantCulture, out var limit) && limit > 0
        ? TimeSpan.FromMicroseconds(limit / 4)
        : TimeSpan.FromSeconds(15);

    /// <summary>Feeds the watchdog for as long as it answers, until cancelled. A fault is only reported: a restart mends no bus.</summary>
    public async Task FeedWatchdogAsync(Func<CancellationToken, Task<StationHealth>> askHealth, CancellationToken stopping)
    {
        _systemd.Notify(ServiceState.Ready);
        for (; !stopping.IsCancellationRequested; await Task.WhenAny(Task.Delay(_systemd.IsEnabled ? _interval : Timeout.InfiniteTimeSpan, stopping)))
        {
            try
            {
                Alive(await askHealth(stopping) is { Faults: [var first, ..] } ? first : "Healthy.");
            }
            catch (Exception error) when (error is TimeoutException or OperationCanceledException)
            {
                // It did not answer, so the watchdog is not fed.
            }
        }
    }

    public void Alive(string status) => _systemd.Notify(new ServiceState($"WATCHDOG=1\nSTATUS={status.ReplaceLineEndings(" ")}"));

    public void Stopping() => _systemd.Notify(ServiceState.Stopping);
}
