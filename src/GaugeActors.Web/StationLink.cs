using Akka.Actor;
using Akka.Hosting;
using GaugeActors.Swaps;
using Microsoft.Extensions.DependencyInjection;

namespace GaugeActors.Web;

/// <summary>What the routes need of a station beyond <see cref="GaugeStation"/>: its settings, and changes with no queue between.</summary>
internal sealed class StationLink(IActorRef actor, StationInfo info)
{
    public GaugeActorsOptions Options => info.Options;

    public IReadOnlyList<BusStatus> Buses => info.ReadBuses();

    public IReadOnlyList<LockStatus> Locks => info.ReadLocks();

    public Stations.BackOfficeHealth? BackOffice => info.BackOffice;

    public Stations.UplinkState Uplink => info.Uplink;

    /// <summary>Waits until the host has started the station.</summary>
    public static async Task<StationLink> OpenAsync(IServiceProvider services, CancellationToken cancel)
    {
        var actor = await services.GetRequiredService<IReadOnlyActorRegistry>().GetAsync<GaugeStation>(cancel);
        return new StationLink(actor, await actor.Ask<StationInfo>(new GetStationInfo(), cancel));
    }

    /// <summary>Tells of everything as it is, then of each change, until cancelled. The listener runs on the station's actor, so must not block.</summary>
    public void Listen<T>(Action<T> listener, CancellationToken until)
    {
        var listen = new Listen<T>(listener, On: true);
        actor.Tell(listen);
        until.Register(() => actor.Tell(listen with { On = false }));
    }
}
