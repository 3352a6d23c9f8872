using System.Collections.Concurrent;
using Spectre.Console;
using Spectre.Console.Rendering;

namespace GaugeActors.Cli.Run;

/// <summary>The view for a terminal: a row for each bay that fits, and the alarms and the latest messages below.</summary>
internal sealed class LiveTable : StationView
{
    private const int NewsLines = 4;
    private const int OtherLines = NewsLines + 6;
    private const int MostAlarmLines = 3;
    private const int BarWidth = 10;

    private readonly ConcurrentQueue<Text> _messages = new();

    public override void Warn(string line) => Add(line, Color.Yellow);

    protected override void Note(string line) => Add(line, Color.Grey);

    protected override Task DrawAsync(GaugeStation station, CancellationToken stopping) => AnsiConsole.Live(Text.Empty).StartAsync(async live =>
    {
        using var timer = new PeriodicTimer(TimeSpan.FromMilliseconds(500));
        do
            live.UpdateTarget(Draw(await station.GetBaysAsync(stopping), await station.GetPacksAsync(stopping), AnsiConsole.Profile.Width, AnsiConsole.Profile.Height));
        while (await timer.WaitForNextTickAsync(stopping));
    });

    internal Rows Draw(IReadOnlyList<BayStatus> bays, IReadOnlyList<PackStatus> packs, int width, int height)
    {
        var (wide, alarms) = (width >= 100, AlarmLines(packs, width));
        var table = new Table().NoBorder().AddColumns("[bold]Bay[/]", "[bold]Charge[/]", "[bold]State[/]");
        foreach (var title in new[] { "%", "±", "Ah", "V", "A", "°C", "Min", "Cycles", wide ? "Pack" : "" })
            table.AddColumn(new TableColumn($"[bold]{title}[/]").RightAligned().NoWrap().Padding(0, 0, wide ? 2 : 1, 0));

        var (byBay, room) = (packs.ToLookup(pack => pack.Bay), Math.Max(1, height - OtherLines - alarms.Count));
        foreach (var bay in bays.Take(room))
        {
            if (byBay[bay.Name].FirstOrDefault() is { } pack)
                table.AddRow(Cells(pack, wide));
            else
                table.AddRow(new Text(bay.Name), Text.Empty, new Text(bay.State.ToString().ToLowerInvariant(), Color.Grey));
        }

        var more = bays.Count > room ? $"and {bays.Count - room} more bays" : " ";
        return new Rows([new Text(" "), table, new Text(more), .. alarms, .. _messages]);
    }

    // These stay for as long as the alarms do, even for a bay that has no row.
    private static List<Text> AlarmLines(IReadOnlyList<PackStatus> packs, int width)
    {
        var alarmed = packs.Where(HasAlarm).ToList();
        var lines = alarmed.Take(MostAlarmLines).Select(pack => $"{pack.Bay}  {Alarms(pack)}. {pack.Charging.Reason}");
        if (alarmed.Count > MostAlarmLines)
            lines = lines.Append($"and {alarmed.Count - MostAlarmLines} more with alarms");
        return [.. lines.Select(line => new Text(line[..Math.Min(line.Length, width - 1)], Color.Red))];
    }

    private static IEnumerable<IRenderable> Cells(PackStatus pack, bool wide)
    {
        var filled = (int)Math.Round((pack.SocPercent ?? 0) * BarWidth / 100);
        var colour = pack.Stale ? Color.Grey : pack.SocPercent < 20 ? Color.Red : pack.SocPercent < 80 ? Color.Yellow : Color.Green;
        string[] figures =
        [
            State(pack),
            Show(pack.SocPercent, "F1"),
            Show(pack.MarginPercent, "F0"),
            Show(pack.RemainingAh, "F2"),
            Show(pack.VoltageV, "F2"),
            Show(pack.CurrentA, "+0.00;-0.00;0.00"),
            Show(pack.TemperatureC, "F0"),
            Show((pack.SecondsToEmpty ?? pack.SecondsToFull) / 60, "F0"),
            Show(pack.CycleCount, "F0"),
            wide ? pack.Id : "",
        ];
        return
        [
            new Text(pack.Bay!),
            new Text(new string('█', filled).PadRight(BarWidth, '░'), colour),
            .. figures.Select(figure => new Text(figure, pack.Stale ? Color.Grey : HasAlarm(pack) ? Color.Red : Color.Default)),
        ];
    }

    private void Add(string line, Color colour)
    {
        _messages.Enqueue(new Text(line[..Math.Min(line.Length, AnsiConsole.Profile.Width - 1)], colour));
        while (_messages.Count > NewsLines)
            _messages.TryDequeue(out _);
    }
}
