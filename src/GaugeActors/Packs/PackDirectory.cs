using Akka.Actor;
using GaugeActors.Actors;
using GaugeActors.Bays;

namespace GaugeActors.Packs;

/// <summary>Routes each message to the one actor for its pack, starting it if need be.</summary>
internal sealed class PackDirectory : ReceiveActor
{
    private readonly PackSetup _setup;
    private readonly Dictionary<string, IActorRef> _actors = [];
    private readonly Dictionary<IActorRef, string> _ids = [];
    private readonly Dictionary<string, List<(IPackMessage Message, IActorRef Sender)>> _heldForSuccessor = [];

    public PackDirectory(PackSetup setup)
    {
        _setup = setup;
        Receive<IPackMessage>(message => Deliver(message, Sender));
        Receive<Passivate>(_ =>
        {
            if (_ids.TryGetValue(Sender, out var id) && _heldForSuccessor.TryAdd(id, []))
                Sender.Tell(new StopPack());
        });
        Receive<Terminated>(stopped =>
        {
            if (!_ids.Remove(stopped.ActorRef, out var id))
                return;
            _actors.Remove(id);
            if (_heldForSuccessor.Remove(id, out var held))
                held.ForEach(waiting => Deliver(waiting.Message, waiting.Sender));
        });
    }

    public static Props Props(PackSetup setup) =>
        Akka.Actor.Props.Create(() => new PackDirectory(setup)).WithDispatcher(ActorDefaults.Dispatcher);

    protected override SupervisorStrategy SupervisorStrategy() => new OneForOneStrategy(-1, -1, PackActor.OnFailure);

    private void Deliver(IPackMessage message, IActorRef sender)
    {
        var id = message.PackId;
        if (_heldForSuccessor.TryGetValue(id, out var held))
        {
            held.Add((message, sender));
            return;
        }

        if (!_actors.TryGetValue(id, out var actor))
        {
            actor = Context.Watch(Context.ActorOf(PackActor.Props(_setup, id), ActorDefaults.ActorName("pack", id)));
            (_actors[id], _ids[actor]) = (actor, id);
        }

        actor.Tell(message, sender);
    }
}
