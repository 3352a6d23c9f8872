using System.Runtime.ExceptionServices;
using Akka.Actor;
using Akka.Event;
using GaugeActors.Buses;
using GaugeActors.Charging;
using GaugeActors.Devices;
using GaugeActors.Stations;
using GaugeActors.Tenancies;
using GaugeActors.Time;

namespace GaugeActors.Bays;

/// <summary>
/// Owns one slot: finds who is in it, and reads the chip for that pack. Any failure restarts it; after a
/// back-off it starts from nothing, with a new driver that sets the chip up again.
/// </summary>
internal sealed partial class BayActor : ReceiveActor
{
    private readonly ILoggingAdapter _log = Context.GetLogger();
    private readonly StationContext _station;
    private readonly IActorRef _board;
    private readonly BayOptions _options;
    private readonly ActorTimers _timers;
    private readonly BusLink _link;
    private readonly BayChip _chip;
    private readonly BaySignals _signals;

    private BayStatus _status;
    private Occupant? _occupant;
    private IActorRef? _pack;
    private (BayRequest Request, IActorRef Pack)? _waiting;
    private bool _busy, _probeDue;
    private int _failuresInARow;
    private long _servedAt;

    public BayActor(StationContext station, string name, IActorRef bus, IActorRef board)
    {
        (_station, _board, _options) = (station, board, station.Options.Bays[name]);
        _status = new BayStatus { Name = name, Bus = _options.Bus, Chip = _options.Chip };
        _timers = new ActorTimers(station.Clock, Self);
        _link = new BusLink(bus, name, _options.Route, station.Clock);
        _chip = new BayChip(station.Options, name, _link, SensorLink, station.Pins) { Station = station.Name };
        (_signals, _tenant) = (station.Signals(name), station.Tenant(name, board));
        _tenant.Forget();
        _presence = _options.Pins.Present is { } pin ? new PresencePin(station.Pins, pin) : null;

        Receive<Probe>(_ => Poll());
        Receive<BayRequest>(Accept);
        Receive<PackStatus>(Hear);
        Receive<LeaseOver>(_ => _signals.Lapse());
        Receive<StopCharging>(_ => _signals.Stop());
        Receive<Grant>(grant => _signals.Grant(grant.Ticket));
        Receive<Debounce>(_ => SamplePresence());
        Receive<Tenancy>(tenancy => _probeDue |= _tenant.Hear(tenancy));
        Receive<Twin>(StandAside);
        Receive<Finished>(Finish);
        Receive<Terminated>(stopped => _pack = stopped.ActorRef.Equals(_pack) ? null : _pack);
        Receive<Restarted>(BackOff);
    }

    public static Props Props(StationContext station, string name, IActorRef bus, IActorRef board) =>
        Akka.Actor.Props.Create(() => new BayActor(station, name, bus, board)).WithDispatcher(StationContext.Dispatcher);

    protected override void PreStart() => Self.Tell(new Probe());

    protected override void PreRestart(Exception reason, object message)
    {
        var fault = reason is ActorKilledException ? "The actor was killed." : reason.Message;
        if (fault != _status.Fault)
            _log.Warning("Bay {0} is restarting: {1}", _status.Name, fault);
        Self.Tell(new Restarted(_failuresInARow + 1, _status.Restarts + 1, fault));
        PostStop();
    }

    protected override void PostRestart(Exception reason) => _busy = true;

    protected override void PostStop()
    {
        _link.Close();
        _timers.Dispose();
        try
        {
            _signals.Lapse();
        }
        catch (IOException error)
        {
            _log.Error("The charger of bay {0} could not be turned off: {1}", _status.Name, error.Message);
        }
    }

    protected override bool AroundReceive(Receive receive, object message)
    {
        var handled = base.AroundReceive(receive, message);
        if ((_status.Charger, _status.Ticket) != (_signals.Charger, _signals.Ticket))
            Report(_status);
        StartNextWork();
        return handled;
    }

    private void BackOff(Restarted restarted)
    {
        var supervision = _station.Options.Supervision;
        var backoff = supervision.MinBackoff.TotalSeconds * Math.Pow(2, restarted.FailuresInARow - 1);
        (_failuresInARow, _busy, _probeDue) = (Math.Max(_failuresInARow, restarted.FailuresInARow), false, false);
        Report(_status with { State = BayState.Faulted, Fault = restarted.Fault, Restarts = Math.Max(_status.Restarts, restarted.Restarts) });
        _timers.Start(new Probe(), TimeSpan.FromSeconds(Math.Min(backoff, supervision.MaxBackoff.TotalSeconds)));
    }

    private void Accept(BayRequest request)
    {
        if (request.PackId == _occupant?.PackId)
            _pack ??= Context.Watch(Sender);
        (_waiting, _servedAt) = ((request, Sender), _station.Clock.GetTimestamp());
    }

    private void StartNextWork()
    {
        if (_busy)
            return;

        if (_waiting is var (request, pack))
        {
            _waiting = null;
            if (request.PackId == _occupant?.PackId)
            {
                _hasWrittenMemory |= request.Work?.Variables is not null;
                _link.IsProbing = false;
                Start(_chip.ServeAsync(request), reading => Answer(pack, request, reading));
                return;
            }

            pack.Tell(new BayAnswer(request.Number, _station.Now));
        }

        if (_probeDue)
        {
            _probeDue = false;
            StartProbe();
        }
    }

    // The mailbox stays open while the bus works. The outcome comes back as a message, and a fault is thrown from there.
    private void Start<T>(Task<T> work, Action<T?> then)
        where T : class?
    {
        _busy = true;
        var self = Self;
        work.ContinueWith(
            done => self.Tell(new Finished(_link, done.Exception?.InnerException, () => then(done.IsCompletedSuccessfully ? done.Result : null))),
            CancellationToken.None,
            TaskContinuationOptions.ExecuteSynchronously,
            TaskScheduler.Default);
    }

    private void Finish(Finished finished)
    {
        if (finished.Link != _link)
            return;

        _busy = false;
        if (finished.Error is null or PackGoneException)
            finished.Then();
        else
            ExceptionDispatchInfo.Throw(finished.Error);
    }

    private void Answer(IActorRef pack, BayRequest request, Reading? reading)
    {
        pack.Tell(new BayAnswer(request.Number, _station.Now, reading, _signals.Charger is not (null or ChargerState.On)));
        _servedAt = _station.Clock.GetTimestamp();
        if (reading is null)
        {
            _probeDue = true;
            _signals.Lapse();
        }
        else if (request.Task != BayTask.ReadVoltage)
        {
            _failuresInARow = request.Task == BayTask.Read ? 0 : _failuresInARow;
            _signals.See(reading);
            _tenant.See(reading, _station.Now);
            Report(_status with { Warning = _chip.Trouble });
        }
    }

    // The charger runs on a lease, which only a fresh word from the pack renews.
    private void Hear(PackStatus pack)
    {
        if (pack.Id != _occupant?.PackId || _silentProbes > 0 || _presence?.Latest == false)
            return;
        _signals.Hear(pack);
        _timers.Start(new LeaseOver(), TimeSpan.FromTicks(Math.Max(0, (_station.Lease - _signals.SinceReading).Ticks)));
    }

    private BusLink SensorLink(I2cPlace place) =>
        new(_station.Buses[place.Bus], $"{_status.Name} sensor", place.Mux?.Route ?? default, _station.Clock);

    private void Report(BayStatus status)
    {
        status = status with { Charger = _signals.Charger, Ticket = _signals.Ticket };
        if (status != _status)
            _board.Tell(_status = status);
    }

    private sealed record LeaseOver;

    private sealed record Finished(BusLink Link, Exception? Error, Action Then) : INoSerializationVerificationNeeded;

    /// <summary>What a bay leaves for its next incarnation.</summary>
    private sealed record Restarted(int FailuresInARow, int Restarts, string Fault);
}
