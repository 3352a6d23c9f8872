using System.CommandLine;
using Akka.Actor;
using Akka.Configuration;
using GaugeActors.Cli.Run;
using GaugeActors.Configuration;
using GaugeActors.Hub;
using GaugeActors.Web;
using Microsoft.Extensions.DependencyInjection;

namespace GaugeActors.Cli.Hub;

/// <summary><c>gaugeactors hub</c>.</summary>
internal sealed class HubCommand : Command
{
    private readonly Terminal _terminal;
    private readonly Option<string> _config = new("--config") { Description = "The hub's HOCON. [default: SQLite, and no tokens]", HelpName = "FILE" };
    private readonly Option<string> _data = new("--data") { Description = "The database's folder. [default: ./gaugeactors-hub]", HelpName = "DIR" };
    private readonly Option<string> _urls = new("--urls") { Description = "Where to serve HTTP or HTTPS. Any address but loopback needs a token.", HelpName = "URL", DefaultValueFactory = _ => "http://127.0.0.1:5090" };

    public HubCommand(Terminal terminal)
        : base("hub", "Run a fleet's hub until it is stopped.")
    {
        _terminal = terminal;
        foreach (var option in new Option[] { _config, _data, _urls })
            Add(option);
        SetAction(RunAsync);
    }

    private async Task RunAsync(ParseResult args, CancellationToken cancel)
    {
        var (path, folder) = (args.GetValue(_config), args.GetValue(_data));
        var config = path is null ? Config.Empty : ConfigFile.Load(path);
        var http = HttpOptions.Load(config);
        var options = HubRules.Load(config, hub => hub.Folder = folder ?? hub.Folder);
        var urls = RunCommand.CheckUrls(args.GetRequiredValue(_urls), http);

        var builder = WebHost.CreateBuilder(urls, http, config, _terminal.Warn, akka => akka.WithGaugeHub(options));
        await using var app = await WebHost.StartAsync(builder.Build(), app => app.MapGaugeHub(http), cancel);
        var (node, shutdown, systemd) = (await app.Services.GetHubNodeAsync(), CoordinatedShutdown.Get(app.Services.GetRequiredService<ActorSystem>()), new ServiceManager());
        _terminal.Say($"Running a hub{(http.HasTokens ? "" : " with no token, for this machine only")}.");
        _terminal.Say($"The dashboard is at {app.Urls.First()}/ and the database in {(options.Database is null ? Path.GetFullPath(options.Folder) : "PostgreSQL")}. Ctrl+C stops it.");

        using var stopping = CancellationTokenSource.CreateLinkedTokenSource(cancel, app.Lifetime.ApplicationStopping);
        await systemd.FeedWatchdogAsync(_ => Task.FromResult(node.Health), stopping.Token);
        var isCutOff = Cluster.Nodes.FleetNode.WasCutOff(shutdown) && !cancel.IsCancellationRequested;
        systemd.Stopping();
        await app.StopAsync(CancellationToken.None);
        if (isCutOff)
            throw new IOException("This node was cut off from the hub's others. Start it again to rejoin them.");
        _terminal.Say($"Stopped.");
    }
}
