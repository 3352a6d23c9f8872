using System.Text.RegularExpressions;
using Akka.Configuration;
using Akka.Hosting;
using GaugeActors.Web;
using GaugeActors.Web.Access;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace GaugeActors.Cli.Run;

/// <summary>The web server, log and actor system that a station and a hub both run in.</summary>
internal static partial class WebHost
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

    /// <param name="urls">Where to serve.</param>
    /// <param name="http">Its certificate, if it has one.</param>
    /// <param name="config">Akka's own settings are taken from it.</param>
    /// <param name="warn">Takes each warning as a line; null to log as JSON.</param>
    /// <param name="addActors">Adds the station or the hub.</param>
    public static WebApplicationBuilder CreateBuilder(string[] urls, HttpOptions http, Config config, Action<string>? warn, Action<AkkaConfigurationBuilder> addActors)
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrel(kestrel => ServerCertificate.Use(kestrel, http)).UseUrls(urls);
        if (warn is null)
            builder.Logging.AddFilter("Microsoft", LogLevel.Warning).AddJsonConsole(json => (json.UseUtcTimestamp, json.TimestampFormat) = (true, "O"));
        else
            builder.Logging.AddProvider(new TerminalLog(warn));
        builder.Services.AddRouting().AddProblemDetails().AddAkka("gaugeactors", akka =>
        {
            akka.ConfigureLoggers(loggers =>
                loggers.ClearLoggers().AddLoggerFactory().WithLogFilter(filter => filter.ExcludeMessageRegex(Retries())).LogLevel = Akka.Event.LogLevel.WarningLevel);
            akka.AddHocon(config.WithFallback(AkkaDefaults), HoconAddMode.Prepend);
            addActors(akka);
        });
        return builder;
    }

    /// <summary>Disposes of the application if it can't start.</summary>
    public static async Task<WebApplication> StartAsync(WebApplication app, Action<WebApplication> map, CancellationToken cancel)
    {
        try
        {
            app.UseStatusCodePages();
            map(app);
            await app.StartAsync(cancel);
            return app;
        }
        catch
        {
            await app.DisposeAsync();
            throw;
        }
    }

    // Akka says these every second while a station is lost. It also says, once, which one.
    [GeneratedRegex("^Tried to associate with|Trying to register to coordinator|Requested shard homes|^Disassociated|has failed; address is now gated")]
    private static partial Regex Retries();
}
