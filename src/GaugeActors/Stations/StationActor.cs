using Akka;
using Akka.Actor;
using GaugeActors.Actors;
using GaugeActors.Bays;
using GaugeActors.Charging;
using GaugeActors.Events;
using GaugeActors.HandOut;
using GaugeActors.History;
using GaugeActors.Packs;
using GaugeActors.Stays;
using GaugeActors.Storage;
using GaugeActors.Swaps;
using GaugeActors.Time;

namespace GaugeActors.Stations;

/// <summary>
/// The top of the actor tree. It routes messages to packs, and caches the latest status of each bay and pack, so that
/// queries cost no bus time. It is <see cref="Running"/> until the host stops, and then <see cref="PoweringDown"/>.
/// </summary>
internal class StationActor : ReceiveActor
{
    // Requests for history or a hand-out that are being served at once.
    private const int MostRequests = 1000;

    private readonly StationSetup _setup;
    private readonly GaugeActorsOptions _options;
    private readonly StatusCache _cache;
    private readonly ActorTimers _timers;
    private readonly Heartbeat _heartbeat;
    private readonly Dictionary<IActorRef, string> _buses = [];
    private readonly Dictionary<string, IActorRef> _bays = [];
    private IActorRef _packs = ActorRefs.Nobody;
    private IActorRef? _stays, _absentPacks, _swaps;
    private SwapStatus? _latestSwap;
    private int _requests;

    public StationActor(StationSetup setup)
    {
        (_setup, _options, _heartbeat) = (setup, setup.Options, setup.CreateHeartbeat());
        (_cache, _timers) = (new StatusCache(_options.Bays, _options.Timers, _options.Clock), new ActorTimers(_options.Clock, Self));
        Running();
    }

    protected StatusCache Cache => _cache;

    /// <summary>The packs whose last reading a power-down waits for. A stale one's bus may hang, and all that it counted is in the chip or the journal.</summary>
    protected virtual IEnumerable<PackStatus> PacksToAwait => _cache.Packs.Where(pack => !pack.Stale);

    private string? Name => _setup.Name;

    private IEnumerable<PackUpdate> Current => _cache.Packs.Select(pack => new PackUpdate(pack, []));

    // These are started when they are first needed, and again after a failure of the journal has stopped them.
    private IActorRef AbsentPacks => _absentPacks ??= Context.Watch(Context.ActorOf(AbsentPackRegistry.Props(_setup.Journal, Name, _options.Clock)));

    private IActorRef Stays => _stays ??= Context.Watch(Context.ActorOf(StayRegistry.Props(_setup.Journal, Name)));

    private IActorRef Swaps => _swaps ??= Context.Watch(Context.ActorOf(SwapActor.Props(_setup.Swaps), "swaps"));

    public static Props Props(StationSetup setup) =>
        Akka.Actor.Props.Create(() => new StationActor(setup)).WithDispatcher(ActorDefaults.Dispatcher);

    protected override void PreStart()
    {
        StartPacks();
        foreach (var bus in _options.Buses.Keys)
            StartBus(bus);
        if (_setup is { SqliteFile: { } file, Journal.Thins: true })
            Context.ActorOf(ThinnedRowDeleter.Props(file, _setup.Journal.Health, _options.Clock));
        if (!_options.Timers.UpdateOnRequest)
            Self.Tell(new StaleCheck());
        if (_options.Charging.Heartbeat is not null)
            Self.Tell(new Beat());
    }

    protected override void PostStop()
    {
        _timers.Dispose();
        _setup.Swaps.Locks.ShutDown();
        _setup.Gpio.Dispose();
    }

    protected override SupervisorStrategy SupervisorStrategy() => ActorDefaults.AlwaysRestart;

    /// <summary>Starts the actor that takes each message to its pack's actor.</summary>
    protected virtual IActorRef StartDirectory() => Context.Watch(Context.ActorOf(PackDirectory.Props(_setup.Packs), "packs"));

    protected virtual void ForwardToPack(IPackMessage message) => _packs.Forward(message);

    private void Running()
    {
        Receive<Beat>(beat =>
        {
            _heartbeat.Beat();
            _timers.Start(beat, _options.Charging.HeartbeatInterval);
        });
        InAnyState();
    }

    /// <summary>The heartbeat has stopped, and no new pack is taken in.</summary>
    private void PoweringDown(IActorRef asker, HashSet<string> packs, HashSet<string> chargers)
    {
        void CountDown(bool wasAwaited)
        {
            if (wasAwaited && packs.Count + chargers.Count == 0)
                asker.Tell(Done.Instance);
        }

        Receive<PoweredDown>(done => CountDown(packs.Remove(done.PackId)));
        Receive<PowerDemand>(demand => CountDown(demand.IsStopped && chargers.Remove(demand.Bay)));
        Receive<PackPresent>(_ => { });
        Receive<RequestSwap>(_ => Sender.Tell(Refusal.Conflict($"The station is stopping.")));
        Receive<Look>(_ => { });
        InAnyState();
    }

    private void InAnyState()
    {
        Receive<PackUpdate>(OnPackUpdate);
        Receive<BayStatus>(OnBayStatus);
        Receive<BayCharging>(charging => _setup.PackSubscribers.Publish(_cache.Update(charging)));
        Receive<PowerDemand>(OnPowerDemand);
        Receive<SetPowerBudget>(SetBudget);
        Receive<GetPowerBudget>(_ => Sender.Tell(_setup.Budget.Status));
        Receive<StaleCheck>(CheckForStalePacks);
        Receive<PackAnswer>(_ => { });
        ReceiveQueries();
        ReceiveStays();
        ReceiveSwaps();

        Receive<IPackOrder>(order => Refusal.OfId(order.PackId) is not null, order => Sender.Tell(Refusal.OfId(order.PackId)));
        Receive<IPackMessage>(ForwardToPack);

        Receive<SubscribeToPacks>(request => _setup.PackSubscribers.Add(Context.Watch(request.Subscriber), request.Subscriber.Tell, Current));
        Receive<UnsubscribeFromPacks>(request => _setup.PackSubscribers.Remove(Context.Unwatch(request.Subscriber)));
        Receive<Listen<PackUpdate>>(request => _setup.PackSubscribers.OnListen(request, Current));
        Receive<Listen<BayStatus>>(request => _setup.BaySubscribers.OnListen(request, _cache.Bays));

        Receive<PowerDownStation>(_ => PowerDown(Sender));
        Receive<Served>(_ => _requests--);
        Receive<Terminated>(stopped => Replace(stopped.ActorRef));
    }

    private void ReceiveQueries()
    {
        Receive<GetPacks>(_ => Sender.Tell(new PacksAnswer(_cache.Packs)));
        Receive<GetBays>(_ => Sender.Tell(new BaysAnswer(_cache.Bays)));
        Receive<GetStationInfo>(_ => Sender.Tell(new StationInfo(_options, _setup.ReadBuses, _setup.Swaps.Locks.Read) { BackOffice = _setup.BackOffice, Uplink = _setup.Uplink }));
        Receive<GetBuses>(_ => Sender.Tell(new BusesAnswer(_setup.ReadBuses())));
        Receive<GetHealth>(_ => Sender.Tell(Health()));
        Receive<GetPack>(query => Refusal.OfId(query.PackId) is not null, _ => Sender.Tell(new PackAnswer(null)));
        Receive<GetPack>(query => _cache.Find(query.PackId) is not null, query => Sender.Tell(new PackAnswer(_cache.Find(query.PackId))));
        Receive<GetHistory>(query => Serve(HistoryReader.Check(query), asker => Akka.Actor.Props.Create(() => new HistoryReader(_setup.Journal, query, asker))));
        Receive<IJournalRequest>(request => Serve(null, asker => Akka.Actor.Props.Create(() => new JournalRequestActor(_setup.Journal, request, asker))));
        Receive<GetUplinkSetup>(_ => Sender.Tell(new UplinkSetup(_options, _setup.Packs, _setup.Uplink)));
        Receive<RankPacks>(query => HandOut(query.LoadA, null));
        Receive<ReservePack>(request => HandOut(request.LoadA, request with { Duration = request.Duration ?? _options.HandOut.Reservation }));
    }

    private void ReceiveStays()
    {
        Receive<OpenStay>(open =>
        {
            _bays[open.Bay] = Sender;
            Stays.Tell(open);
        });
        Receive<EndStay>(end =>
        {
            _bays[end.Bay] = Sender;
            Stays.Tell(end);
        });
        Receive<FirstReading>(first => Stays.Tell(first));
        Receive<Stay>(stay => _bays.GetValueOrDefault(stay.Bay)?.Tell(stay));
        Receive<NamePack>(request =>
        {
            if (_cache.CheckName(request) is { } refusal)
                Sender.Tell(refusal);
            else
                Stays.Forward(request);
        });
    }

    private void ReceiveSwaps()
    {
        Receive<RequestSwap>(request => Swaps.Forward(LookNow(request)));
        Receive<ISwapRequest>(request => Swaps.Forward(request));
        Receive<Look>(_ => Swaps.Tell(LookNow()));
        Receive<SwapStatus>(swap => _setup.SwapSubscribers.Publish(_latestSwap = swap));
        Receive<Listen<SwapStatus>>(request => _setup.SwapSubscribers.OnListen(request, _latestSwap is null ? [] : [_latestSwap]));
    }

    private Looked LookNow(RequestSwap? request = null) => new(_cache.Bays, _cache.Packs, _setup.Swaps.Clock.Now, request);

    private void OnPackUpdate(PackUpdate update)
    {
        update = _cache.WithBayStatus(update);
        _cache.Update(update.Pack);
        _setup.PackSubscribers.Publish(update);
        if (update.Pack.Bay is null)
            AbsentPacks.Tell(new AbsentPack { PackId = update.Pack.Id, UtcTicks = _options.Clock.GetUtcNow().UtcTicks });
    }

    private void CheckForStalePacks(StaleCheck check)
    {
        _cache.MarkOverdueStale().ForEach(_setup.PackSubscribers.Publish);
        _cache.Departed().ForEach(pack => _packs.Tell(new PackLeft(pack.Id, new Place(Name, pack.Bay!))));
        _ = (AbsentPacks, Swaps);

        // Between swaps there is nothing for the swap actor to do, unless one has left a reservation behind.
        if (_latestSwap is { EndedAt: null } || _cache.HasReservationForSwap)
            Swaps.Tell(LookNow());
        _timers.Start(check, _options.Timers.Update / 2);
    }

    protected virtual StationHealth Health() => new(
        [
            .. _setup.ReadBuses().Where(bus => bus.Fault is not null).Select(bus => $"Bus {bus.Name}: {bus.Fault}")
                .Prepend(_setup.Journal.Health.Fault).Append(_heartbeat.Fault).Append(_setup.Swaps.Locks.Fault).OfType<string>(),
        ],
        [
            .. _setup.Journal.Health.Damage,
            .. _setup.BackOffice?.Warnings ?? [],
            .. _cache.Bays.Where(bay => (bay.Fault ?? bay.Warning) is not null).Select(bay => $"Bay {bay.Name}: {bay.Fault ?? bay.Warning}"),
            .. _cache.Packs.Where(pack => pack.Stale).Select(pack => $"The pack in bay {pack.Bay} is stale."),
            .. _setup.Uplink.Warnings,
        ]);

    private void OnBayStatus(BayStatus bay)
    {
        _bays[bay.Name] = Sender;
        foreach (var gone in _cache.Update(bay))
            _packs.Tell(new PackLeft(gone, new Place(Name, bay.Name)));
        _setup.BaySubscribers.Publish(bay);
        _setup.PackSubscribers.Publish(_cache.MarkStale(bay));
    }

    private void OnPowerDemand(PowerDemand demand)
    {
        _bays[demand.Bay] = Sender;
        Send(_setup.Budget.Update(demand));
    }

    private void SetBudget(SetPowerBudget request)
    {
        var refusal = _setup.Budget.Check(request.BudgetW);
        if (refusal is null)
            Send(_setup.Budget.Set(request.BudgetW));
        Sender.Tell(refusal ?? (object)_setup.Budget.Status);
    }

    private void Send(List<PowerGrant> grants) => grants.ForEach(grant => _bays.GetValueOrDefault(grant.Bay)?.Tell(grant));

    private void HandOut(double loadA, ReservePack? request)
    {
        string[] ready = [.. _cache.Packs.Where(pack => pack.IsReady && (request?.PackId ?? pack.Id) == pack.Id).Select(pack => pack.Id)];
        Serve(HandOutActor.Check(loadA, request), asker => Akka.Actor.Props.Create(() => new HandOutActor(_options.Clock, _packs, asker, ready, loadA, request)));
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
        Context.WatchWith(Context.ActorOf(child(Sender).WithDispatcher(ActorDefaults.Dispatcher)), new Served());
    }

    private void StartPacks() => _packs = StartDirectory();

    private void StartBus(string name)
    {
        var bus = Context.Watch(Context.ActorOf(_setup.BusProps(name, Self), ActorDefaults.ActorName("bus", name)));
        (_buses[bus], _setup.Buses[name]) = (name, bus);
    }

    private void Replace(IActorRef stopped)
    {
        if (_buses.Remove(stopped, out var bus))
            StartBus(bus);
        else if (stopped.Equals(_packs))
            StartPacks();
        else if (stopped.Equals(_stays))
            _stays = null;
        else if (stopped.Equals(_swaps))
            ForgetSwaps();
        else if (stopped.Equals(_absentPacks))
            _absentPacks = null;
        else
            _setup.PackSubscribers.Remove(stopped);
    }

    // A customer may be standing at the station, so a running swap does not wait for the next check to be started again.
    private void ForgetSwaps()
    {
        _swaps = null;
        if (_latestSwap is { EndedAt: null })
            _timers.Start(new Look(), _options.Timers.Presence);
    }

    private void PowerDown(IActorRef asker)
    {
        HashSet<string> packs = [.. PacksToAwait.Select(pack => pack.Id)];
        HashSet<string> chargers = [.. _bays.Keys.Where(bay => _options.Bays[bay].Charger is not null)];
        _setup.Swaps.Locks.ShutDown();
        Become(() => PoweringDown(asker, packs, chargers));
        foreach (var bay in _bays.Values)
            bay.Tell(new StopCharging());
        foreach (var pack in _cache.Packs)
            _packs.Tell(new PowerDown(pack.Id, Name));
        if (packs.Count + chargers.Count == 0)
            asker.Tell(Done.Instance);
    }

    private sealed record StaleCheck;

    private sealed record Beat;

    private sealed record Served;
}
