using Akka;
using Akka.Actor;
using GaugeActors.Bays;
using GaugeActors.Buses;
using GaugeActors.Charging;
using GaugeActors.HandOut;
using GaugeActors.History;
using GaugeActors.Packs;
using GaugeActors.Storage;
using GaugeActors.Tenancies;
using GaugeActors.Time;

namespace GaugeActors.Stations;

/// <summary>The top of the tree. It keeps the last word from every bay and pack, so that queries cost no bus time.</summary>
internal sealed class StationActor : ReceiveActor
{
    // Requests for history or a hand-out that are being served at once.
    private const int MostRequests = 1000;

    private readonly StationContext _station;
    private readonly Board _board;
    private readonly ActorTimers _timers;
    private readonly Heartbeat _heartbeat;
    private readonly PowerBudget? _budget;
    private readonly Subscribers<PackUpdate> _ofPacks;
    private readonly Subscribers<BayStatus> _ofBays;
    private readonly Dictionary<IActorRef, string> _buses = [];
    private readonly Dictionary<string, IActorRef> _bays = [];
    private IActorRef _packs = ActorRefs.Nobody;
    private IActorRef? _book, _departures;
    private int _requests;
    private (IActorRef Asker, HashSet<string> Packs)? _poweringDown;

    public StationActor(StationContext station)
    {
        (_station, _board, _timers, _heartbeat) = (station, new Board(station.Options), new ActorTimers(station.Clock, Self), new Heartbeat(station));
        (_ofPacks, _ofBays) = station.Subscribers;
        _budget = station.Options.Charging.BudgetW is { } watts ? new PowerBudget(station.Options, watts) : null;

        Receive<PackUpdate>(update =>
        {
            update = update.Pack.Station is null || update.Pack.Station == station.Name
                ? _board.Vouch(update)
                : new PackUpdate(update.Pack with { Station = null, Bay = null, Stale = true }, []);
            _board.Post(update.Pack);
            _ofPacks.Publish(update);
            if (update.Pack.Bay is null)
                Departures.Tell(new Departure { PackId = update.Pack.Id, UtcTicks = station.Clock.GetUtcNow().UtcTicks });
        });
        Receive<BayStatus>(Post);
        Receive<Sweep>(sweep =>
        {
            _board.MarkOverdueStale().ForEach(_ofPacks.Publish);
            _board.Departed().ForEach(pack => _packs.Tell(new PackLeft(pack.Id, new Place(station.Name, pack.Bay!))));
            _ = Departures;
            _timers.Start(sweep, station.Options.Timers.Update / 2);
        });
        Receive<Beat>(_ => _poweringDown is null, beat =>
        {
            _heartbeat.Beat();
            _timers.Start(beat, station.Options.Charging.HeartbeatInterval);
        });

        ReceiveQueries();
        ReceiveTenancies();
        Receive<PackPresent>(_ => _poweringDown is not null || CutOff is not null, _ => { });
        Receive<IPackOrder>(order => Refusal.OfId(order.PackId) is not null, order => Sender.Tell(Refusal.OfId(order.PackId)));
        Receive<IPackMessage>(message => message is GetPack or IPackOrder && CutOff is not null, _ => Sender.Tell(new Status.Failure(new IOException(CutOff))));
        Receive<IPackMessage>(message => _packs.Forward(message));

        Receive<SubscribeToPacks>(request => _ofPacks.Add(Context.Watch(request.Subscriber), request.Subscriber.Tell, Current));
        Receive<UnsubscribeFromPacks>(request => _ofPacks.Remove(Context.Unwatch(request.Subscriber)));
        Receive<Listen<PackUpdate>>(request => _ofPacks.Take(request, Current));
        Receive<Listen<BayStatus>>(request => _ofBays.Take(request, _board.Bays));

        Receive<PowerDownStation>(_ => PowerDown());
        Receive<PoweredDown>(done => CountDown(done.PackId));
        Receive<Served>(_ => _requests--);
        Receive<Terminated>(stopped => Replace(stopped.ActorRef));
    }

    private string? CutOff => _station.Fleet?.CutOff;

    private IEnumerable<PackUpdate> Current => _board.Packs.Select(pack => new PackUpdate(pack, []));

    // These two are started when they are first needed, and again after a failure of the journal has stopped them.
    private IActorRef Departures => _departures ??= Context.Watch(Context.ActorOf(Storage.Departures.Props(_station)));

    private IActorRef Book => _book ??= Context.Watch(Context.ActorOf(TenancyBook.Props(_station)));

    public static Props Props(StationContext station) =>
        Akka.Actor.Props.Create(() => new StationActor(station)).WithDispatcher(StationContext.Dispatcher);

    protected override void PreStart()
    {
        StartPacks();
        foreach (var bus in _station.Options.Buses.Keys)
            StartBus(bus);
        if (!_station.Options.Timers.UpdateOnRequest)
            Self.Tell(new Sweep());
        if (_station.Options.Charging.Heartbeat is not null)
            Self.Tell(new Beat());
    }

    protected override void PostStop()
    {
        _timers.Dispose();
        _station.Pins.Dispose();
    }

    protected override SupervisorStrategy SupervisorStrategy() => StationContext.AlwaysRestart;

    private void ReceiveQueries()
    {
        Receive<GetPacks>(_ => Sender.Tell(new PacksAnswer(_board.Packs)));
        Receive<GetBays>(_ => Sender.Tell(new BaysAnswer(_board.Bays)));
        Receive<GetContext>(_ => Sender.Tell(_station));
        Receive<GetBuses>(_ => Sender.Tell(new BusesAnswer(_station.BusStatuses)));
        Receive<GetHealth>(_ => Sender.Tell(StationHealth.Of(_station, _board, _heartbeat.Trouble)));
        Receive<GetPack>(query => Refusal.OfId(query.PackId) is not null, _ => Sender.Tell(new PackAnswer(null)));
        Receive<GetPack>(query => _board.Find(query.PackId) is not null, query => Sender.Tell(new PackAnswer(_board.Find(query.PackId))));
        Receive<GetHistory>(query => Serve(HistoryReader.Check(query), asker => Akka.Actor.Props.Create(() => new HistoryReader(_station, query, asker))));
        Receive<RankPacks>(query => HandOut(query.LoadA, null));
        Receive<ReservePack>(request => HandOut(request.LoadA, request with { Duration = request.Duration ?? _station.Options.HandOut.Reservation }));
    }

    private void ReceiveTenancies()
    {
        Receive<Enter>(enter =>
        {
            _bays[enter.Bay] = Sender;
            Book.Tell(enter);
        });
        Receive<Vacate>(vacate =>
        {
            _bays[vacate.Bay] = Sender;
            Book.Tell(vacate);
        });
        Receive<Begin>(begin => Book.Tell(begin));
        Receive<Tenancy>(tenancy => _bays.GetValueOrDefault(tenancy.Bay)?.Tell(tenancy));
        Receive<NamePack>(request =>
        {
            if (_board.CheckName(request) is { } refusal)
                Sender.Tell(refusal);
            else
                Book.Forward(request);
        });
    }

    private void Post(BayStatus bay)
    {
        _bays[bay.Name] = Sender;
        foreach (var gone in _board.Post(bay))
            _packs.Tell(new PackLeft(gone, new Place(_station.Name, bay.Name)));
        _ofBays.Publish(bay);
        _ofPacks.Publish(_board.MarkStale(bay));
        foreach (var grant in _budget?.Post(bay, name => _board.InBay(name)?.SocPercent) ?? [])
            _bays[grant.Bay].Tell(grant);
    }

    private void HandOut(double loadA, ReservePack? request)
    {
        string[] ready = [.. _board.Packs.Where(pack => pack.IsReady && (request?.PackId ?? pack.Id) == pack.Id).Select(pack => pack.Id)];
        Serve(HandOutActor.Check(loadA, request), asker => Akka.Actor.Props.Create(() => new HandOutActor(_station, _packs, asker, ready, loadA, request)));
    }

    /// <summary>Has a short-lived child answer the sender.</summary>
    private void Serve(Refusal? refusal, Func<IActorRef, Props> child)
    {
        if ((refusal ?? (_requests < MostRequests ? null : Refusal.Conflict($"The station is serving its limit of {MostRequests} requests."))) is { } why)
        {
            Sender.Tell(why);
            return;
        }

        _requests++;
        Context.WatchWith(Context.ActorOf(child(Sender).WithDispatcher(StationContext.Dispatcher)), new Served());
    }

    private void StartPacks() => _packs = _station.Fleet?.Region ?? Context.Watch(Context.ActorOf(PackDirectory.Props(_station), "packs"));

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
        else if (stopped.Equals(_book))
            _book = null;
        else if (stopped.Equals(_departures))
            _departures = null;
        else
            _ofPacks.Remove(stopped);
    }

    // A stale pack is not waited for: its bus may hang, and all that it counted is in the chip or the journal.
    private void PowerDown()
    {
        _poweringDown = (Sender, [.. _board.Packs.Where(pack => !pack.Stale && CutOff is null).Select(pack => pack.Id)]);
        foreach (var bay in _bays.Values)
            bay.Tell(new StopCharging());
        foreach (var pack in _board.Packs)
            _packs.Tell(new PowerDown(pack.Id, _station.Name));
        CountDown(null);
    }

    private void CountDown(string? packId)
    {
        if (_poweringDown is var (asker, packs) && (packId is null || packs.Remove(packId)) && packs.Count == 0)
            asker.Tell(Done.Instance);
    }

    private sealed record Sweep;

    private sealed record Beat;

    private sealed record Served;
}
