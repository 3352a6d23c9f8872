using Akka.Actor;
using Akka.Hosting;
using GaugeActors.Cluster;
using GaugeActors.Simulation;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace GaugeActors.Tests.Fleet;

/// <summary>A station on PostgreSQL inside a program's own host, on a simulated rig, in real time.</summary>
internal sealed class FleetHost(IHost host) : IAsyncDisposable
{
    private const string Hocon = """
        akka { loglevel = off, stdout-loglevel = off, actor.serialization-settings.allow-unregistered-types = off }
        gauge-actors.timers { update = 300ms, voltage-check = 300ms, presence = 200ms }
        """;

    public GaugeStation Station => host.Services.GetGaugeStation();

    public ActorSystem System => host.Services.GetRequiredService<ActorSystem>();

    public static async Task<FleetHost> StartAsync(
        SimulatedRig rig, string database, string name, Action<FleetOptions>? configure = null, Action<AkkaConfigurationBuilder>? own = null)
    {
        var builder = Host.CreateEmptyApplicationBuilder(null);
        builder.Services.AddAkka("fleet", akka =>
        {
            own?.Invoke(akka);
            akka.AddHocon(Hocon, HoconAddMode.Prepend).WithGaugeFleet(
                fleet =>
                {
                    (fleet.Database, fleet.Station, fleet.Port) = (database, name, 0);
                    configure?.Invoke(fleet);
                },
                rig.Configure);
        });
        var host = builder.Build();
        await host.StartAsync();
        return new FleetHost(host);
    }

    /// <summary>Waits until so many packs have a reading taken from now on.</summary>
    public async Task<IReadOnlyList<PackStatus>> FreshAsync(int count)
    {
        var since = DateTimeOffset.UtcNow;
        IReadOnlyList<PackStatus> packs = [];
        await Wait.UntilAsync(async () => (packs = await Station.GetPacksAsync()).Count(pack => !pack.Stale && pack.MeasuredAt > since) == count);
        return packs;
    }

    public async ValueTask DisposeAsync()
    {
        await host.StopAsync();
        host.Dispose();
    }
}
