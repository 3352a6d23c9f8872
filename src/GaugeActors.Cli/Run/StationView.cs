using System.Text.Json;
using GaugeActors.Gauging;

namespace GaugeActors.Cli.Run;

/// <summary>Shows a running station.</summary>
internal abstract class StationView
{
    public abstract void Warn(string line);

    /// <summary>Shows the station until it stops.</summary>
    public async Task ShowAsync(GaugeStation station, CancellationToken stopping)
    {
        try
        {
            await Task.WhenAll(FollowAsync(station, stopping), DrawAsync(station, stopping));
        }
        catch (OperationCanceledException) when (stopping.IsCancellationRequested)
        {
        }
    }

    protected abstract void Note(string line);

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
        JsonNamingPolicy.KebabCaseLower.ConvertName(alarm.ToString()) + (pack.LastingAlarms.Contains(alarm) ? " (until released)" : "")));

    protected static string Show(double? value, string format) => value?.ToString(format, System.Globalization.CultureInfo.InvariantCulture) ?? "-";

    private async Task FollowAsync(GaugeStation station, CancellationToken stopping)
    {
        var states = new Dictionary<string, string>();
        await foreach (var (pack, findings) in station.WatchAsync(stopping))
        {
            var (state, name) = (pack.Bay is not null && HasAlarm(pack) ? $"{State(pack)}: {Alarms(pack)}" : State(pack), $"{pack.Bay ?? "-"} {pack.Id}");
            foreach (var finding in findings)
                Note($"{name}  {finding.Reason}");
            if (states.GetValueOrDefault(pack.Id) != state)
                Note($"{name}  {state}, {Show(pack.SocPercent, "F1")} %, {Show(pack.VoltageV, "F3")} V, {Show(pack.CurrentA, "F3")} A");
            states[pack.Id] = state;
        }
    }
}
