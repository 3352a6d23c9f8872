namespace GaugeActors.Cli.Run;

/// <summary>The view for a pipe or a service manager: a line for each change, and a summary now and then.</summary>
internal sealed class LogLines(Terminal terminal) : StationView
{
    private static readonly TimeSpan SummaryInterval = TimeSpan.FromMinutes(1);

    public override void Warn(string line) => terminal.Warn(line);

    protected override void Note(string line) => terminal.Say($"{DateTime.UtcNow:s}Z {line}");

    protected override async Task DrawAsync(GaugeStation station, CancellationToken stopping)
    {
        using var timer = new PeriodicTimer(SummaryInterval);
        while (await timer.WaitForNextTickAsync(stopping))
        {
            var packs = await station.GetPacksAsync(stopping);
            Note(string.Join(", ", packs.CountBy(State).Select(count => $"{count.Value} {count.Key}").Prepend($"{packs.Count} packs")));
        }
    }
}
