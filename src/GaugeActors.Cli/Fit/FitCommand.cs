using System.CommandLine;
using GaugeActors.Cli.Logs;
using GaugeActors.Gauging;

namespace GaugeActors.Cli.Fit;

/// <summary><c>gaugeactors fit</c>.</summary>
internal sealed class FitCommand : Command
{
    // The share of the progress bar that reading the logs takes.
    private const double Reading = 0.15;

    private readonly Terminal _terminal;
    private readonly CellOptions _cell = new();
    private readonly LogOptions _hints = new();
    private readonly Option<string> _out = new("--out") { Description = "The profile to write; its file name is its name.", HelpName = "FILE.json", Required = true };
    private readonly Option<string> _credit = new("--credit") { Description = "Who measured the logs, to keep in the profile.", HelpName = "TEXT" };
    private readonly Argument<string[]> _logs = new("LOG")
    {
        Description = "Logs of one kind of cell. Each starts full, or is charged to full within. A station's logs of its packs will do, one pack to a file, if one pack is new.",
        Arity = ArgumentArity.OneOrMore,
    };

    public FitCommand(Terminal terminal)
        : base("fit", "Make a cell profile from logs: slow discharges, pulses, drives and charges, at any temperatures, or a station's charges alone.")
    {
        _terminal = terminal;
        Add(_logs);
        _cell.AddTo(this);
        Add(_out);
        Add(_credit);
        _hints.AddTo(this);
        SetAction(Run);
    }

    private void Run(ParseResult args)
    {
        var (paths, cell, outPath) = (args.GetRequiredValue(_logs), _cell.Read(args), args.GetRequiredValue(_out));
        using var output = new OutputFile(outPath, paths);
        var logs = Array.ConvertAll(paths, path => _hints.Open(path, cell, args, _terminal));
        foreach (var (index, log) in logs.Index())
            log.Describe(_terminal, withColumns: index == 0 || log.Columns != logs[index - 1].Columns);

        var result = _terminal.WithProgress("Fitting", progress =>
        {
            var fitter = new ProfileFitter(cell);
            foreach (var (index, log) in logs.Index())
                fitter.Add(log.Path, log.MeanCellRows(cell.Series, share => progress(Reading * (index + share) / paths.Length)));

            return fitter.Fit(Path.GetFileNameWithoutExtension(outPath), args.GetValue(_credit), share => progress(double.Lerp(Reading, 1, share)));
        });
        output.Writer.Write(result.Profile.ToJson());
        output.Complete();

        foreach (var log in result.Logs)
        {
            if (log.ErrorV is { } error)
                _terminal.Say($"{1000 * error,7:F1} mV  {log.Name}");
            else
                _terminal.Warn($"{log.Name} was left out: {(result.Caveat is null ? "it has no discharge from a known depth. It must start full, or be charged to full within" : "none of its charges is long enough and ends full")}.");
        }

        foreach (var log in result.Logs.Where(log => log.DisagreesOnCapacity))
        {
            var percent = 100 * (log.RelativeCapacity!.Value - 1);
            _terminal.Warn($"The logs disagree on capacity: the cell in {log.Name} holds {Math.Abs(percent):F0} % {(percent > 0 ? "more" : "less")} than the profile's. "
                + "It was scaled to match, and the gauge's margin allows for the spread.");
        }

        if (result.Caveat is { } caveat)
            _terminal.Warn(caveat);

        _terminal.Say($"Error     {1000 * result.ErrorV:F1} mV a cell on average, on these same logs");
        _terminal.Say($"Covered   {result.Coverage}");
        _terminal.Say($"Next test {result.Advice}");
        _terminal.Say($"Wrote     {outPath}");
    }
}
