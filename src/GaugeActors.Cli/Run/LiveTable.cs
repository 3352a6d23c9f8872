using System.Collections.Concurrent;
using GaugeActors.Web.Monitoring;
using Spectre.Console;
using Spectre.Console.Rendering;

namespace GaugeActors.Cli.Run;

/// <summary>The view for a terminal: a row for each bay that fits, and below them the alarms, the latest activity of each kind, and warnings.</summary>
internal sealed class LiveTable : StationView
{
    // The greeting, the headings and the space around the table.
    private const int FrameLines = 5;
    private const int WarningLines = 2;
    private const int MostAlarmLines = 3;
    private const int BarWidth = 10, NarrowBarWidth = 6;

    private readonly ConcurrentQueue<string> _warnings = new();
    private readonly ConcurrentDictionary<ActivityKind, Activity> _latest = [];

    public override void Warn(string line)
    {
        _warnings.Enqueue(line);
        while (_warnings.Count > WarningLines)
            _warnings.TryDequeue(out _);
    }

    protected override void Note(Activity activity) => _latest[activity.Kind] = activity;

    protected override Task DrawAsync(GaugeStation station, CancellationToken stopping) => AnsiConsole.Live(Text.Empty).StartAsync(async live =>
    {
        using var timer = new PeriodicTimer(TimeSpan.FromMilliseconds(500));
        do
            live.UpdateTarget(Draw(await station.GetBaysAsync(stopping), await station.GetPacksAsync(stopping), AnsiConsole.Profile.Width, AnsiConsole.Profile.Height));
        while (await timer.WaitForNextTickAsync(stopping));
    });

    internal Rows Draw(IReadOnlyList<BayStatus> bays, IReadOnlyList<PackStatus> packs, int width, int height)
    {
        var wide = width >= 110;
        List<Text> below =
        [
            .. AlarmLines(packs).Select(line => Line(line, width, Color.Red)),
            .. _latest.OrderBy(latest => latest.Key).Select(latest => Line(latest.Value.Text, width, Color.Default)),
            .. _warnings.Select(line => Line(line, width, Color.Yellow)),
        ];
        var table = new Table().NoBorder().AddColumns("[bold]Bay[/]", "[bold]Charge[/]", "[bold]State[/]");
        foreach (var title in new[] { "%", "±", "Ah", "V", "A", "°C", "Min", "Health", "Cycles", wide ? "Pack" : "" })
            table.AddColumn(new TableColumn($"[bold]{title}[/]").RightAligned().NoWrap().Padding(0, 0, wide ? 2 : 1, 0));

        var (byBay, room) = (packs.ToLookup(pack => pack.Bay), Math.Max(1, height - FrameLines - below.Count));
        foreach (var bay in bays.Take(room))
        {
            if (byBay[bay.Name].FirstOrDefault() is { } pack)
                table.AddRow(Cells(pack, wide));
            else
                table.AddRow(new Text(bay.Name), Text.Empty, new Text(bay.State.ToString().ToLowerInvariant(), Color.Grey));
        }

        var more = bays.Count > room ? $"and {bays.Count - room} more bays" : " ";
        return new Rows([table, new Text(more), .. below]);
    }

    // These stay for as long as the alarms and flags do, even for a bay that has no row.
    private static IEnumerable<string> AlarmLines(IReadOnlyList<PackStatus> packs)
    {
        var alarmed = packs.Where(pack => HasAlarm(pack) || pack.Flags.Count > 0).OrderByDescending(HasAlarm).ToList();
        var lines = alarmed.Take(MostAlarmLines).Select(pack => HasAlarm(pack)
            ? $"{pack.Bay}  {Alarms(pack)}. {pack.Charging.Reason}"
            : $"{pack.Bay}  pull it: {string.Join(", ", pack.Flags.Select(flag => Spelled(flag)))}.{(pack.WeakCell is { } weak ? $" Cell {weak.Number} is weak." : "")}");
        return alarmed.Count > MostAlarmLines ? lines.Append($"and {alarmed.Count - MostAlarmLines} more with alarms or flags") : lines;
    }

    private static Text Line(string line, int width, Color colour) => new(line.Length < width ? line : $"{line[..Math.Max(0, width - 2)]}…", colour);

    private static IEnumerable<IRenderable> Cells(PackStatus pack, bool wide)
    {
        var barWidth = wide ? BarWidth : NarrowBarWidth;
        var filled = (int)Math.Round((pack.SocPercent ?? 0) * barWidth / 100);
        var colour = pack.Stale ? Color.Grey : pack.SocPercent < 20 ? Color.Red : pack.SocPercent < 80 ? Color.Yellow : Color.Green;
        string[] figures =
        [
            State(pack),
            Show(pack.SocPercent, "F0"),
            Show(pack.MarginPercent is { } points ? Math.Ceiling(points) : null, "F0"),
            Show(pack.RemainingAh, "F2"),
            Show(pack.VoltageV, "F2"),
            Show(pack.CurrentA, "+0.00;-0.00;0.00"),
            Show(pack.TemperatureC, "F0"),
            Show((pack.SecondsToEmpty ?? pack.SecondsToFull) / 60, "F0"),
            HealthFigure.Of(pack) is var (percent, margin) ? $"{Show(percent, "F0")}±{Show(margin, "F0")}" : "-",
            Show(pack.CycleCount, "F0"),
            wide ? pack.Id : "",
        ];
        return
        [
            new Text(pack.Bay!),
            new Text(new string('█', filled).PadRight(barWidth, '░'), colour),
            .. figures.Select(figure => new Text(figure, pack.Stale ? Color.Grey : HasAlarm(pack) ? Color.Red : Color.Default)),
        ];
    }
}
