using System.CommandLine;
using GaugeActors.Cli.Backup;
using GaugeActors.Cli.Bms;
using GaugeActors.Cli.BringUp;
using GaugeActors.Cli.Fit;
using GaugeActors.Cli.Hub;
using GaugeActors.Cli.Migrate;
using GaugeActors.Cli.Replay;
using GaugeActors.Cli.Run;

namespace GaugeActors.Cli;

/// <summary>Parses the command line, and turns any failure into one message and an exit status.</summary>
internal static class Commands
{
    private const int Failed = 1, BadInput = 2;

    public static async Task<int> RunAsync(string[] args, Terminal terminal, CancellationToken cancel = default)
    {
        var root = new Command("gaugeactors", "Fuel-gauges many battery packs at once.")
        {
            new RunCommand(terminal),
            new HubCommand(terminal),
            new ReplayCommand(terminal),
            new FitCommand(terminal),
            new ProbeCommand(terminal),
            new ProvisionCommand(terminal),
            new SimulateBmsCommand(terminal),
            new BackupCommand(terminal),
            new MigrateCommand(terminal),
            new System.CommandLine.Help.HelpOption { Recursive = true },
            new VersionOption(),
        };
        var parsed = root.Parse(args.Length == 0 ? ["--help"] : args);
        if (parsed.Errors.Count > 0)
            return Report(terminal, [.. parsed.Errors.Select(error => error.Message), "For usage, add --help."], BadInput);

        try
        {
            return await parsed.InvokeAsync(
                new InvocationConfiguration
                {
                    Output = terminal.Out,
                    Error = terminal.Error,
                    EnableDefaultExceptionHandler = false,
                    ProcessTerminationTimeout = null,
                },
                cancel);
        }
        catch (GaugeConfigurationException error)
        {
            return Report(terminal, error.Mistakes, BadInput);
        }
        catch (Exception error)
        {
            return Report(terminal, [error.Message], error is BadInputException or Gauging.FitException ? BadInput : Failed);
        }
    }

    private static int Report(Terminal terminal, IEnumerable<string> lines, int status)
    {
        foreach (var line in lines)
            terminal.Error.WriteLine($"error: {line}");
        return status;
    }
}
