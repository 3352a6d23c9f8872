using System.CommandLine;
using GaugeActors.Cluster;
using GaugeActors.Cluster.Database;
using GaugeActors.Configuration;

namespace GaugeActors.Cli.Migrate;

/// <summary><c>gaugeactors migrate</c>.</summary>
internal sealed class MigrateCommand : Command
{
    private readonly Option<string> _config = new("--config") { Description = "The station's HOCON, with its fleet section.", HelpName = "FILE", Required = true };
    private readonly Option<string> _data = new("--data") { Description = "The folder of its SQLite journal.", HelpName = "DIR", DefaultValueFactory = _ => "gaugeactors-data" };

    public MigrateCommand(Terminal terminal)
        : base("migrate", "Copy a stopped station's SQLite history into its fleet's PostgreSQL database.")
    {
        Add(_config);
        Add(_data);
        SetAction(args =>
        {
            var (path, folder) = (args.GetRequiredValue(_config), args.GetRequiredValue(_data));
            var fleet = FleetRules.Load(ConfigFile.Load(path));
            if (!File.Exists(Path.Combine(folder, Storage.JournalFolder.FileName)))
                throw new BadInputException($"--data: there is no journal in {folder}.");

            var packs = Migration.Run(folder, fleet).ToLookup(pack => pack.Outcome, pack => pack.PackId);
            foreach (var id in packs[Outcome.KeptApart])
                terminal.Warn($"The fleet has its own history of pack {id}, and goes on from that. This station's is kept as {id}@{fleet.Station}.");
            foreach (var id in packs[Outcome.Skipped])
                terminal.Warn($"Pack {id} was not copied: the fleet has its own history of it, and an earlier one from this station.");
            terminal.Say($"Copied {packs[Outcome.Copied].Count() + packs[Outcome.KeptApart].Count()} packs as station {fleet.Station}; {packs[Outcome.AlreadyThere].Count()} were there already. {folder} is unchanged.");
        });
    }
}
