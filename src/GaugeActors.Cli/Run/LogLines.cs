using GaugeActors.Web.Monitoring;

namespace GaugeActors.Cli.Run;

/// <summary>The view for a pipe or a service manager: a line for each change, and a summary now and then.</summary>
internal sealed class LogLines(Terminal terminal) : StationView
{
    private static readonly TimeSpan SummaryInterval = TimeSpan.FromMinutes(1);

    private readonly Dictionary<string, string> _states = [];

    public override void Warn(string line) => terminal.Warn(line);

    protected override void Note(Activity activity) => Say(activity.Text);

    protected override void See(PackUpdate update)
    {
        var pack = update.Pack;
        var (state, name) = (pack.Bay is not null && HasAlarm(pack) ? $"{State(pack)}: {Alarms(pack)}" : State(pack), $"{pack.Bay ?? "-"} {pack.Id}");
        foreach (var finding in update.Findings)
            Say($"{name}  {finding.Reason}");
        if (_states.GetValueOrDefault(pack.Id) != state)
            Say($"{name}  {state}, {Show(pack.SocPercent, "F1")} %, {Show(pack.VoltageV, "F3")} V, {Show(pack.CurrentA, "F3")} A");
        _states[pack.Id] = state;
    }

    protected override async Task DrawAsync(GaugeStation station, CancellationToken stopping)
    {
        using var timer = new PeriodicTimer(SummaryInterval);
        while (await timer.WaitForNextTickAsync(stopping))
        {
            var packs = await station.GetPacksAsync(stopping);
            Say(string.Join(", ", packs.CountBy(State).Select(count => $"{count.Value} {count.Key}").Prepend(packs.Count == 1 ? "1 pack" : $"{packs.Count} packs")));
        }
    }

    private void Say(string line) => terminal.Say($"{DateTime.UtcNow:s}Z {line}");
}
