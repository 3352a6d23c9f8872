using System.Runtime.ExceptionServices;
using Akka.Actor;
using Akka.Event;
using GaugeActors.Actors;
using GaugeActors.Buses;
using GaugeActors.Devices;
using GaugeActors.Events;
using GaugeActors.Time;

namespace GaugeActors.Bays;

/// <summary>
/// Owns one slot: it detects the pack, reads the chip for it, and sets the output pins. Its behaviours are <see cref="Idle"/>,
/// <see cref="Probing"/> and <see cref="Reading"/>. Any failure restarts it, with a new driver, in <see cref="Restarting"/>.
/// </summary>
internal sealed class BayActor : UntypedActor
{
    private readonly ILoggingAdapter _log = Context.GetLogger();
    private readonly BaySetup _setup;
    private readonly IActorRef _station;
    private readonly ActorTimers _timers;
    private readonly BusLink _link;
    private readonly BayChip _chip;
    private readonly BayOutputs _outputs;
    private readonly PackDetector _detector;

    private BayStatus _status;
    private (BayRequest Request, IActorRef Pack)? _nextRequest;
    private int _failuresInARow;
    private long _servedAt;

    public BayActor(BaySetup setup, IActorRef bus, IActorRef station)
    {
        (_setup, _station, _outputs) = (setup, station, setup.Outputs);
        _status = new BayStatus { Name = setup.Place.Bay, Bus = setup.Options.Bus, Chip = setup.Options.Chip };
        _timers = new ActorTimers(Time, Self);
        _link = new BusLink(bus, _status.Name, setup.Options.Route, Time);
        _chip = setup.CreateChip(_link);
        _detector = new PackDetector(setup, _chip, OnDetected);
        setup.Stay.Forget();
    }

    private TimeProvider Time => _setup.Clock.Time;

    private TimerOptions Timers => _setup.Rules.Timers;

    public static Props Props(BaySetup setup, IActorRef bus, IActorRef station) =>
        Akka.Actor.Props.Create(() => new BayActor(setup, bus, station)).WithDispatcher(ActorDefaults.Dispatcher);

    protected override void OnReceive(object message) => Idle(message);

    protected override void PreStart() => Self.Tell(new ProbeTick());

    protected override void PreRestart(Exception reason, object message)
    {
        var fault = reason is ActorKilledException ? "The actor was killed." : reason.Message;
        if (fault != _status.Fault)
            _log.Warning("Bay {0} is restarting: {1}", _status.Name, fault);
        Self.Tell(new Restarted(_failuresInARow + 1, _status.Restarts + 1, fault));
        PostStop();
    }

    protected override void PostRestart(Exception reason) => Become(Restarting);

    protected override void PostStop()
    {
        _link.Close();
        _timers.Dispose();
        try
        {
            _outputs.EndLease();
        }
        catch (IOException error)
        {
            _log.Error("The charger of bay {0} could not be turned off: {1}", _status.Name, error.Message);
        }
    }

    /// <summary>The chip is free, so whatever a message makes due starts at once.</summary>
    private void Idle(object message)
    {
        if (message is ProbeTick && Time.GetElapsedTime(_servedAt) > _setup.AnnounceAgainAfter)
            _detector.PackActor = null;
        InAnyState(message);
        StartDueWork();
    }

    private void Probing(object message)
    {
        if (!IsFinished(message, out DetectedPack? found))
        {
            InAnyState(message);
            return;
        }

        _timers.Start(new ProbeTick(), Timers.Presence);
        _detector.OnProbed(found);
        BecomeIdle();
    }

    private UntypedReceive Reading(BayRequest request, IActorRef pack) => message =>
    {
        if (!IsFinished(message, out Reading? reading))
        {
            InAnyState(message);
            return;
        }

        Answer(pack, request, reading);
        BecomeIdle();
    };

    /// <summary>Starts no work until the message from before the restart has said how long to back off.</summary>
    private void Restarting(object message)
    {
        InAnyState(message);
        if (message is Restarted)
            BecomeIdle();
    }

    private void InAnyState(object message)
    {
        switch (message)
        {
            case ProbeTick: OnProbeTick(); break;
            case PinTick: SamplePin(); break;
            case BayRequest request: Queue(request); break;
            case PackCondition pack: RenewLease(pack); break;
            case LeaseOver: _outputs.EndLease(); break;
            case StopCharging: _outputs.Stop(); break;
            case PowerGrant grant: _outputs.Grant(grant.Request); break;
            case Stay stay: _detector.IsProbeDue |= _setup.Stay.OnStay(stay); break;
            case Twin twin: _detector.OnDuplicateId(twin.PackId); break;
            case Terminated stopped when stopped.ActorRef.Equals(_detector.PackActor): _detector.PackActor = null; break;
            case Restarted restarted: BackOff(restarted); break;
        }

        Report(_status);
    }

    private void BecomeIdle()
    {
        Report(_status);
        Become(Idle);
        StartDueWork();
    }

    private void StartDueWork()
    {
        if (_nextRequest is var (request, pack))
        {
            _nextRequest = null;
            if (request.PackId == _detector.Pack?.PackId)
            {
                if (request.Work?.Variables is not null)
                    _detector.NoteMemoryWrite();
                _link.IsProbing = false;
                Await(_chip.ServeAsync(request), Reading(request, pack));
                return;
            }

            pack.Tell(new BayAnswer(request.Number, _setup.Clock.Now));
        }

        if (!_detector.IsProbeDue)
            return;
        (_detector.IsProbeDue, _link.IsProbing) = (false, true);
        _timers.Start(new ProbeTick(), Timers.Presence);
        if (_detector.StartProbe() is { } probe)
            Await(probe, Probing);
    }

    // The mailbox stays open while the bus works, and the outcome comes back as a message.
    private void Await<T>(Task<T> work, UntypedReceive behaviour)
    {
        var self = Self;
        Become(behaviour);
        work.ContinueWith(
            done => self.Tell(new Finished(_link, done.IsCompletedSuccessfully ? done.Result : null, done.Exception?.InnerException)),
            CancellationToken.None,
            TaskContinuationOptions.ExecuteSynchronously,
            TaskScheduler.Default);
    }

    // The result is null if the pack has gone. Any other failure is thrown here, which restarts the bay.
    private bool IsFinished<T>(object message, out T? result)
        where T : class
    {
        var finished = message is Finished ours && ours.Link == _link ? ours : null;
        if (finished?.Error is not (null or PackGoneException))
            ExceptionDispatchInfo.Throw(finished.Error);
        result = finished?.Result as T;
        return finished is not null;
    }

    private void OnProbeTick()
    {
        _detector.IsProbeDue = true;
        _setup.Stay.ResendEnd();
        if (_detector.HasUnsampledPin)
            SamplePin();
        if (_outputs.PollAdapter() && _detector.Pack is { } pack)
            _detector.PackActor?.Tell(new UpdateNow(pack.PackId));
    }

    private void SamplePin()
    {
        _timers.Start(new PinTick(), Timers.Debounce);
        _detector.SamplePin();
    }

    private void OnDetected()
    {
        var pack = _detector.Pack;

        // A pack's last reading must reach it before the news that it has left.
        if (_status.PackId is not null && pack?.PackId != _status.PackId)
            _setup.Batch.Flush();
        _failuresInARow = pack is null ? 0 : _failuresInARow;
        Report(_status with
        {
            State = pack is null ? BayState.Empty : BayState.Occupied,
            PackId = pack?.PackId,
            TakesName = pack?.IsAnonymous ?? false,
            Fault = null,
            Warning = _detector.Warning,
        });
        if (_detector.Announcement(Self, _station) is { } present)
            _station.Tell(present);
    }

    private void Queue(BayRequest request)
    {
        if (request.PackId == _detector.Pack?.PackId)
            _detector.PackActor ??= Context.Watch(Sender);
        (_nextRequest, _servedAt) = ((request, Sender), Time.GetTimestamp());
    }

    private void Answer(IActorRef pack, BayRequest request, Reading? reading)
    {
        var answer = new BayAnswer(request.Number, _setup.Clock.Now, reading, _outputs.Charger is not (null or ChargerState.On));
        if (request.IsRoutine && reading is not null)
            _setup.Batch.Send(pack, answer);
        else
            pack.Tell(answer);

        _servedAt = Time.GetTimestamp();
        if (reading is null)
        {
            _detector.IsProbeDue = true;
            _outputs.EndLease();
        }
        else if (request.Task != BayTask.ReadVoltage)
        {
            _failuresInARow = request.Task == BayTask.Read ? 0 : _failuresInARow;
            _outputs.OnReading(reading);
            _setup.Stay.OnReading(reading, answer.At);
            if (_status.Warning != _chip.SensorFault)
                Report(_status with { Warning = _chip.SensorFault });
        }
    }

    // The charger runs on a lease, which only a newly gauged reading renews.
    private void RenewLease(PackCondition pack)
    {
        if (pack.Id != _detector.Pack?.PackId || _detector.MayHaveLeft)
            return;
        _outputs.OnGauged(pack);
        _timers.Start(new LeaseOver(), TimeSpan.FromTicks(Math.Max(0, (Timers.Lease - _outputs.SinceReading).Ticks)));
    }

    private void BackOff(Restarted restarted)
    {
        var backoff = _setup.Supervision.MinBackoff.TotalSeconds * Math.Pow(2, restarted.FailuresInARow - 1);
        (_failuresInARow, _detector.IsProbeDue) = (Math.Max(_failuresInARow, restarted.FailuresInARow), false);
        Report(_status with { State = BayState.Faulted, Fault = restarted.Fault, Restarts = Math.Max(_status.Restarts, restarted.Restarts) });
        _timers.Start(new ProbeTick(), TimeSpan.FromSeconds(Math.Min(backoff, _setup.Supervision.MaxBackoff.TotalSeconds)));
    }

    // Tells the station, if the status or the charger's state has changed.
    private void Report(BayStatus status)
    {
        if ((status.Charger, status.PowerRequest) != (_outputs.Charger, _outputs.PowerRequest))
            status = status with { Charger = _outputs.Charger, PowerRequest = _outputs.PowerRequest };
        if (status != _status)
            _station.Tell(_status = status);
    }

    private sealed record ProbeTick;

    private sealed record PinTick;

    private sealed record LeaseOver;

    /// <summary>Work on the chip has ended. The link tells this actor's work from what was begun before a restart.</summary>
    private sealed record Finished(BusLink Link, object? Result, Exception? Error) : INoSerializationVerificationNeeded;

    /// <summary>What a failing bay sends to itself, to be read after the restart.</summary>
    private sealed record Restarted(int FailuresInARow, int Restarts, string Fault);
}
