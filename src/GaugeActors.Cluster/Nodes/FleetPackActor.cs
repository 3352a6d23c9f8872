using Akka.Actor;
using GaugeActors.Actors;
using GaugeActors.Bays;
using GaugeActors.Packs;

namespace GaugeActors.Cluster.Nodes;

/// <summary>A pack's actor on any node of a fleet. It outlives the station that holds the pack, and hears from those that held it before.</summary>
internal sealed class FleetPackActor(PackSetup setup, string id) : PackActor(setup, id)
{
    public static new Props Props(PackSetup setup, string id) =>
        Akka.Actor.Props.Create(() => new FleetPackActor(setup, id)).WithDispatcher(ActorDefaults.Dispatcher);

    protected override void Idle(object message)
    {
        var present = Present!;
        switch (message)
        {
            case PackLeft left when left.Place.Station != present.Place.Station: Reply(new PackUpdate(Status(), [])); break;
            case PowerDown order when order.Station != present.Place.Station: Reply(new PoweredDown(order.PackId)); break;
            case PackChecked when Sender.Equals(present.BayActor): Sender.Tell(new CheckHeard()); base.Idle(message); break;

            // The pack may still be in its bay, so nothing is stored.
            case Terminated stopped when stopped.ActorRef.Equals(present.StationActor): LeaveBay(); EndTask(); break;
            default: base.Idle(message); break;
        }
    }

    // A fleet's bay announces its pack again by itself, when that pack's actor falls silent.
    protected override void OnMovedFrom(PackPresent before)
    {
    }

    protected override void Insert(PackPresent present)
    {
        var before = Present;
        base.Insert(present);
        Context.Watch(present.StationActor);
        if (before is not null && before.Place.Station != present.Place.Station)
            before.StationActor.Tell(new PackUpdate(Status(), []));
    }
}
