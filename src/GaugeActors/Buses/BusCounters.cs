using GaugeActors.Time;

namespace GaugeActors.Buses;

/// <summary>A bus's counts. Its actor writes them and anyone reads them, so a stuck bus can still be reported.</summary>
/// <param name="clock">The station's clock.</param>
/// <param name="replyTimeout">How long the bus waits for an answer.</param>
internal sealed class BusCounters(TimeProvider clock, TimeSpan replyTimeout)
{
    private const long Idle = long.MinValue;

    // No transaction takes this long on any wire, unless it waits for several slow answers.
    private const double StuckSeconds = 10, MostWaits = 8;

    // A simulation's fast clock must not make a hang of a moment's stall.
    private readonly TimeSpan _stuckAfter = TimeSpan.FromSeconds(Math.Max(StuckSeconds, MostWaits * replyTimeout.TotalSeconds) / Math.Min(1, ISimulatedClock.DateSpeedOf(clock)));

    private long _transactions, _glitches, _failures, _busySince = Idle, _freedAt = Idle;
    private volatile string? _fault;

    /// <summary>The transaction under way has lasted longer than any should.</summary>
    public bool IsStuck => Volatile.Read(ref _busySince) is var since and not Idle && clock.GetElapsedTime(since) > _stuckAfter;

    public bool WasStuckWithin(TimeSpan time) => IsStuck || (Volatile.Read(ref _freedAt) is var freedAt and not Idle && clock.GetElapsedTime(freedAt) < time);

    public void Begin() => Volatile.Write(ref _busySince, clock.GetTimestamp());

    public void Glitch() => Interlocked.Increment(ref _glitches);

    /// <summary>A transaction has given the wires up until its next try.</summary>
    public void Pause()
    {
        if (IsStuck)
            Volatile.Write(ref _freedAt, clock.GetTimestamp());
        Volatile.Write(ref _busySince, Idle);
    }

    /// <param name="failed">It failed for good.</param>
    /// <param name="fault">Why the port is broken, if it is.</param>
    public void End(bool failed, string? fault)
    {
        Pause();
        Interlocked.Increment(ref _transactions);
        if (failed)
            Interlocked.Increment(ref _failures);
        _fault = fault ?? (failed ? _fault : null);
    }

    public BusStatus Status(string name, BusKind kind) => new()
    {
        Name = name,
        Kind = kind,
        Transactions = Volatile.Read(ref _transactions),
        Glitches = Volatile.Read(ref _glitches),
        Failures = Volatile.Read(ref _failures),
        Fault = IsStuck ? "A transfer does not return." : _fault,
    };
}
