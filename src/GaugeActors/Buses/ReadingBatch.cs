using Akka.Actor;

namespace GaugeActors.Buses;

/// <summary>
/// Holds routine readings back until every bus has finished the round, so that the packs store them in one commit.
/// A commit for each reading would wear a flash card several times as fast. Any thread may call it.
/// </summary>
internal sealed class ReadingBatch
{
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(5);

    private readonly Lock _lock = new();
    private readonly HashSet<string> _busyBuses = [];
    private readonly List<(IActorRef Pack, object Answer)> _held = [];
    private readonly TimeSpan _wait;
    private readonly ITimer _deadline;

    public ReadingBatch(TimeProvider clock, TimeSpan update)
    {
        _wait = update / 10 < LongestWait ? update / 10 : LongestWait;
        _deadline = clock.CreateTimer(_ => GiveUpWaiting(), null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
    }

    /// <summary>A bus has begun, or has finished, a run of readings.</summary>
    public void SetBusy(string bus, bool isBusy)
    {
        lock (_lock)
        {
            if (isBusy)
                _busyBuses.Add(bus);
            else if (_busyBuses.Remove(bus) && _busyBuses.Count == 0)
                Release();
        }
    }

    public void Send(IActorRef pack, object answer)
    {
        lock (_lock)
        {
            _held.Add((pack, answer));
            if (_busyBuses.Count == 0)
                Release();
            else if (_held.Count == 1)
                _deadline.Change(_wait, Timeout.InfiniteTimeSpan);
        }
    }

    /// <summary>Sends all that is held now.</summary>
    public void Flush()
    {
        lock (_lock)
            Release();
    }

    // A bus that is hung or saturated is not waited for again until it has been idle.
    private void GiveUpWaiting()
    {
        lock (_lock)
        {
            if (_held.Count > 0)
                _busyBuses.Clear();
            Release();
        }
    }

    private void Release()
    {
        _held.ForEach(held => held.Pack.Tell(held.Answer, ActorRefs.NoSender));
        _held.Clear();
    }
}
