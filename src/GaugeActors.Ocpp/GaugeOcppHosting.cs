using Akka;
using Akka.Actor;
using Akka.Event;
using Akka.Hosting;
using Akka.Pattern;

namespace GaugeActors.Ocpp;

/// <summary>Connects a station to its back office.</summary>
public static class GaugeOcppHosting
{
    private static readonly TimeSpan FirstRestart = TimeSpan.FromSeconds(1), LatestRestart = TimeSpan.FromSeconds(10);

    /// <summary>Speaks OCPP 2.1 as the <c>gauge-actors.ocpp</c> section says. Call it after <c>WithGaugeActors</c> or <c>WithGaugeFleet</c>.</summary>
    /// <param name="builder">The actor system's builder.</param>
    /// <param name="configure">Changes the options after the HOCON is read.</param>
    /// <returns>The builder.</returns>
    public static AkkaConfigurationBuilder WithGaugeActorsOcpp(this AkkaConfigurationBuilder builder, Action<GaugeOcppOptions>? configure = null) =>
        builder.WithBackOffice(OcppRules.Load(builder.Configuration.GetOrElse(null!), configure));

    internal static AkkaConfigurationBuilder WithBackOffice(this AkkaConfigurationBuilder builder, GaugeOcppOptions options)
    {
        var station = builder.FindStation() ?? throw new GaugeConfigurationException([$"{OcppRules.Path}: call WithGaugeActors before WithGaugeActorsOcpp."]);
        var setup = new OcppSetup(options, station.Options, station.Journal, station.Name, station.BackOffice = new(), station.Budget.Check);
        var authoriser = Authoriser.Install(setup);
        return builder.WithActors((system, registry) =>
        {
            var stationActor = registry.Get<GaugeStation>();

            // A failure of the journal stops a persistent actor.
            var restarts = Backoff.OnStop(OcppActor.Props(setup, stationActor), "state", FirstRestart, LatestRestart, randomFactor: 0, maxNrOfRetries: -1);
            var actor = system.ActorOf(BackoffSupervisor.Props(restarts), "gauge-actors-ocpp");
            var link = new BackOfficeLink(setup, actor, new RemoteSwaps(setup, stationActor, actor), Logging.GetLogger(system, typeof(BackOfficeLink)));
            authoriser.Start(link, actor);

            var stop = new CancellationTokenSource();
            var running = Task.Run(() => link.RunAsync(stop.Token));
            system.RegisterOnTermination(stop.Cancel);
            CoordinatedShutdown.Get(system).AddTask(CoordinatedShutdown.PhaseServiceUnbind, "gauge-actors-ocpp", async () =>
            {
                await stop.CancelAsync().ConfigureAwait(false);
                await running.ConfigureAwait(false);
                return Done.Instance;
            });
        });
    }
}
