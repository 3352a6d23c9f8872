using Akka.Actor;
using Akka.Configuration;
using Akka.Hosting;
using GaugeActors.Cli.Demo;
using GaugeActors.Cluster;
using GaugeActors.Cluster.Nodes;
using GaugeActors.Mqtt;
using GaugeActors.Ocpp;
using GaugeActors.Stations;
using GaugeActors.Uplink;
using GaugeActors.Web;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using static System.FormattableString;

namespace GaugeActors.Cli.Run;

/// <summary>The actor system, the web server, MQTT and OCPP of <c>run</c>, from their start to the process's end.</summary>
internal sealed partial class StationHost(Terminal terminal, Config config, GaugeActorsOptions options, HttpOptions http)
{
    private static readonly TimeSpan RejoinInterval = TimeSpan.FromSeconds(3);

    public FleetOptions? Fleet { get; init; }

    /// <summary>Null to log as JSON.</summary>
    public StationView? View { get; init; }

    public DemoStation? Simulator { get; init; }

    public async Task RunAsync(string what, string[] urls, CancellationToken cancel)
    {
        var systemd = new ServiceManager();
        var greeting = $"Running {what}: {Count(options.Bays.Count, "bay", "bays")} on {Count(options.Buses.Count, "bus", "buses")}.";
        var journal = Fleet is null ? Path.GetFullPath(options.Journal.Folder) : $"PostgreSQL, as station {Fleet.Station}";
        for (var app = await StartAsync(urls, cancel); app is not null; app = await RejoinAsync(urls, systemd, cancel))
        {
            await using (app)
            {
                urls = [.. app.Urls];
                Say(app, greeting);
                Say(app, $"The dashboard is at {urls[0]}/ and the journal in {journal}. Ctrl+C stops it.");
                var (station, shutdown) = (app.Services.GetGaugeStation(), CoordinatedShutdown.Get(app.Services.GetRequiredService<ActorSystem>()));
                using var stopping = CancellationTokenSource.CreateLinkedTokenSource(cancel, app.Lifetime.ApplicationStopping);
                Simulator?.Connect(await app.Services.GetRequiredService<IReadOnlyActorRegistry>().GetAsync<GaugeStation>(CancellationToken.None));
                await Task.WhenAll(
                    systemd.FeedWatchdogAsync(station.GetHealthAsync, stopping.Token),
                    View?.ShowAsync(station, stopping.Token) ?? Task.CompletedTask);

                var isCutOff = FleetNode.WasCutOff(shutdown) && !cancel.IsCancellationRequested;
                if (!isCutOff)
                    systemd.Stopping();
                await app.StopAsync(CancellationToken.None);
                Say(app, isCutOff ? "Cut off from the fleet: the chargers are off until it has joined again." : "Stopped.");
                if (!isCutOff)
                    return;
            }
        }
    }

    [LoggerMessage(LogLevel.Information, "{Notice}")]
    private static partial void LogNotice(ILogger log, string notice);

    private static string Count(int number, string one, string many) => Invariant($"{number} {(number == 1 ? one : many)}");

    private void Say(WebApplication app, string line)
    {
        if (View is null)
            LogNotice(app.Logger, line);
        else
            terminal.Out.WriteLine(line);
    }

    // Akka never lets a node that was downed back in, so a new actor system takes its place. Null if cancelled first.
    private async Task<WebApplication?> RejoinAsync(string[] urls, ServiceManager systemd, CancellationToken cancel)
    {
        for (var said = ""; !cancel.IsCancellationRequested; await Task.WhenAny(Task.Delay(RejoinInterval, cancel)))
        {
            systemd.Alive("Cut off from the fleet.");
            try
            {
                return await StartAsync(urls, cancel);
            }
            catch (IOException error)
            {
                if (error.Message != said)
                    terminal.Warn($"Still cut off. {said = error.Message}");
            }
        }

        return null;
    }

    private Task<WebApplication> StartAsync(string[] urls, CancellationToken cancel) => WebHost.StartAsync(Build(urls), app => app.MapGaugeActors(http), cancel);

    private WebApplication Build(string[] urls)
    {
        var ocpp = config.HasPath(OcppRules.Path) ? OcppRules.Load(config, null) : null;
        var builder = WebHost.CreateBuilder(urls, http, config, View is null ? null : View.Warn, akka =>
        {
            _ = Fleet is null ? akka.WithGaugeActors(new StationSetup(options)) : akka.WithGaugeFleet(Fleet, options);
            if (ocpp is not null)
                akka.WithBackOffice(ocpp);
        });
        if (Simulator is not null)
            builder.Services.AddSingleton<IStationSimulator>(Simulator);
        builder.Services.AddGaugeActorsMqttIfConfigured(config).AddGaugeActorsUplinkIfConfigured(config);
        return builder.Build();
    }
}
