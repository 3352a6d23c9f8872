using System.CommandLine;
using GaugeActors.Configuration;

namespace GaugeActors.Cli.BringUp;

/// <summary><c>gaugeactors probe</c>.</summary>
internal sealed class ProbeCommand : Command
{
    private readonly Option<string> _config = new("--config") { Description = "The station's HOCON.", HelpName = "FILE", Required = true };

    public ProbeCommand(Terminal terminal)
        : base("probe", "Show what answers in each bay, or why nothing does. It only reads; stop the station first.")
    {
        Add(_config);
        SetAction((args, _) => RunAsync(ConfigFile.Options(args.GetRequiredValue(_config)), terminal));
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
