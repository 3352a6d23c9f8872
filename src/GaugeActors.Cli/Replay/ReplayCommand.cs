using System.CommandLine;
using GaugeActors.Cli.Logs;
using GaugeActors.Cli.Reports;
using GaugeActors.Devices;
using GaugeActors.Gauging;
using GaugeActors.Simulation;

namespace GaugeActors.Cli.Replay;

/// <summary><c>gaugeactors replay</c>.</summary>
internal sealed class ReplayCommand : Command
{
    private readonly Terminal _terminal;
    private readonly Argument<string> _log = new("LOG") { Description = "A cycler's or a gauge's export, as text, gzip, a workbook or Parquet, with time, current, and the voltage of the pack or of each cell." };
    private readonly CellOptions _cell = new();
    private readonly LogOptions _hints = new();
    private readonly Option<string> _method = new("--method") { Description = "How to gauge. [default: model if the cell has a profile]" };
    private readonly Option<string> _chip = new("--chip") { Description = "The chip to simulate.", HelpName = "NAME", DefaultValueFactory = _ => ReplayPlan.WidestChip };
    private readonly NumberOption _poll = new("--poll", "SECONDS", "Update at this interval. [default: at each row]", 0.1, 86_400);
    private readonly NumberOption _load = new("--load", "AMPERES", "State remaining and full charge for this load. [default: the load last seen]", 1e-9, 1_000_000);
    private readonly Option<string> _data = new("--data") { Description = "Keep the journal in this folder. [default: in memory]", HelpName = "DIR" };
    private readonly Option<string> _out = new("--out") { Description = "Write a row for each poll.", HelpName = "FILE.csv" };
    private readonly Option<string> _report = new("--report") { Description = "Write a page with plots and findings.", HelpName = "FILE.html" };

    public ReplayCommand(Terminal terminal)
        : base("replay", "Gauge a log through a simulated chip and the real driver, actors and journal.")
    {
        _terminal = terminal;
        Add(_log);
        _cell.AddTo(this);
        _method.AcceptOnlyFromAmong("count", "model");
        foreach (var option in new Option[] { _method, _chip, _poll, _load, _data, _out, _report })
            Add(option);
        _hints.AddTo(this);
        SetAction((args, _) => RunAsync(args));
    }

    private async Task RunAsync(ParseResult args)
    {
        var chipName = args.GetRequiredValue(_chip);
        var chip = ChipKind.Find(chipName)
            ?? throw new BadInputException($"--chip: {Spelling.Unknown("chip", chipName, ChipKind.All.Select(kind => kind.Name))}");
        if (!SimulatedKind.Exists(chip.Name))
            throw new BadInputException($"--chip: \"{chip.Name}\" is whatever its map says, so it has no simulator; try pace-modbus.");
        if (chip.Gauges)
            _terminal.Warn($"The {chip.Name} gauges by itself, so the charge shown is the simulator's, and says nothing of a real chip's accuracy.");
        var cell = _cell.Read(args) with
        {
            Method = args.GetValue(_method) is { } method ? Enum.Parse<GaugingMethod>(method, ignoreCase: true) : null,
            LoadA = args.GetValue(_load),
        };
        if (chip.CreateReader is not null && cell.Profiles.Count == 0)
            _terminal.Warn($"The cell has no profile, so the charge shown is the simulated {chip.Name}'s own count. Give --cell to see ours.");
        var log = _hints.Open(args.GetRequiredValue(_log), cell, args, _terminal);
        var plan = new ReplayPlan(log, log.Cell, chip, args.GetValue(_poll), args.GetValue(_data));

        if (args.GetValue(_out) is { Length: > 0 } one && args.GetValue(_report) is { Length: > 0 } other && Path.GetFullPath(one) == Path.GetFullPath(other))
            throw new BadInputException($"--out and --report both name {one}; expected a file for each.");

        using var page = args.GetValue(_report) is { } pagePath ? new OutputFile(pagePath, plan.Log.Path) : null;
        using var report = page is null ? null : _terminal.WithProgress("Finding discharges", progress => new ReplayReport(plan, progress));
        using var table = args.GetValue(_out) is { } path ? new OutputFile(path, plan.Log.Path) : null;
        plan.Log.Describe(_terminal);
        table?.Writer.WriteLine(ReplayRow.Header);
        var summary = new ReplaySummary(plan);
        await using (var replay = await LogReplay.StartAsync(plan, new TerminalLog(line => _terminal.Warn(line.Replace($"Bay {LogReplay.BayName(plan.Cell)}", "The simulated bay")))))
        {
            _terminal.WithProgress($"Replaying {Path.GetFileName(log.Path)}", progress =>
            {
                foreach (var row in replay.Rows())
                {
                    table?.Writer.WriteLine(row.ToCsv(cell.CapacityAh));
                    summary.Add(row);
                    report?.Add(row);
                    progress(log.Share(row.TimeS));
                }

                return summary;
            });
        }

        report?.Write(page!.Writer, summary);
        page?.Complete();
        table?.Complete();
        summary.Write(_terminal);
    }
}
