using Akka.Actor;
using GaugeActors.Bays;
using GaugeActors.Devices;
using GaugeActors.Gauging;
using GaugeActors.Stations;
using GaugeActors.Time;

namespace GaugeActors.Packs;

/// <summary>
/// Owns one pack's history, wherever it sits. Timers mark tasks as due; they run one at a time, so on a slow
/// bus they coalesce. Each is decided by <see cref="PackTasks"/>, then stored, then told.
/// </summary>
internal sealed partial class PackActor : JournaledPack
{
    // A bay always answers or announces itself again, unless its bus hangs or a message is lost.
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    private readonly StationContext _station;
    private readonly string _id;
    private readonly ActorTimers _timers;
    private readonly Contest _contest;

    private (PackPresent Bay, PackTasks Tasks)? _seat;
    private (BayRequest Request, long SentAt)? _asked;
    private long _requests, _powerDownAfter, _readAt;
    private Due _due;
    private bool _fresh, _surprised;
    private IActorRef? _poweringDownFor;

    public PackActor(StationContext station, string id)
        : base(station, id)
    {
        (_station, _id, _timers, _contest) = (station, id, new ActorTimers(station.Clock, Self), new Contest(station.Clock));

        Command<PackPresent>(Arrive);
        Command<PackLeft>(Leave);
        Command<Due>(Tick);
        Command<UpdateNow>(_ => Run(Due.Update));
        Command<ReportFull>(_ => Run(Due.Update | Due.ChargerFull));
        Command<BayAnswer>(Take);
        Command<PowerDown>(BeginPowerDown);
        Command<Terminated>(stopped => LoseStation(stopped.ActorRef));
        Command<GetPack>(_ => Describe());
        Command<IPackOrder>(Obey);
        Command<ReservationDue>(_ => Expire());
        Command<Prune>(_ =>
        {
            if (_seat is null)
                PruneAll();
            Run(default);
        });
        Command<StopPack>(_ => Context.Stop(Self));
    }

    [Flags]
    private enum Due
    {
        Update = 1,
        VoltageCheck = 2,
        SelfDischarge = 4,
        Maintenance = 8,
        SecondLook = 16,
        ChargerFull = 32,
    }

    /// <summary>A failed pack is stopped. Its bay sees that, and announces it again at the next probe: a restart with back-off.</summary>
    public static IDecider OnFailure { get; } = Decider.From(Directive.Stop, Directive.Restart.When<DamagedSnapshotException>());

    private TimerOptions Timers => _seat!.Value.Bay.Rules.Timers;

    private PackTasks Tasks => _seat!.Value.Tasks;

    public static Props Props(StationContext station, string id) =>
        Akka.Actor.Props.Create(() => new PackActor(station, id)).WithDispatcher(StationContext.Dispatcher);

    protected override void OnTidied() => Run(default);

    protected override void PostStop()
    {
        _timers.Dispose();
        EndPowerDown();
        base.PostStop();
    }

    private void Tick(Due task)
    {
        if (_seat is null || _poweringDownFor is not null)
            return;

        if (task != Due.SecondLook)
        {
            _timers.Start(task, task switch
            {
                Due.Update => Timers.Update,
                Due.VoltageCheck => Timers.VoltageCheck,
                Due.Maintenance => Timers.Maintenance,
                _ => Timers.SelfDischarge,
            });
        }

        Run(task == Due.SecondLook ? Due.Update : task);
    }

    // Self-discharge and maintenance wait for the next update, as in the flowchart: they need fresh counters.
    private void Run(Due tasks)
    {
        _due |= tasks;
        if (_seat is null)
        {
            EndPowerDown();
            if (!IsTidying)
                Context.Parent.Tell(_station.Fleet is { Region: not null } fleet ? fleet.Passivation : new Passivate(_id));
        }
        else if (_asked is null || _station.Clock.GetElapsedTime(_asked.Value.SentAt) > Patience)
        {
            if (Claim(Due.Update))
                Ask(BayTask.Read);
            else if (Claim(Due.VoltageCheck))
                Ask(BayTask.ReadVoltage);
        }
    }

    private void Take(BayAnswer answer)
    {
        if (_asked is not var (request, _) || request.Number != answer.Number)
            return;

        _asked = null;
        _contest.Answered(answer.Number, answer.Reading is not null);
        if (answer.Reading is not { } reading)
        {
            Publish(fresh: false, []);
            EndPowerDown();
            Run(default);
        }
        else if (request.Task == BayTask.ReadVoltage)
        {
            var atEmpty = (State.Last, reading.VoltageV) is ({ } last, { } voltage) && Tasks.Gauge.CheckVoltage(last.Gauge, voltage);
            Run(atEmpty || !_fresh ? Due.Update : default);
        }
        else if (request.Task == BayTask.Read)
        {
            Update(reading, answer, AfterUpdate);
        }
        else if (State.Unfinished is null)
        {
            Update(reading, answer, () => AfterMaintenance(request));
        }
        else
        {
            Store(new MaintenanceEnded { At = answer.At }, () => Update(reading, answer, () => AfterMaintenance(request)));
        }
    }

    private void Update(Reading reading, BayAnswer answer, Action then)
    {
        var (update, isSurprising) = Tasks.Update(State, reading, answer.At, new Sample { ChargerSaysFull = _due.HasFlag(Due.ChargerFull), ChargerIsOff = answer.ChargerIsOff });
        _surprised = isSurprising && !_surprised;
        if (_surprised)
        {
            Run(Due.Update);
            return;
        }

        _due &= ~(Due.ChargerFull | Due.VoltageCheck);
        _readAt = _station.Clock.GetTimestamp();
        if (reading.Counters?.ResetFlag == true && (State.Last?.Ledger.Baseline?.ResetFlag != true || !_fresh))
            _due |= Due.Maintenance;
        if (Tasks.SecondLook(update) is { } wait && !Timers.UpdateOnRequest)
            _timers.Start(Due.SecondLook, wait);
        Record(update, then);
    }

    private void AfterUpdate()
    {
        if (Claim(Due.SelfDischarge) && State.Last!.Ledger.SelfDischargeHours >= 1)
            Record(Tasks.SelfDischarge(State.Last), AfterUpdate);
        else if (_poweringDownFor is not null)
            StoreCreep(() => Maintain(Tasks.PowerDownSave(State, State.Last!)));
        else if (Claim(Due.Maintenance))
            Maintain(Tasks.RegisterMaintenance(State, State.Last!));
        else
            Run(default);
    }

    private void Maintain(Maintenance work)
    {
        if (work.Variables is null)
            Ask(BayTask.Maintain, work);
        else
            Store(new MaintenanceBegun { At = _station.Now, Work = work }, () => Ask(BayTask.Maintain, work));
    }

    private void AfterMaintenance(BayRequest request)
    {
        if (request.Number > _powerDownAfter)
            EndPowerDown();
        Run(default);
    }

    private void Record(PackGauged update, Action then)
    {
        void Tell()
        {
            Publish(fresh: true, update.Findings);
            then();
        }

        if (State.MayBeCleared || Tasks.IsWorthStoring(update, State.Last, Stored))
        {
            Store(update, Tell);
            return;
        }

        Remember(update);
        Tell();
    }

    private void BeginPowerDown(PowerDown order)
    {
        if (_seat is var (bay, _) && bay.Place.Station != order.Station)
        {
            Sender.Tell(new PoweredDown(_id));
            return;
        }

        (_poweringDownFor, _powerDownAfter) = (Sender, _requests);
        Run(Due.Update);
    }

    private void EndPowerDown()
    {
        if (_poweringDownFor is null)
            return;

        _poweringDownFor.Tell(new PoweredDown(_id));
        (_poweringDownFor, _seat, _asked) = (null, null, null);
    }

    private void Describe()
    {
        Sender.Tell(new PackAnswer(State.Insertion is null ? null : Status()));
        Run(default);
    }

    private void Ask(BayTask task, Maintenance? work = null)
    {
        _asked = (new BayRequest(_id, ++_requests, task, work, Stored?.Chip?.Report), _station.Clock.GetTimestamp());
        _seat!.Value.Bay.BayActor.Tell(_asked.Value.Request);
    }

    private bool Claim(Due task)
    {
        var wasDue = _due.HasFlag(task);
        _due &= ~task;
        return wasDue;
    }

    private void Publish(bool fresh, IReadOnlyList<Finding> findings)
    {
        _fresh = fresh;
        var (bay, status) = (_seat!.Value.Bay, Status());
        bay.Board.Tell(new PackUpdate(status, findings));
        if (bay.WantsStatus)
            bay.BayActor.Tell(status);
    }

    private PackStatus Status()
    {
        var status = PackStatus.Of(_id, State, Stored, _station, _seat?.Bay);
        return _seat is not var (bay, tasks) ? status : status with
        {
            IsProvisional = bay.Stay is { Name: null },
            Station = bay.Place.Station,
            Bay = bay.Place.Bay,
            Stale = !_fresh || (!Timers.UpdateOnRequest && _station.Clock.GetElapsedTime(_readAt) >= Timers.FreshFor(status.IsAsleep)),
            RunSeconds = tasks.RunSeconds(State.Last),
        };
    }
}
