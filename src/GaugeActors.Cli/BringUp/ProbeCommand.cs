using System.CommandLine;
using GaugeActors.Configuration;
using GaugeActors.Devices.Serial;

namespace GaugeActors.Cli.BringUp;

/// <summary><c>gaugeactors probe</c>.</summary>
internal sealed class ProbeCommand : Command
{
    // Long enough for a slow board, and short enough to search a silent line in under 30 s.
    private static readonly TimeSpan ScanTimeout = TimeSpan.FromMilliseconds(200);

    private readonly Option<string> _config = new("--config") { Description = "The station's HOCON.", HelpName = "FILE" };
    private readonly Option<string> _port = new("--port") { Description = "In place of that, a serial port: look for packs with a BMS on it, and print their HOCON.", HelpName = "PORT" };

    public ProbeCommand(Terminal terminal)
        : base("probe", "Show what answers in each bay, or why nothing does. It only reads; stop the station first.")
    {
        Add(_config);
        Add(_port);
        SetAction((args, cancel) => (args.GetValue(_config), args.GetValue(_port)) switch
        {
            ({ } config, null) => RunAsync(ConfigFile.Options(config), terminal),
            (null, [_, ..] port) => Task.FromResult(Scan(port, new PortScan(baud => new SerialLine(port, baud, ScanTimeout), cancel), terminal)),
            _ => throw new BadInputException($"Give either --config or --port."),
        });
    }

    /// <returns>1 if no pack is found.</returns>
    public static int Scan(string port, PortScan scan, Terminal terminal)
    {
        terminal.Error.WriteLine($"Trying {string.Join(", ", PortScan.Chips.Select(chip => chip.Name))} on {port}. A silent line takes up to 30 s.");
        var packs = scan.Run();
        foreach (var glitch in scan.Glitches)
            terminal.Warn(glitch);
        if (packs.Count == 0)
        {
            terminal.Error.WriteLine($"error: No pack was found on {port}. Check that it is on, that the two data wires are not swapped, "
                + $"and that its address is among its protocol's first {PortScan.LikelyAddresses}.");
            return 1;
        }

        foreach (var line in FoundStation.Lines(port, packs))
            terminal.Out.WriteLine(line);
        return 0;
    }

    /// <returns>1 if any bay has a fault. An empty bay is none.</returns>
    public static async Task<int> RunAsync(GaugeActorsOptions options, Terminal terminal)
    {
        using var bench = new Workbench(options);
        var outcomes = new List<ProbeOutcome>();
        foreach (var (name, bay) in options.Bays)
        {
            var (outcome, lines) = await new BayProbe(bench, name).RunAsync();
            outcomes.Add(outcome);
            terminal.Say($"{name} ({bay.Chip} on {bay.Bus}): {lines[0]}");
            foreach (var line in lines.Skip(1))
                terminal.Say($"  {line}");
        }

        int Count(ProbeOutcome outcome) => outcomes.Count(other => other == outcome);
        terminal.Say($"{Count(ProbeOutcome.Answered)} answered, {Count(ProbeOutcome.Silent)} silent, {Count(ProbeOutcome.Faulty)} faulty.");
        return Count(ProbeOutcome.Faulty) == 0 ? 0 : 1;
    }
}
