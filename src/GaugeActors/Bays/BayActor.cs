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
/// Owns one slot: it detects the pack, reads the chip for it, and runs the charger. Its behaviours are <see cref="Idle"/>,
/// <see cref="Probing"/>, <see cref="Reading"/> and <see cref="Checking"/>. Any failure restarts it, with a new driver, in <see cref="Restarting"/>.
/// It does the voltage checks by itself, so stopping a charger never waits for the pack's actor or the journal.
/// </summary>
internal class BayActor : UntypedActor
{
    // An alarm that one reading has shown is checked again this soon.
    private static readonly TimeSpan Recheck = TimeSpan.FromSeconds(2);

    // A check that is this late stops the charger. So that even then it stops within the period, a bay with a charger checks this much early.
    private static readonly TimeSpan CheckGrace = TimeSpan.FromSeconds(5);

    private readonly ILoggingAdapter _log = Context.GetLogger();
    private readonly BaySetup _setup;
    private readonly IActorRef _station;
    private readonly ActorTimers _timers;
    private readonly BusLink _link;
    private readonly BayChip _chip;
    private readonly BayOutputs _outputs;
    private readonly PackDetector _detector;
    private readonly BayReporter _reporter;

    private (BayRequest Request, IActorRef Pack)? _nextRequest;
    private bool _isCheckDue;
    private int _failuresInARow;
    private long _readBeganAt;

    public BayActor(BaySetup setup, IActorRef bus, IActorRef station)
    {
        (_setup, _station, _outputs) = (setup, station, setup.Outputs);
        _reporter = new BayReporter(new BayStatus { Name = setup.Place.Bay, Bus = setup.Options.Bus, Chip = setup.Options.Chip }, _outputs, station);
        _timers = new ActorTimers(Time, Self);
        _link = new BusLink(bus, Status.Name, setup.Options.Route, Time);
        _chip = setup.CreateChip(_link);
        _detector = new PackDetector(setup, _chip, OnDetected);
        setup.Stay.Forget();
        var self = Self;
        _outputs.OnChargerAnswer(() => self.Tell(new ChargerAnswered(), ActorRefs.NoSender));
    }

    private BayStatus Status => _reporter.Status;

    private TimeProvider Time => _setup.Clock.Time;

    private TimerOptions Timers => _setup.Rules.Timers;

    private TimeSpan CheckEvery => _setup.Options.HasCharger && Timers.VoltageCheck >= 4 * CheckGrace ? Timers.VoltageCheck - CheckGrace : Timers.VoltageCheck;

    public static Props Props(BaySetup setup, IActorRef bus, IActorRef station) =>
        Akka.Actor.Props.Create(() => new BayActor(setup, bus, station)).WithDispatcher(ActorDefaults.Dispatcher);

    protected override void OnReceive(object message) => Idle(message);

    // The bus decides on a restart, and can't while it hangs. So the charger is stopped at the failure itself.
    protected override bool AroundReceive(Receive receive, object message)
    {
        try
        {
            return base.AroundReceive(receive, message);
        }
        catch
        {
            StopCharger();
            throw;
        }
    }

    protected override void PreStart() => Self.Tell(new ProbeTick());

    protected override void PreRestart(Exception reason, object message)
    {
        var fault = reason is ActorKilledException ? "The actor was killed." : reason.Message;
        if (fault != Status.Fault)
            _log.Warning("Bay {0} is restarting: {1}", Status.Name, fault);
        Self.Tell(new Restarted(_failuresInARow + 1, Status.Restarts + 1, fault));
        PostStop();
    }

    protected override void PostRestart(Exception reason) => Become(Restarting);

    protected override void PostStop()
    {
        _link.Close();
        _timers.Dispose();
        StopCharger();
    }

    /// <summary>The next probe then announces the pack again.</summary>
    protected void ForgetPackActor() => _detector.PackActor = null;

    /// <summary>The chip is free, so whatever a message makes due starts at once.</summary>
    protected virtual void Idle(object message)
    {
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

    private void Checking(object message)
    {
        if (!IsFinished(message, out Reading? reading))
        {
            InAnyState(message);
            return;
        }

        var alarms = _outputs.Charging.Alarms;
        TakeIn(reading, isWhole: false);
        var wantsUpdate = _outputs.AwaitsGauging || !alarms.SequenceEqual(_outputs.Charging.Alarms);
        _detector.PackActor?.Tell(new PackChecked(reading is not null, reading?.VoltageV, reading?.CellVoltagesV, wantsUpdate));
        BecomeIdle();
    }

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
            case CheckTick: _isCheckDue = true; break;
            case CheckOverdue: _outputs.OnCheckOverdue(); break;
            case PinTick: SamplePin(); break;
            case BayRequest request: Queue(request); break;
            case PackCondition pack: RenewLease(pack); break;
            case LeaseOver: _outputs.EndLease(); break;
            case StopCharging: _outputs.Stop(); break;
            case PowerGrant grant: _outputs.OnGrant(grant); break;
            case ChargerAnswered: _outputs.Refresh(); break;
            case ChargerTick: RetryCharger(); break;
            case AlarmStored stored: _outputs.UnstoredAlarms.Remove(stored); _outputs.Refresh(); break;
            case Stay stay: _detector.IsProbeDue |= _setup.Stay.OnStay(stay); break;
            case Twin twin: _detector.OnDuplicateId(twin.PackId); break;
            case PackMoved when Sender.Equals(_detector.PackActor): ForgetPackActor(); break;
            case Terminated stopped when stopped.ActorRef.Equals(_detector.PackActor): ForgetPackActor(); break;
            case Restarted restarted: BackOff(restarted); break;
        }

        Report(Status);
    }

    private void BecomeIdle()
    {
        Report(Status);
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
                BeginRead();
                Await(_chip.ServeAsync(request), Reading(request, pack));
                return;
            }

            pack.Tell(new BayAnswer(request.Number, _setup.Clock.Now));
        }

        if (_detector.IsProbeDue)
        {
            (_detector.IsProbeDue, _link.IsProbing) = (false, true);
            _timers.Start(new ProbeTick(), Timers.Presence);
            if (_detector.StartProbe() is { } probe)
            {
                Await(probe, Probing);
                return;
            }
        }

        if (_isCheckDue && _detector is { Pack: not null, MayHaveLeft: false })
        {
            BeginRead();
            Await(_chip.CheckAsync(), Checking);
        }
    }

    // A whole reading stands for a voltage check too.
    private void BeginRead()
    {
        (_isCheckDue, _link.IsProbing, _readBeganAt) = (false, false, Time.GetTimestamp());
        if (!Timers.UpdateOnRequest)
            _timers.Start(new CheckTick(), CheckEvery);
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

    private void StopCharger()
    {
        try
        {
            _outputs.EndLease();
        }
        catch (IOException error)
        {
            _log.Error("The charger of bay {0} could not be turned off: {1}", Status.Name, error.Message);
        }
    }

    private void OnProbeTick()
    {
        // The ticks go on while the bus hangs, so that a stop that failed is still tried again.
        _timers.Start(new ProbeTick(), Timers.Presence);
        _detector.IsProbeDue = true;
        _setup.Stay.ResendEnd();
        if (_detector.HasUnsampledPin)
            SamplePin();
        if (_outputs.Poll() && _detector.Pack is { } pack)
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
        if (Status.PackId is not null && pack?.PackId != Status.PackId)
            _setup.Batch.Flush();
        _failuresInARow = pack is null ? 0 : _failuresInARow;
        Report(Status with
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
        _nextRequest = (request, Sender);
    }

    // The station hears of an alarm before the pack hears of the reading, so it never shows that reading as ready.
    protected virtual void Answer(IActorRef pack, BayRequest request, Reading? reading)
    {
        var answer = new BayAnswer(request.Number, _setup.Clock.Now, reading, _outputs.Charger is not (null or ChargerState.On));
        try
        {
            TakeIn(reading, isWhole: true);
        }
        finally
        {
            if (request.IsRoutine && reading is not null)
                _setup.Batch.Send(pack, answer);
            else
                pack.Tell(answer);
        }

        if (reading is null)
            return;
        _failuresInARow = request.Task == BayTask.Read ? 0 : _failuresInARow;
        _setup.Stay.OnReading(reading, answer.At);
        if (Status.Warning != _chip.SensorFault)
            Report(Status with { Warning = _chip.SensorFault });
    }

    // The reading is null if the pack has gone.
    private void TakeIn(Reading? reading, bool isWhole)
    {
        try
        {
            if (reading is null)
            {
                _detector.IsProbeDue = true;
                _outputs.EndLease();
                return;
            }

            var amps = _detector.Calibration.CurrentOf(reading);
            _outputs.OnReading(ReferenceEquals(reading, BayChip.Asleep) ? null : amps == reading.CurrentA ? reading : reading with { CurrentA = amps }, isWhole);
        }
        finally
        {
            Report(Status);
        }

        if (Timers.UpdateOnRequest)
            return;

        // Part of a reading that took this long may be from before a hang, so no charger starts on it.
        var untilOverdue = CheckEvery + CheckGrace - Time.GetElapsedTime(_readBeganAt);
        if (untilOverdue < TimeSpan.Zero)
            _outputs.OnCheckOverdue();
        _timers.Start(new CheckOverdue(), untilOverdue);
        if (_outputs.NeedsRecheck && Recheck < Timers.VoltageCheck)
            _timers.Start(new CheckTick(), Recheck);
    }

    // The charger runs on a lease, which only a newly gauged reading renews.
    private void RenewLease(PackCondition pack)
    {
        if (pack.Id != _detector.Pack?.PackId || _detector.MayHaveLeft)
            return;
        _outputs.OnGauged(pack);
        _timers.Start(new LeaseOver(), Timers.Lease - _outputs.SinceReading);
    }

    private void BackOff(Restarted restarted)
    {
        var backoff = _setup.Supervision.MinBackoff.TotalSeconds * Math.Pow(2, restarted.FailuresInARow - 1);
        (_failuresInARow, _detector.IsProbeDue) = (Math.Max(_failuresInARow, restarted.FailuresInARow), false);
        Report(Status with { State = BayState.Faulted, Fault = restarted.Fault, Restarts = Math.Max(Status.Restarts, restarted.Restarts) });
        _timers.Start(new ProbeTick(), TimeSpan.FromSeconds(Math.Min(backoff, _setup.Supervision.MaxBackoff.TotalSeconds)));
        if (_setup.Options.Charger is not null)
            _timers.Start(new ChargerTick(), Timers.Presence);
    }

    // A stop that failed is tried again at each probe, and also while the probes are backing off.
    private void RetryCharger()
    {
        if (Status.State != BayState.Faulted)
            return;
        _outputs.RetryCharger();
        _timers.Start(new ChargerTick(), Timers.Presence);
    }

    private void Report(BayStatus status) => _reporter.Report(status, _detector.PackActor);

    private sealed record CheckTick;

    private sealed record CheckOverdue;

    private sealed record ChargerAnswered;

    private sealed record ChargerTick;

    private sealed record PinTick;

    private sealed record LeaseOver;

    /// <summary>Work on the chip has ended. The link tells this actor's work from what was begun before a restart.</summary>
    private sealed record Finished(BusLink Link, object? Result, Exception? Error) : INoSerializationVerificationNeeded;

    /// <summary>What a failing bay sends to itself, to be read after the restart.</summary>
    private sealed record Restarted(int FailuresInARow, int Restarts, string Fault);
}
