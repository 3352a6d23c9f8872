using System.Runtime.CompilerServices;
using Akka;
using Akka.Actor;
using Akka.Hosting;
using GaugeActors.Configuration;
using GaugeActors.Events;
using GaugeActors.Stations;
using GaugeActors.Storage;
using Microsoft.Extensions.DependencyInjection;

namespace GaugeActors;

/// <summary>Adds GaugeActors to an Akka.Hosting system.</summary>
public static class GaugeActorsHosting
{
    private const string PowerDownPhase = "gauge-actors-power-down";

    private static readonly ConditionalWeakTable<AkkaConfigurationBuilder, StationSetup> Setups = [];

    /// <summary>Adds a station's HOCON file as the command reads it: in any encoding, and with its paths starting from its own folder.</summary>
    /// <exception cref="GaugeConfigurationException">It can't be read.</exception>
    public static AkkaConfigurationBuilder AddGaugeActorsFile(this AkkaConfigurationBuilder builder, string path) =>
        builder.AddHocon(ConfigFile.Load(path), HoconAddMode.Prepend);

    /// <summary>
    /// Starts a station as <c>/user/gauge-actors</c>, registered under <see cref="GaugeStation"/>. Its settings are the
    /// <c>gauge-actors</c> section of the HOCON added before this call, then whatever <paramref name="configure"/> changes.
    /// </summary>
    /// <exception cref="GaugeConfigurationException">The settings are wrong.</exception>
    /// <exception cref="IOException">The journal can't be opened.</exception>
    public static AkkaConfigurationBuilder WithGaugeActors(this AkkaConfigurationBuilder builder, Action<GaugeActorsOptions>? configure = null) =>
        builder.WithGaugeActors(new StationSetup(OptionsLoader.Load(builder.Configuration.GetOrElse(null!), configure)));

    /// <summary>The station that <see cref="WithGaugeActors(AkkaConfigurationBuilder, Action{GaugeActorsOptions})"/> added.</summary>
    public static GaugeStation GetGaugeStation(this IServiceProvider services) => new(services.GetRequiredService<IReadOnlyActorRegistry>());

    internal static AkkaConfigurationBuilder WithGaugeActors(this AkkaConfigurationBuilder builder, StationSetup station, Props? props = null)
    {
        Setups.AddOrUpdate(builder, station);
        var hadSection = builder.Configuration.HasValue && builder.Configuration.Value.HasPath(GaugeActorsOptions.Root);
        builder
            .AddHocon(OptionsLoader.Reference.GetConfig("akka").Root.AtKey("akka"), HoconAddMode.Append)
            .WithCustomSerializer(GaugeActorsOptions.Root, [typeof(IStored)], system => new GaugeSerializer(system));
        var folder = station.Options.Journal.Plugin.Length == 0 ? JournalFolder.Open(station.Options.Journal.Folder) : null;
        station.SqliteFile = folder?.ConnectionString;
        if (folder is not null)
            SqliteJournal.Add(builder, folder, station.Options.Journal);

        return builder.WithActors((system, registry) =>
        {
            system.RegisterOnTermination(() => folder?.Dispose());
            if (!hadSection && system.Settings.Config.HasPath(GaugeActorsOptions.Root))
                throw new GaugeConfigurationException([$"{GaugeActorsOptions.Root}: add this HOCON before the call to WithGaugeActors."]);

            var actor = system.ActorOf(props ?? StationActor.Props(station), GaugeActorsOptions.Root);
            registry.Register<GaugeStation>(actor);
            var stopped = actor.WatchAsync();
            CoordinatedShutdown.Get(system).AddTask(PowerDownPhase, PowerDownPhase, async () =>
            {
                await Task.WhenAny(stopped, actor.Ask<Done>(new PowerDownStation())).ConfigureAwait(false);
                return Done.Instance;
            });
        });
    }

    /// <summary>The station that was added to this builder, for a library that must prepare it before it starts; null if none was.</summary>
    internal static StationSetup? FindStation(this AkkaConfigurationBuilder builder) => Setups.TryGetValue(builder, out var station) ? station : null;
}
