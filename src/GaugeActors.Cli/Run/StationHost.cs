using System.Text.RegularExpressions;
using Akka.Actor;
using Akka.Configuration;
using Akka.Hosting;
using GaugeActors.Cluster;
using GaugeActors.Cluster.Nodes;
using GaugeActors.Mqtt;
using GaugeActors.Stations;
using GaugeActors.Uplink;
using GaugeActors.Web;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using static System.FormattableString;

namespace GaugeActors.Cli.Run;

/// <summary>The actor system, the web server and MQTT of <c>run</c>, from their start to the process's end.</summary>
internal sealed partial class StationHost(Terminal terminal, Config config, GaugeActorsOptions options, HttpOptions http)
{
    private const string AkkaDefaults = """
        akka {
          log-dead-letters = off
          stdout-loglevel = off

          # Every message has a serialiser of its own, so the one that takes any type from the network is turned off.
          actor.serialization-settings.allow-unregistered-types = off

          # Each recovery holds a pooled connection, and SQLite keeps 2 MB of pages for each.
          persistence.max-concurrent-recoveries = 8
        }
        """;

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
                await Task.WhenAll(
                    systemd.FeedWatchdogAsync(station, stopping.Token),
                    View?.ShowAsync(station, stopping.Token) ?? Task.CompletedTask,
                    Simulator?.FollowSwapsAsync(station, stopping.Token) ?? Task.CompletedTask);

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

    // Akka says these every second while a station is lost. It also says, once, which one.
    [GeneratedRegex("^Tried to associate with|Trying to register to coordinator|Requested shard homes|^Disassociated|has failed; address is now gated")]
    private static partial Regex Retries();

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

    private async Task<WebApplication> StartAsync(string[] urls, CancellationToken cancel)
    {
        var app = Build(urls);
        try
        {
            app.UseStatusCodePages();
            app.MapGaugeActors(http);
            await app.StartAsync(cancel);
            return app;
        }
        catch
        {
            await app.DisposeAsync();
            throw;
        }
    }

    private WebApplication Build(string[] urls)
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrel(kestrel => Web.Access.ServerCertificate.Use(kestrel, http)).UseUrls(urls);
        if (View is null)
            builder.Logging.AddFilter("Microsoft", LogLevel.Warning).AddJsonConsole(json => (json.UseUtcTimestamp, json.TimestampFormat) = (true, "O"));
        else
            builder.Logging.AddProvider(new TerminalLog(View.Warn));
        if (Simulator is not null)
            builder.Services.AddSingleton<IStationSimulator>(Simulator);
        builder.Services.AddGaugeActorsMqttIfConfigured(config).AddGaugeActorsUplinkIfConfigured(config);
        builder.Services.AddRouting().AddProblemDetails().AddAkka("gaugeactors", akka =>
        {
            akka.ConfigureLoggers(loggers =>
                loggers.ClearLoggers().AddLoggerFactory().WithLogFilter(filter => filter.ExcludeMessageRegex(Retries())).LogLevel = Akka.Event.LogLevel.WarningLevel);
            akka.AddHocon(config.WithFallback(AkkaDefaults), HoconAddMode.Prepend);
            _ = Fleet is null ? akka.WithGaugeActors(new StationSetup(options)) : akka.WithGaugeFleet(Fleet, options);
        });
        return builder.Build();
    }
}
