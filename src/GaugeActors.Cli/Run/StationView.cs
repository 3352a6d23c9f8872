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
        { IsFull: true } => "full",
        { Flow: Flow.Charging } => "charging",
        { IsEmpty: true } => "empty",
        { Flow: Flow.Discharging } => "discharging",
        _ => "resting",
    };

    protected static string Show(double? value, string format) => value?.ToString(format, System.Globalization.CultureInfo.InvariantCulture) ?? "-";

    private async Task FollowAsync(GaugeStation station, CancellationToken stopping)
    {
        var states = new Dictionary<string, string>();
        await foreach (var (pack, findings) in station.WatchAsync(stopping))
        {
            var (state, name) = (State(pack), $"{pack.Bay ?? "-"} {pack.Id}");
            foreach (var finding in findings)
                Note($"{name}  {finding.Reason}");
            if (states.GetValueOrDefault(pack.Id) != state)
                Note($"{name}  {state}, {Show(pack.SocPercent, "F1")} %, {Show(pack.VoltageV, "F3")} V, {Show(pack.CurrentA, "F3")} A");
            states[pack.Id] = state;
        }
    }
}
