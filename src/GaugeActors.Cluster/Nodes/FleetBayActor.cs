using Akka.Actor;
using GaugeActors.Actors;
using GaugeActors.Bays;
using GaugeActors.Devices;

namespace GaugeActors.Cluster.Nodes;

/// <summary>From a pack to its bay: your <see cref="PackChecked"/> has arrived.</summary>
internal sealed record CheckHeard;

/// <summary>A bay whose messages to its pack's actor can be lost. If that actor falls silent, the pack is announced again.</summary>
internal sealed class FleetBayActor : BayActor
{
    private static readonly TimeSpan NetworkAllowance = TimeSpan.FromSeconds(3);

    private readonly TimeProvider _time;
    private readonly TimeSpan _announceAgainAfter;
    private long _heardAt;

    public FleetBayActor(BaySetup setup, IActorRef bus, IActorRef station)
        : base(setup, bus, station)
    {
        var timers = setup.Rules.Timers;
        (_time, _announceAgainAfter) = (setup.Clock.Time, 1.5 * (timers.Update < timers.VoltageCheck ? timers.Update : timers.VoltageCheck) + NetworkAllowance);
    }

    public static new Props Props(BaySetup setup, IActorRef bus, IActorRef station) =>
        Akka.Actor.Props.Create(() => new FleetBayActor(setup, bus, station)).WithDispatcher(ActorDefaults.Dispatcher);

    protected override bool AroundReceive(Receive receive, object message)
    {
        if (message is BayRequest or CheckHeard)
            _heardAt = _time.GetTimestamp();
        return base.AroundReceive(receive, message);
    }

    protected override void Idle(object message)
    {
        if (message is ProbeTick && _time.GetElapsedTime(_heardAt) > _announceAgainAfter)
            ForgetPackActor();
        base.Idle(message);
    }

    // The time that a slow bus took is not the pack's silence.
    protected override void Answer(IActorRef pack, BayRequest request, Reading? reading)
    {
        base.Answer(pack, request, reading);
        _heardAt = _time.GetTimestamp();
    }
}
