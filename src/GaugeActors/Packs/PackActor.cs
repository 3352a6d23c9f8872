using Akka.Actor;
using Akka.Persistence;
using GaugeActors.Actors;
using GaugeActors.Bays;
using GaugeActors.Devices;
using GaugeActors.Events;
using GaugeActors.Gauging;
using GaugeActors.Storage;
using GaugeActors.Time;

namespace GaugeActors.Packs;

/// <summary>
/// Owns one pack's history, wherever it sits. It is <see cref="Absent"/>, or in a bay and <see cref="Idle"/>, or waiting for that bay in
/// <see cref="AwaitingReading"/>, <see cref="ConfirmingReading"/>, <see cref="Maintaining"/> or <see cref="PoweringDown"/>.
/// Each outcome is decided by <see cref="PackTasks"/>, stored if it is worth it, and only then published. While an event is being stored, Akka holds all messages back.
/// </summary>
internal class PackActor : UntypedPersistentActor
{
    private readonly PackSetup _setup;
    private readonly string _id;
    private readonly PackJournal _journal;
    private readonly DuplicateIdResolver _duplicates;

    private PackInBay? _bay;
    private long _requests;
    private bool _isAwaitingBay;
    private IActorRef? _powerDownAsker;

    public PackActor(PackSetup setup, string id)
    {
        (_setup, _id, PersistenceId, JournalPluginId, SnapshotPluginId) = (setup, id, StationJournal.PackId(id), setup.Journal.Plugin, setup.Journal.SnapshotPlugin);
        _duplicates = new DuplicateIdResolver(setup.Clock.Time);
        _journal = new PackJournal(this, Context, id, setup.Journal, setup.Clock, Log);
        _journal.BeginRecovery();
    }

    /// <summary>A failed pack is stopped. Its bay sees that, and announces it again at the next probe: a restart with back-off.</summary>
    public static IDecider OnFailure { get; } = Decider.From(Directive.Stop, Directive.Restart.When<DamagedSnapshotException>());

    public override string PersistenceId { get; }

    public override Recovery Recovery => _journal.Recovery;

    /// <summary>What its bay said of it; null while it is in none.</summary>
    protected PackPresent? Present => _bay?.Present;

    private PackState State => _journal.State;

    private PackInBay Bay => _bay!;

    private Moment Now => _setup.Clock.Now;

    public static Props Props(PackSetup setup, string id) =>
        Akka.Actor.Props.Create(() => new PackActor(setup, id)).WithDispatcher(ActorDefaults.Dispatcher);

    protected override void OnRecover(object message) => _journal.Recover(message);

    protected override void OnCommand(object message)
    {
        if (_journal.HitDamagedSnapshot)
        {
            Self.Tell(message, Sender);
            throw new DamagedSnapshotException($"Pack {_id} recovers again, from an older snapshot.");
        }

        Absent(message);
    }

    // Akka would carry on after a rejected event, with work half done. Stopping leads to a clean recovery instead.
    protected override void OnPersistRejected(Exception cause, object @event, long sequenceNr)
    {
        _journal.OnFailure(cause);
        Context.Stop(Self);
    }

    protected override void OnPersistFailure(Exception cause, object @event, long sequenceNr) => _journal.OnFailure(cause);

    protected override void OnRecoveryFailure(Exception reason, object? message = null) => _journal.OnFailure(reason);

    protected override void PostStop()
    {
        LeaveBay();
        _journal.OnStop();
        base.PostStop();
    }

    private void Absent(object message)
    {
        switch (message)
        {
            case PackLeft left: Remove(left, Sender); break;
            case PowerDown: Reply(new PoweredDown(_id)); break;
            case Prune: _journal.PruneAll(); StartNextTask(); break;
            default: InAnyState(message); break;
        }
    }

    protected virtual void Idle(object message)
    {
        switch (message)
        {
            case Due timer: Bay.OnTimer(timer); StartNextTask(); break;
            case UpdateNow: StartNextTask(Due.Update); break;
            case ReportFull: StartNextTask(Due.Update | Due.ChargerFull); break;
            case PackChecked check when Sender.Equals(Bay.Present.BayActor): OnChecked(check); break;
            case BayCharging charging when Sender.Equals(Bay.Present.BayActor): Bay.Charging = charging; break;
            case ReservationDue: EndReservationIfDue(); break;
            case PackLeft left when left.Place == Bay.Present.Place: Remove(left, Bay.Present.StationActor); break;
            case PowerDown: _powerDownAsker = Sender; StartNextTask(Due.Update); break;
            default: InAnyState(message); break;
        }
    }

    private void AwaitingReading(object message) => Await(message, (reading, answer) => Update(reading, answer, isConfirmed: false, AfterUpdate));

    /// <summary>The last reading's counters were surprising, so it was dropped. This one is believed.</summary>
    private void ConfirmingReading(object message) => Await(message, (reading, answer) => Update(reading, answer, isConfirmed: true, AfterUpdate));

    private void Maintaining(object message) => Await(message, (reading, answer) => EndMaintenance(reading, answer, () => EndTask()));

    private void PoweringDown(object message) => Await(message, (reading, answer) => EndMaintenance(reading, answer, EndPowerDown));

    private void InAnyState(object message)
    {
        switch (message)
        {
            case PackPresent present when present.Place == _bay?.Present.Place: Bay.Reconnect(present); EndTask(Due.Update); break;
            case PackPresent present: OnNewBay(present); break;
            case GetPack: Reply(new PackAnswer(State.Insertion is null ? null : Status())); break;
            case GetPackRecord: Reply(new PackRecord(State, Status(), LastSequenceNr)); break;
            case RaiseAlarm alarm: StoreAlarm(alarm, Sender); break;
            case IPackOrder order: CarryOut(order, Sender); break;
            case StopPack: Context.Stop(Self); break;
            default: _journal.OnReply(message); StartNextTask(); break;
        }
    }

    // A behaviour that waits for the bay takes every other message as Idle does, except that no task starts.
    private void Await(object message, Action<Reading, BayAnswer> onReading)
    {
        if (message is not BayAnswer answer || answer.Number != _requests)
        {
            Idle(message);
            return;
        }

        _duplicates.OnFirstBayAnswer(answer.Number, answer.Reading is not null);
        if (answer.Reading is { } reading)
        {
            onReading(reading, answer);
            return;
        }

        Bay.IsFresh = false;
        Publish([]);
        EndPowerDown();
    }

    private void Ask(BayTask task, UntypedReceive behaviour, Maintenance? work = null)
    {
        var isRoutine = task == BayTask.Read && Bay.IsDue(Due.RoutineUpdate) && !Bay.IsDue(Due.Update);
        Bay.Take(task == BayTask.Read ? Due.RoutineUpdate | Due.Update : default);
        Bay.Ask(new BayRequest(_id, ++_requests, task, work, _journal.Stored?.Chip?.Report) { IsRoutine = isRoutine });
        _isAwaitingBay = true;
        Become(behaviour);
    }

    /// <summary>Ends the task under way, if there is one, and goes on to the next.</summary>
    protected void EndTask(Due more = default)
    {
        _isAwaitingBay = false;
        Become(_bay is null ? new UntypedReceive(Absent) : Idle);
        StartNextTask(more);
    }

    /// <summary>Starts the next task, unless one is under way: so on a slow bus, polls coalesce. An absent pack's actor asks to be stopped.</summary>
    private void StartNextTask(Due more = default)
    {
        _bay?.MakeDue(more);
        if (_bay is null && !_journal.IsCompacting)
            Context.Parent.Tell(_setup.Passivation);
        if (_bay is null || (_isAwaitingBay && !_bay.HasRequestTimedOut))
            return;

        if (_bay.IsDue(Due.Update | Due.RoutineUpdate))
            Ask(BayTask.Read, AwaitingReading);
    }

    // A bay that is not accepted announces the pack again at its next probe.
    private void OnNewBay(PackPresent present)
    {
        var verdict = State.HasTwin && (State.IsOut || present.Place != State.Insertion?.Place) ? DuplicateIdVerdict.Twins
            : _bay is null ? DuplicateIdVerdict.Moved
            : _duplicates.OnSecondBay(_requests);
        if (verdict == DuplicateIdVerdict.Moved)
        {
            Insert(present);
            return;
        }

        // A name given twice is the operator's slip, so it is not held against the pack.
        if (verdict == DuplicateIdVerdict.Twins && !State.HasTwin && present.Stay is null)
            _journal.Store(new DuplicateIdFound { At = Now, Bay = present.Place.ToString() }, () => Publish([]));
        else if (verdict == DuplicateIdVerdict.Twins)
            present.BayActor.Tell(new Twin(_id));
        StartNextTask(verdict == DuplicateIdVerdict.Undecided ? Due.Update : default);
    }

    protected virtual void Insert(PackPresent present)
    {
        if (Present is { } before)
            OnMovedFrom(before);
        _duplicates.Clear();
        _bay?.Dispose();
        _bay = new PackInBay(present, _setup, Self);
        _journal.CatchUp(Bay.Tasks);
        _journal.Store(Bay.Tasks.Initialise(State, Now), StartGauging);
    }

    protected virtual void OnMovedFrom(PackPresent before) => before.BayActor.Tell(new PackMoved());

    private void StartGauging()
    {
        StartReservationTimer();
        if (Bay.Tasks.FirstReadingOfStay(State) is { } first)
            _journal.Store(first, () => EndTask(Due.Update | Due.SelfDischarge));
        else
            EndTask(Due.Update | Due.SelfDischarge);
    }

    // This also comes to an absent pack's actor if the one before it failed, as the station then still shows the pack.
    private void Remove(PackLeft left, IActorRef station)
    {
        var growth = _bay?.Tasks.MarginsAway(State.Last);
        LeaveBay();
        if (State is { IsOut: false, Insertion: { } insertion } && insertion.Place == left.Place)
            _journal.StoreRemoval(left.Place.Bay, growth, TellStation);
        else
            TellStation();

        void TellStation()
        {
            if (State.Insertion is not null)
                station.Tell(new PackUpdate(Status(), []));
            EndTask();
        }
    }

    protected void LeaveBay()
    {
        _bay?.Dispose();
        _powerDownAsker?.Tell(new PoweredDown(_id));
        (_bay, _powerDownAsker) = (null, null);
    }

    private void Update(Reading reading, BayAnswer answer, bool isConfirmed, Action then)
    {
        var outcome = Bay.Tasks.Update(State, reading, answer.At, new Sample { ChargerSaysFull = Bay.IsDue(Due.ChargerFull), ChargerIsOff = answer.ChargerIsOff });
        if (outcome.IsSurprising && !isConfirmed)
        {
            Ask(BayTask.Read, ConfirmingReading);
            return;
        }

        // Maintenance clears the chip's reset flag.
        if (reading.Counters?.ResetFlag == true && (State.Last?.Totals.Baseline?.ResetFlag != true || !Bay.IsFresh))
            Bay.MakeDue(Due.Maintenance);
        Bay.OnGauged(outcome.Reading);
        StoreAndPublish(outcome, then);
    }

    private void StoreAndPublish(UpdateOutcome outcome, Action then)
    {
        if (State.MayBeCleared || State.HasReturned || Bay.Storing.IsWorthStoring(outcome.Reading, State.Last, _journal.Stored))
        {
            _journal.Store(outcome, OnStored);
            return;
        }

        _journal.Remember(outcome);
        OnStored();

        void OnStored()
        {
            Bay.IsFresh = true;
            Publish(outcome.Reading.Findings);
            then();
        }
    }

    // Self-discharge and maintenance wait for an update, as in the flowchart: they need fresh counters.
    private void AfterUpdate()
    {
        if (Bay.Take(Due.SelfDischarge) && State.Last!.Totals.SelfDischargeHours >= 1)
            StoreAndPublish(new UpdateOutcome(Bay.Tasks.SelfDischarge(State.Last)), AfterUpdate);
        else if (_powerDownAsker is not null)
            _journal.StoreDrift(() => BeginMaintenance(Bay.Maintenance.PowerDownSave(State, State.Last!), PoweringDown));
        else if (Bay.Take(Due.Maintenance))
            BeginMaintenance(Bay.Maintenance.RegisterMaintenance(State, State.Last!), Maintaining);
        else
            EndTask();
    }

    private void BeginMaintenance(Maintenance work, UntypedReceive behaviour)
    {
        if (work.Variables is null)
            Ask(BayTask.Maintain, behaviour, work);
        else
            _journal.Store(new MaintenanceBegun { At = Now, Work = work }, () => Ask(BayTask.Maintain, behaviour, work));
    }

    private void EndMaintenance(Reading reading, BayAnswer answer, Action then)
    {
        if (State.Unfinished is null)
            Update(reading, answer, isConfirmed: false, then);
        else
            _journal.Store(new MaintenanceEnded { At = answer.At }, () => Update(reading, answer, isConfirmed: false, then));
    }

    private void EndPowerDown()
    {
        if (_powerDownAsker is not null)
            LeaveBay();
        EndTask();
    }

    private void OnChecked(PackChecked check)
    {
        if (!check.WasRead)
        {
            Bay.IsFresh = false;
            Publish([]);
            return;
        }

        var isAtEmpty = (State.Last, check.VoltageV) is ({ } last, { } voltage) && Bay.Tasks.Gauge.CheckVoltage(last.Gauge, voltage, check.CellVoltagesV);
        StartNextTask(isAtEmpty || check.WantsUpdate || (!Bay.IsFresh && !_isAwaitingBay) ? Due.Update : default);
    }

    private void StoreAlarm(RaiseAlarm alarm, IActorRef bay)
    {
        if (Array.Exists(State.Alarms, raised => raised.Alarm == alarm.Alarm))
            Confirm();
        else
            _journal.Store(new AlarmRaised { At = Now, HoldId = PackHold.NewId(), Alarm = alarm.Alarm, Text = alarm.Text }, Confirm);

        void Confirm()
        {
            Publish([]);
            bay.Tell(new AlarmStored(_id, alarm.Alarm));
            StartNextTask();
        }
    }

    private void CarryOut(IPackOrder order, IActorRef asker)
    {
        var (happened, answer) = new PackOrders(State, Status(), _bay?.Tasks, Now).Decide(order);
        if (happened is null)
        {
            Reply(answer ?? new PackAnswer(Status()));
            return;
        }

        _journal.Store(happened, () =>
        {
            StartReservationTimer();
            Publish((happened as GaugeAdjusted)?.Outcome.Findings ?? []);
            asker.Tell(answer ?? new PackAnswer(Status()));
            StartNextTask(happened is LearningImported ? Due.Update : default);
        });
    }

    private void StartReservationTimer()
    {
        // If this clock is behind the one that stamped the reservation, its time is counted from now.
        if (State.Reservation is { } reserved && Now.Since(reserved.At) is null)
            _journal.Remember(reserved with { At = Now });
        if (State.Reservation?.Left(Now) is { } left)
            _bay?.StartTimer(new ReservationDue(), left);
    }

    private void EndReservationIfDue()
    {
        if (State.Reservation?.Left(Now) <= TimeSpan.Zero)
            _journal.Store(new ReservationEnded { At = Now }, () => Publish([]));
        else
            StartReservationTimer();
    }

    protected void Reply(object answer)
    {
        Sender.Tell(answer);
        StartNextTask();
    }

    private void Publish(IReadOnlyList<Finding> findings)
    {
        if (_bay?.Present is not { } bay)
            return;
        var status = Status();
        bay.StationActor.Tell(new PackUpdate(status, findings));
        bay.BayActor.Tell(PackStatusBuilder.Condition(status, State, bay.Rules.HandOut.ReadyPercent));
    }

    protected PackStatus Status() => PackStatusBuilder.Build(_id, State, _journal.Stored?.Totals ?? default, _bay, _setup);

    private sealed record ReservationDue;

    private sealed class DamagedSnapshotException(string message) : Exception(message);
}
