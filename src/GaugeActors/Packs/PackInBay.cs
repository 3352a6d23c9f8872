using Akka.Actor;
using GaugeActors.Bays;
using GaugeActors.Time;

namespace GaugeActors.Packs;

/// <summary>A task that waits its turn. Each is also the message of its timer.</summary>
[Flags]
internal enum Due
{
    /// <summary>The timer's update.</summary>
    RoutineUpdate = 1,

    /// <summary>An update that something is waiting for.</summary>
    Update = 2,
    SelfDischarge = 4,
    Maintenance = 8,

    /// <summary>The next update is to tell the gauge that the charger has finished.</summary>
    ChargerFull = 16,
}

/// <summary>What a pack's actor holds while its pack is in one bay: its timers, the tasks that are due, and its one open request.</summary>
internal sealed class PackInBay : IDisposable
{
    // A bay always answers or announces itself again, unless its bus hangs or a message is lost.
    private static readonly TimeSpan RequestTimeout = TimeSpan.FromMinutes(2);

    private readonly StationClock _clock;
    private readonly Func<Moment, TimeSpan> _leastUnread;
    private readonly ActorTimers _timers;
    private Due _due;
    private long _askedAt, _readAt;

    public PackInBay(PackPresent present, PackSetup setup, IActorRef pack)
    {
        (_clock, _leastUnread, _timers) = (setup.Clock, setup.LeastUnread, new ActorTimers(setup.Clock.Time, pack));
        Reconnect(present);

        // A record that is marked as saved at power-down is rewritten at once, so that a power cut can't leave the mark on an old one.
        _due = present.Description.Memory?.Variables?.LearningDischargeAh is null ? default : Due.Maintenance;
        var sinceMaintenance = TimeSpan.FromSeconds(present.Description.SecondsSinceMaintenance);
        _timers.Start(Due.Maintenance, Timers.Maintenance - sinceMaintenance);
        _timers.Start(Due.SelfDischarge, Timers.SelfDischarge);
        if (!Timers.UpdateOnRequest)
            _timers.Start(Due.RoutineUpdate, _clock.UntilNext(Timers.Update));
    }

    public PackPresent Present { get; private set; }

    public PackTasks Tasks { get; private set; }

    public MaintenanceTasks Maintenance => new(Tasks.Gauge.Cell, Present.Description.Scale);

    public StoringRule Storing => new(Tasks.Gauge.Cell, Present.Description.Scale);

    /// <summary>The last request was answered with a reading.</summary>
    public bool IsFresh { get; set; }

    /// <summary>What the bay last decided about charging.</summary>
    public BayCharging? Charging { get; set; }

    public bool HasRequestTimedOut => _clock.Time.GetElapsedTime(_askedAt) > RequestTimeout;

    private TimerOptions Timers => Present.Rules.Timers;

    /// <summary>The bay has set its chip up again.</summary>
    [System.Diagnostics.CodeAnalysis.MemberNotNull(nameof(Present), nameof(Tasks))]
    public void Reconnect(PackPresent present) => (Present, Tasks) = (present, new PackTasks(present, _leastUnread));

    public bool IsStale(bool isAsleep) => !IsFresh || (!Timers.UpdateOnRequest && _clock.Time.GetElapsedTime(_readAt) >= Timers.FreshFor(isAsleep));

    /// <summary>Marks a timer's task as due, and starts the timer again.</summary>
    public void OnTimer(Due task)
    {
        _due |= task;
        TimeSpan? period = task switch
        {
            Due.RoutineUpdate => UntilNextUpdate(),
            Due.Maintenance => Timers.Maintenance,
            Due.SelfDischarge => Timers.SelfDischarge,
            _ => null,
        };
        if (period is { } delay)
            _timers.Start(task, delay);
    }

    public void MakeDue(Due tasks) => _due |= tasks;

    public bool IsDue(Due tasks) => (_due & tasks) != 0;

    /// <summary>Returns whether any of the tasks was due. None is afterwards.</summary>
    public bool Take(Due tasks)
    {
        var wasDue = IsDue(tasks);
        _due &= ~tasks;
        return wasDue;
    }

    public void StartTimer(object message, TimeSpan delay) => _timers.Start(message, delay);

    public void Ask(BayRequest request)
    {
        _askedAt = _clock.Time.GetTimestamp();
        Present.BayActor.Tell(request);
    }

    /// <summary>A reading has been gauged.</summary>
    public void OnGauged(Events.PackGauged reading)
    {
        Take(Due.ChargerFull);
        _readAt = _clock.Time.GetTimestamp();
        if (Tasks.RecheckAfter(reading) is { } wait && !Timers.UpdateOnRequest)
            _timers.Start(Due.Update, wait);
    }

    public void Dispose() => _timers.Dispose();

    // All packs update together, so that they share commits. A timer that fired a little early must not fire again at once.
    private TimeSpan UntilNextUpdate() => _clock.UntilNext(Timers.Update) is var wait && wait < Timers.Update / 8 ? wait + Timers.Update : wait;
}
