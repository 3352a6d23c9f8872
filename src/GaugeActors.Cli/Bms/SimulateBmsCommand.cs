using System.CommandLine;
using System.Runtime.InteropServices;
using GaugeActors.Simulation;

namespace GaugeActors.Cli.Bms;

/// <summary><c>gaugeactors simulate-bms</c>.</summary>
internal sealed class SimulateBmsCommand : Command
{
    private const string PseudoTerminals = "/dev/pts/";

    private readonly Terminal _terminal;
    private readonly Option<string> _port = new("--port") { Description = "Where to make a link to the pseudo-terminal, for a station to open.", HelpName = "PATH", Required = true };
    private readonly Option<string> _chip = new("--chip") { Description = "The protocol.", DefaultValueFactory = _ => "pylontech" };

    public SimulateBmsCommand(Terminal terminal)
        : base("simulate-bms", "Put simulated packs with a BMS on a pseudo-terminal, to try a station with no hardware. Linux only.")
    {
        _terminal = terminal;
        Add(_port);
        Add(_chip);
        _chip.AcceptOnlyFromAmong([.. SimulatedKind.NamesOn(BusKind.Serial)]);
        SetAction(RunAsync);
    }

    // A link that a killed run left behind is replaced, and nothing else is.
    private static FileInfo Link(string path, string target)
    {
        if (path.Length == 0 || !Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path))))
            throw new BadInputException($"--port: expected a new name in a folder that exists, found \"{path}\".");
        var link = new FileInfo(path);
        if (link.LinkTarget is { } old && old.StartsWith(PseudoTerminals, StringComparison.Ordinal) && (old == target || !File.Exists(old)))
            link.Delete();
        else if (link.LinkTarget is not null || Path.Exists(path))
            throw new BadInputException($"--port: {path} is there already. Choose another name, or remove it.");
        link.CreateAsSymbolicLink(target);
        return link;
    }

    private async Task RunAsync(ParseResult args, CancellationToken cancel)
    {
        if (!OperatingSystem.IsLinux())
            throw new PlatformNotSupportedException("simulate-bms needs Linux's pseudo-terminals. On this system, try gaugeactors run with no options.");

        var stopped = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        void Stop(PosixSignalContext signal)
        {
            signal.Cancel = true;
            stopped.TrySetResult();
        }

        using PosixSignalRegistration interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop), terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
        using var cancelled = cancel.Register(() => stopped.TrySetResult());

        var (path, chip) = (args.GetRequiredValue(_port), args.GetRequiredValue(_chip));
        var rack = new SimulatedRack(chip, TimeProvider.System);
        using var port = new BmsTerminal(rack.Line);
        var link = Link(path, port.Path);
        try
        {
            _terminal.Say($"Simulating {chip} packs of {SimulatedRack.Series} cells and {SimulatedRack.CapacityAh} Ah on {path}. Ctrl+C stops it.");
            _terminal.Say($"{SimulatedRack.Usage}");
            _terminal.Say($"{rack.Greeting}");

            // A read of the console can't be cancelled. When the input ends, the packs stay as they are.
            new Thread(() => ObeyEachLine(rack)) { IsBackground = true }.Start();
            await stopped.Task;
        }
        finally
        {
            link.Delete();
        }
    }

    private void ObeyEachLine(SimulatedRack rack)
    {
        while (Console.In.ReadLine() is { } line)
        {
            try
            {
                if (!string.IsNullOrWhiteSpace(line))
                    _terminal.Say($"{rack.Obey(line)}");
            }
            catch (BadInputException error)
            {
                _terminal.Warn(error.Message);
            }
        }
    }
}
