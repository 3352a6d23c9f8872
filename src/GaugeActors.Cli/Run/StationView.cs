using System.Text.Json;
using GaugeActors.Gauging;
using GaugeActors.Web.Monitoring;

namespace GaugeActors.Cli.Run;

/// <summary>Shows a running station.</summary>
internal abstract class StationView
{
    private readonly ActivityWriter _activity = new();

    public abstract void Warn(string line);

    /// <summary>Shows the station until it stops.</summary>
    public async Task ShowAsync(GaugeStation station, CancellationToken stopping)
    {
        try
        {
            await Task.WhenAll(FollowPacksAsync(station, stopping), FollowSwapsAsync(station, stopping), DrawAsync(station, stopping));
        }
        catch (OperationCanceledException) when (stopping.IsCancellationRequested)
        {
        }
    }

    protected abstract void Note(Activity activity);

    /// <summary>Told of every update of every pack.</summary>
    protected virtual void See(PackUpdate update)
    {
    }

    protected abstract Task DrawAsync(GaugeStation station, CancellationToken stopping);

    protected static string State(PackStatus pack) => pack switch
    {
        { Bay: null } => "absent",
        { Stale: true } => "stale",
        _ when HasAlarm(pack) => "ALARM",
        { IsFull: true } => "full",
        { Flow: Flow.Charging } => "charging",
        { IsEmpty: true } => "empty",
        { Flow: Flow.Discharging } => "discharging",
        _ => "resting",
    };

    protected static bool HasAlarm(PackStatus pack) => pack.Alarms.Count + pack.LastingAlarms.Count > 0;

    /// <summary>Such as <c>over-voltage, short-circuit (until released)</c>.</summary>
    protected static string Alarms(PackStatus pack) => string.Join(", ", pack.Alarms.Union(pack.LastingAlarms).Select(alarm =>
        Spelled(alarm) + (pack.LastingAlarms.Contains(alarm) ? " (until released)" : "")));

    protected static string Spelled(Enum name) => JsonNamingPolicy.KebabCaseLower.ConvertName(name.ToString());

    protected static string Show(double? value, string format) => value?.ToString(format, System.Globalization.CultureInfo.InvariantCulture) ?? "-";

    private async Task FollowPacksAsync(GaugeStation station, CancellationToken stopping)
    {
        await foreach (var update in station.WatchAsync(stopping))
        {
            See(update);
            foreach (var activity in _activity.Describe(update))
                Note(activity);
        }
    }

    private async Task FollowSwapsAsync(GaugeStation station, CancellationToken stopping)
    {
        await foreach (var swap in station.WatchSwapsAsync(stopping))
        {
            if (ActivityWriter.Describe(swap) is { } activity)
                Note(activity);
        }
    }
}
