using Akka.Actor;
using GaugeActors.Actors;
using GaugeActors.Bays;
using GaugeActors.Stations;
using GaugeActors.Time;

namespace GaugeActors.Cluster.Nodes;

/// <summary>A station whose packs' actors are in a shard region. It can be cut off from them, and hear that a pack is in another station.</summary>
internal sealed class FleetStationActor : StationActor
{
    private readonly FleetNode _node;
    private readonly ActorTimers _timers;
    private readonly TimeSpan _searchEvery;

    public FleetStationActor(StationSetup setup, FleetNode node)
        : base(setup) => (_node, _timers, _searchEvery) = (node, new ActorTimers(setup.Options.Clock, Self), setup.Options.Timers.Update / 2);

    protected override IEnumerable<PackStatus> PacksToAwait => _node.CutOff is null ? base.PacksToAwait : [];

    public static Props Props(StationSetup setup, FleetNode node) =>
        Akka.Actor.Props.Create(() => new FleetStationActor(setup, node)).WithDispatcher(ActorDefaults.Dispatcher);

    protected override void PreStart()
    {
        base.PreStart();
        Self.Tell(new Search());
    }

    protected override void PostStop()
    {
        _timers.Dispose();
        base.PostStop();
    }

    protected override bool AroundReceive(Receive receive, object message)
    {
        if (message is Search search)
        {
            AskAfterPacksInFaultedBays();
            _timers.Start(search, _searchEvery);
            return true;
        }

        var pack = (message as PackUpdate)?.Pack ?? (message as PackAnswer)?.Pack;
        var isElsewhere = pack?.Station is { } holder && holder != _node.Station;
        return base.AroundReceive(receive, isElsewhere ? AsAbsent(pack!) : message);
    }

    protected override IActorRef StartDirectory() => _node.Region;

    protected override void ForwardToPack(IPackMessage message)
    {
        switch (message, _node.CutOff)
        {
            // Its bay announces it again at each probe.
            case (PackPresent, not null): break;
            case (GetPack or IPackOrder, { } why): Sender.Tell(new Status.Failure(new IOException(why))); break;
            default: base.ForwardToPack(message); break;
        }
    }

    protected override StationHealth Health()
    {
        var own = base.Health();
        return new StationHealth(_node.CutOff is { } why ? [.. own.Faults, why] : own.Faults, [.. _node.Warnings, .. own.Warnings]);
    }

    private static PackUpdate AsAbsent(PackStatus pack) => new(pack with { Station = null, Bay = null, Stale = true, Alarms = [], Charging = ChargingDecision.Absent }, []);

    // Such a bay can't see its pack go, and the pack may have turned up in another station.
    private void AskAfterPacksInFaultedBays()
    {
        if (_node.CutOff is not null)
            return;
        foreach (var pack in Cache.Bays.Where(bay => bay.State == BayState.Faulted).Select(bay => Cache.InBay(bay.Name)).OfType<PackStatus>())
            _node.Region.Tell(new GetPack(pack.Id), Self);
    }

    private sealed record Search;
}
