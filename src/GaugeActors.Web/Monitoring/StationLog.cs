using GaugeActors.Devices;
using Microsoft.Extensions.Logging;

namespace GaugeActors.Web.Monitoring;

/// <summary>Logs what happens in a station. It reads from queues, so a slow log never slows gauging.</summary>
internal sealed class StationLog(GaugeStation station, ILogger log)
{
    public const string Category = "GaugeActors.Station";

    // The station announces no faults of its own, so it has to be asked.
    private static readonly TimeSpan HealthInterval = TimeSpan.FromSeconds(5);

    /// <summary>Ends, as cancelled, when the host stops.</summary>
    public Task FollowAsync(CancellationToken stopping) => Task.WhenAll(FollowPacksAsync(stopping), FollowBaysAsync(stopping), FollowSwapsAsync(stopping), FollowHealthAsync(stopping));

    private async Task FollowPacksAsync(CancellationToken stopping)
    {
        var (bays, alarms) = (new Dictionary<string, string>(), new Dictionary<string, Alarm[]>());
        await foreach (var (pack, findings) in station.WatchAsync(stopping))
        {
            if (bays.GetValueOrDefault(pack.Id) != pack.Bay && bays.Remove(pack.Id, out var left))
                log.PackRemoved(pack.Id, left);
            if (pack.Bay is not null && bays.TryAdd(pack.Id, pack.Bay))
                log.PackInserted(pack.Id, pack.Bay);
            foreach (var finding in findings)
                log.GaugeFound(pack.Id, pack.Bay, finding.Kind, finding.Reason);
            LogAlarms(pack, alarms);
        }
    }

    private void LogAlarms(PackStatus pack, Dictionary<string, Alarm[]> logged)
    {
        var had = logged.Remove(pack.Id, out var known) ? known : [];
        if (pack.Bay is null || had.Length + pack.Alarms.Count + pack.LastingAlarms.Count == 0)
            return;

        Alarm[] has = [.. pack.Alarms.Union(pack.LastingAlarms)];
        foreach (var alarm in has.Except(had))
            log.AlarmRaised(pack.Id, pack.Bay, alarm, pack.Charging.Reason ?? "");
        foreach (var alarm in had.Except(has))
            log.AlarmCleared(pack.Id, pack.Bay, alarm);
        logged[pack.Id] = has;
    }

    private async Task FollowBaysAsync(CancellationToken stopping)
    {
        var faulted = new HashSet<string>();
        await foreach (var bay in station.WatchBaysAsync(stopping))
        {
            if (bay.Fault is not null && faulted.Add(bay.Name))
                log.BayFaulted(bay.Name, bay.Fault);
            else if (bay.State is BayState.Empty or BayState.Occupied && faulted.Remove(bay.Name))
                log.BayRecovered(bay.Name);
        }
    }

    private async Task FollowSwapsAsync(CancellationToken stopping)
    {
        (long, SwapState) logged = default;
        await foreach (var swap in station.WatchSwapsAsync(stopping))
        {
            var needsOperator = swap.State == SwapState.Unresolved || swap is { EndedAt: not null, Owed: not 0 };
            var notes = string.Join(' ', swap.Notes);
            if (logged != (swap.Number, swap.State))
                log.SwapStepped(needsOperator ? LogLevel.Warning : LogLevel.Information, swap.Number, swap.State, swap.Owed, notes);
            logged = (swap.Number, swap.State);
        }
    }

    private async Task FollowHealthAsync(CancellationToken stopping)
    {
        IReadOnlyList<string> known = [];
        using var timer = new PeriodicTimer(HealthInterval);
        while (await timer.WaitForNextTickAsync(stopping))
        {
            var faults = (await StationHealthCheck.AskAsync(station, stopping)).Faults;
            foreach (var fault in faults.Except(known))
                log.StationFaulted(fault);
            foreach (var fault in known.Except(faults))
                log.StationRecovered(fault);
            known = faults;
        }
    }
}
