using Akka.Actor;

namespace GaugeActors.Time;

/// <summary>
/// An actor's timers, on the station's clock. Akka's own scheduler stays on real time, so the journal's
/// timeouts and a host's other actors are unaffected when that clock is virtual or sped up.
/// </summary>
internal sealed class ActorTimers(TimeProvider clock, IActorRef self) : IDisposable
{
    private readonly Dictionary<object, ITimer> _timers = [];

    /// <summary>Sends a message once, in place of any earlier timer for it. Actors re-arm, so ticks never pile up.</summary>
    public void Start(object message, TimeSpan delay)
    {
        delay = delay > TimeSpan.Zero ? delay : TimeSpan.Zero;
        if (_timers.TryGetValue(message, out var timer))
            timer.Change(delay, Timeout.InfiniteTimeSpan);
        else
            _timers[message] = clock.CreateTimer(tick => self.Tell(tick, ActorRefs.NoSender), message, delay, Timeout.InfiniteTimeSpan);
    }

    public void Dispose()
    {
        foreach (var timer in _timers.Values)
            timer.Dispose();
        _timers.Clear();
    }
}
