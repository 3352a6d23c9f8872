using Akka;
using Akka.Actor;
using Akka.Hosting;
using GaugeActors.Cluster.Database;
using GaugeActors.Cluster.Nodes;
using GaugeActors.Cluster.Wire;
using GaugeActors.Configuration;
using GaugeActors.Stations;

namespace GaugeActors.Cluster;

/// <summary>Adds a station that keeps its journal in PostgreSQL, alone or in a fleet.</summary>
public static class GaugeFleetHosting
{
    private const string Name = "gauge-actors-fleet";

    // Room for a cell's profiles, and for a health report with thousands of cycles.
    private const int LargestMessage = 2 << 20;

    /// <summary>
    /// Takes the place of <c>WithGaugeActors</c>, and reads the <c>gauge-actors.fleet</c> section too. A station that is cut off
    /// from its cluster turns its chargers off and stops its actor system; start the host again to rejoin.
    /// </summary>
    /// <exception cref="GaugeConfigurationException">The settings are wrong.</exception>
    /// <exception cref="IOException">The database can't be used, or a running station has this one's name.</exception>
    public static AkkaConfigurationBuilder WithGaugeFleet(
        this AkkaConfigurationBuilder builder, Action<FleetOptions>? configureFleet = null, Action<GaugeActorsOptions>? configure = null)
    {
        var config = builder.Configuration.GetOrElse(null!);
        return builder.WithGaugeFleet(FleetRules.Load(config, configureFleet), OptionsLoader.Load(config, configure));
    }

    internal static AkkaConfigurationBuilder WithGaugeFleet(this AkkaConfigurationBuilder builder, FleetOptions settings, GaugeActorsOptions options)
    {
        var roster = Roster.Enrol(FleetDatabase.Open(settings.Database), settings);
        (options.Journal.Plugin, options.Journal.SnapshotPlugin) = PostgresJournal.Add(builder, settings.Database);
        var node = new FleetNode(settings);
        var station = new StationSetup(options, settings.Station);

        // However long this station has run, another may have read the pack a moment ago.
        station.Packs = station.Packs with { LeastUnread = _ => TimeSpan.Zero };
        if (settings.IsClustered)
        {
            station.BayProps = FleetBayActor.Props;
            builder.WithCustomSerializer("gauge-actors-wire", WireSerializer.Types, system => new WireSerializer(system));
        }

        if (settings is { Cluster: true, UseHostCluster: false })
            ClusterSetup.Add(builder, settings, FleetNode.Role, LargestMessage);
        return builder
            .WithActors((system, _) =>
            {
                node.Start(system, station.Packs);
                var attendance = system.ActorOf(Attendance.Props(roster, station.Journal.Health, settings.UseHostCluster ? null : node.Cluster), Name);
                CoordinatedShutdown.Get(system).AddTask(CoordinatedShutdown.PhaseBeforeActorSystemTerminate, Name, () => attendance.Ask<Done>(new Attendance.Leave()));
            })
            .WithGaugeActors(station, settings.IsClustered ? FleetStationActor.Props(station, node) : null);
    }
}
