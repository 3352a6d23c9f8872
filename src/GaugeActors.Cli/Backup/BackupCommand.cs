using System.CommandLine;

namespace GaugeActors.Cli.Backup;

/// <summary><c>gaugeactors backup</c>.</summary>
internal sealed class BackupCommand : Command
{
    private readonly Option<string> _data = new("--data") { Description = "The journal's folder.", HelpName = "DIR", DefaultValueFactory = _ => "gaugeactors-data" };
    private readonly Option<string> _out = new("--out") { Description = "A new folder for the copy. To restore, run with it as --data.", HelpName = "DIR", Required = true };

    public BackupCommand(Terminal terminal)
        : base("backup", "Copy the journal, while its station runs or not.")
    {
        Add(_data);
        Add(_out);
        SetAction(args =>
        {
            var (folder, target) = (args.GetRequiredValue(_data), args.GetRequiredValue(_out));
            if (!File.Exists(Path.Combine(folder, Storage.JournalFolder.FileName)))
                throw new BadInputException($"--data: there is no journal in {folder}.");
            if (target.Length == 0 || File.Exists(Path.Combine(target, Storage.JournalFolder.FileName)))
                throw new BadInputException($"--out: expected a folder with no journal in it, found \"{target}\".");
            JournalBackup.Write(folder, target);
            terminal.Say($"Copied the journal of {folder} to {target}.");
        });
    }
}
