using Akka;
using Akka.Actor;
using GaugeActors.Bays;
using GaugeActors.Buses;
using GaugeActors.Packs;
using GaugeActors.Time;

namespace GaugeActors.Stations;

/// <summary>The top of the tree. It keeps the last word from every bay and pack, so that queries cost no bus time.</summary>
internal sealed class StationActor : ReceiveActor
{
    private readonly StationContext _station;
    private readonly Board _board;
    private readonly ActorTimers _timers;
    private readonly Dictionary<IActorRef, string> _buses = [];
    private readonly Dictionary<object, Action<PackUpdate>> _subscribers = [];
    private IActorRef _packs = ActorRefs.Nobody;
    private (IActorRef Asker, HashSet<string> Packs)? _poweringDown;

    public StationActor(StationContext station)
    {
        (_station, _board, _timers) = (station, new Board(station.Options), new ActorTimers(station.Clock, Self));

        Receive<BayStatus>(bay =>
        {
            foreach (var gone in _board.Post(bay))
                _packs.Tell(new PackLeft(gone, bay.Name));
            Publish(_board.MarkStale(bay));
        });
        Receive<PackUpdate>(update =>
        {
            _board.Post(update.Pack);
            Publish(update);
        });
        Receive<Sweep>(sweep =>
        {
            _board.MarkOverdueStale().ForEach(Publish);
            _timers.Start(sweep, station.Options.Timers.Update / 2);
        });

        Receive<GetPacks>(_ => Sender.Tell(new PacksAnswer(_board.Packs)));
        Receive<GetBays>(_ => Sender.Tell(new BaysAnswer(_board.Bays)));
        Receive<GetPack>(query => _board.Find(query.PackId) is not null, query => Sender.Tell(new PackAnswer(_board.Find(query.PackId))));
        Receive<PackPresent>(_ => _poweringDown is not null, _ => { });
        Receive<IPackMessage>(message => _packs.Forward(message));

        Receive<SubscribeToPacks>(request => Subscribe(Context.Watch(request.Subscriber), request.Subscriber.Tell));
        Receive<UnsubscribeFromPacks>(request => _subscribers.Remove(Context.Unwatch(request.Subscriber)));
        Receive<Listen>(request => request.On, request => Subscribe(request.Listener, request.Listener));
        Receive<Listen>(request => _subscribers.Remove(request.Listener));

        Receive<PowerDownStation>(_ => PowerDown());
        Receive<PoweredDown>(done => CountDown(done.PackId));
        Receive<Terminated>(stopped => Replace(stopped.ActorRef));
    }

    public static Props Props(StationContext station) =>
        Akka.Actor.Props.Create(() => new StationActor(station)).WithDispatcher(StationContext.Dispatcher);

    protected override void PreStart()
    {
        StartPacks();
        foreach (var bus in _station.Options.Buses.Keys)
            StartBus(bus);
        if (!_station.Options.Timers.UpdateOnRequest)
            Self.Tell(new Sweep());
    }

    protected override void PostStop()
    {
        _timers.Dispose();
        _station.Pins.Dispose();
    }

    protected override SupervisorStrategy SupervisorStrategy() => StationContext.AlwaysRestart;

    private void StartPacks() => _packs = Context.Watch(Context.ActorOf(PackDirectory.Props(_station), "packs"));

    private void StartBus(string name)
    {
        var bus = Context.Watch(Context.ActorOf(BusActor.Props(_station, name), StationContext.ActorName("bus", name)));
        (_buses[bus], _station.Buses[name]) = (name, bus);
    }

    private void Replace(IActorRef stopped)
    {
        if (_buses.Remove(stopped, out var bus))
            StartBus(bus);
        else if (stopped.Equals(_packs))
            StartPacks();
        else
            _subscribers.Remove(stopped);
    }

    private void Subscribe(object key, Action<PackUpdate> send)
    {
        _subscribers[key] = send;
        foreach (var pack in _board.Packs)
            send(new PackUpdate(pack, []));
    }

    private void Publish(PackUpdate? update)
    {
        if (update is null)
            return;
        foreach (var send in _subscribers.Values)
            send(update);
    }

    // A stale pack is not waited for: its bus may hang, and all that it counted is in the chip or the journal.
    private void PowerDown()
    {
        _poweringDown = (Sender, [.. _board.Packs.Where(pack => !pack.Stale).Select(pack => pack.Id)]);
        Context.ActorSelection("*/bay-*").Tell(new StopCharging());
        foreach (var pack in _board.Packs)
            _packs.Tell(new PowerDown(pack.Id));
        CountDown(null);
    }

    private void CountDown(string? packId)
    {
        if (_poweringDown is var (asker, packs) && (packId is null || packs.Remove(packId)) && packs.Count == 0)
            asker.Tell(Done.Instance);
    }

    private sealed record Sweep;
}
