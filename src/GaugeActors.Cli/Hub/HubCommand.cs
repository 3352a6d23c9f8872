using System.CommandLine;
using Akka.Actor;
using Akka.Configuration;
using GaugeActors.Cli.Demo;
using GaugeActors.Cli.Run;
using GaugeActors.Configuration;
using GaugeActors.Hub;
using GaugeActors.Web;
using Microsoft.Extensions.DependencyInjection;

namespace GaugeActors.Cli.Hub;

/// <summary><c>gaugeactors hub</c>.</summary>
internal sealed class HubCommand : Command
{
    private const double DefaultSpeed = 60;

    private readonly Terminal _terminal;
    private readonly Option<string> _config = new("--config") { Description = "The hub's HOCON. [default: SQLite, and no tokens]", HelpName = "FILE" };
    private readonly Option<string> _data = new("--data") { Description = "The database's folder. [default: ./gaugeactors-hub]", HelpName = "DIR" };
    private readonly Option<string> _urls = new("--urls") { Description = "Where to serve HTTP or HTTPS. Any address but loopback needs a token.", HelpName = "URL", DefaultValueFactory = _ => "http://127.0.0.1:5090" };
    private readonly Option<bool> _simulate = new("--simulate") { Description = "Also run three simulated stations, with packs that travel between them." };
    private readonly NumberOption _speed = new("--speed", "FACTOR", $"Simulated seconds in each real second. [default: {DefaultSpeed}]", 0.01, 3600);

    public HubCommand(Terminal terminal)
        : base("hub", "Run a fleet's hub until it is stopped.")
    {
        _terminal = terminal;
        foreach (var option in new Option[] { _config, _data, _urls, _simulate, _speed })
            Add(option);
        SetAction(RunAsync);
    }

    private async Task RunAsync(ParseResult args, CancellationToken cancel)
    {
        var (path, folder, speed) = (args.GetValue(_config), args.GetValue(_data), args.GetValue(_speed));
        var config = path is null ? Config.Empty : ConfigFile.Load(path);
        var http = HttpOptions.Load(config);
        var options = HubRules.Load(config, hub => hub.Folder = folder ?? hub.Folder);
        var urls = RunCommand.CheckUrls(args.GetRequiredValue(_urls), http);
        var demo = args.GetValue(_simulate) ? Simulate(options, http, speed ?? DefaultSpeed) : null;
        if (demo is null && speed is not null)
            throw new BadInputException($"--speed: real stations keep real time; it goes with --simulate.");

        // The simulated stations have a port of their own, as the others may be HTTPS or not on loopback.
        var builder = WebHost.CreateBuilder(demo is null ? urls : [.. urls, DemoStations.LocalUrl], http, config, _terminal.Warn, akka => akka.WithGaugeHub(options));
        await using var app = await WebHost.StartAsync(builder.Build(), app => app.MapGaugeHub(http), cancel);
        var (node, shutdown, systemd) = (await app.Services.GetHubNodeAsync(), CoordinatedShutdown.Get(app.Services.GetRequiredService<ActorSystem>()), new ServiceManager());
        var stations = demo is null ? "" : FormattableString.Invariant($" and three simulated stations at {speed ?? DefaultSpeed}× speed");
        _terminal.Say($"Running a hub{stations}{(http.HasTokens ? "" : ", with no token, for this machine only")}.");
        _terminal.Say($"The dashboard is at {app.Urls.First()}/ and the database in {(options.Database is null ? Path.GetFullPath(options.Folder) : "PostgreSQL")}. Ctrl+C stops it.");

        using var stopping = CancellationTokenSource.CreateLinkedTokenSource(cancel, app.Lifetime.ApplicationStopping);
        var feeding = systemd.FeedWatchdogAsync(_ => Task.FromResult(node.Health), stopping.Token);
        await (demo?.RunAsync(node, app.Urls.Last(), stopping.Token) ?? feeding);
        var isCutOff = Cluster.Nodes.FleetNode.WasCutOff(shutdown) && !cancel.IsCancellationRequested;
        systemd.Stopping();
        await app.StopAsync(CancellationToken.None);
        if (isCutOff)
            throw new IOException("This node was cut off from the hub's others. Start it again to rejoin them.");
        _terminal.Say($"Stopped.");
    }

    // Simulated packs must never get into a real fleet's records.
    private DemoStations Simulate(HubOptions options, HttpOptions http, double speed)
    {
        if (options.Database is not null)
            throw new BadInputException($"--simulate: it keeps its own SQLite file; expected no {HubRules.Path}.database.");
        var demo = new DemoStations(_terminal, DemoTime.At(speed), http);
        (options.Folder, options.Clock) = (Path.Combine(options.Folder, "simulated"), demo.Calendar);
        return demo;
    }
}
