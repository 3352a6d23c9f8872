using System.Collections.Concurrent;
using Akka.Event;

namespace GaugeActors.Storage;

/// <summary>Counts the actors that are waiting for the journal, and knows whether it works. Virtual time stands still until none waits.</summary>
internal sealed class JournalHealth
{
    // In real time, as the journal is. A commit takes milliseconds.
    private static readonly TimeSpan StalledAfter = TimeSpan.FromSeconds(5);

    private const int MostDamageKept = 100;

    private readonly ConcurrentDictionary<string, bool> _damage = new();
    private int _waiting;
    private long _movedAt, _failedAt;
    private volatile string? _failure;

    public int Waiting => Volatile.Read(ref _waiting);

    /// <summary>For each pack, the event at which its oldest damaged snapshot was taken.</summary>
    public ConcurrentDictionary<string, long> DamagedSnapshots { get; } = new();

    /// <summary>The damaged entries met since the start.</summary>
    public ICollection<string> Damage => _damage.Keys;

    public string? Fault => _failure is { } failure ? $"The journal fails: {failure}"
        : Waiting > 0 && Environment.TickCount64 - Volatile.Read(ref _movedAt) > StalledAfter.TotalMilliseconds ? "The journal does not answer."
        : null;

    /// <summary>Sets whether one actor is waiting for the journal, and keeps the count in step.</summary>
    public void SetWaiting(ref bool isWaiting, bool value)
    {
        if (isWaiting != value && (Interlocked.Add(ref _waiting, value ? 1 : -1) == 1 || !value))
            Volatile.Write(ref _movedAt, Environment.TickCount64);
        isWaiting = value;
    }

    /// <summary>Every pack fails alike, again at each probe, so only the first failure of an outage is kept and logged.</summary>
    public void Fail(Exception cause, ILoggingAdapter log)
    {
        Volatile.Write(ref _failedAt, Environment.TickCount64);
        if (Interlocked.CompareExchange(ref _failure, $"{cause.GetBaseException().Message.Split('\n')[0].TrimEnd('.', '\r')}.", null) is null)
            log.Error("{0} The chips keep counting, and are caught up with when it is back.", Fault);
    }

    public void NoteDamage(string damage, ILoggingAdapter log)
    {
        if (_damage.Count < MostDamageKept && _damage.TryAdd(damage, true))
            log.Warning("{0}", damage);
    }

    public void Wrote() => _failure = null;

    /// <summary>The database has answered. A node that hosts no pack writes nothing, so this too ends a failure that is not repeated.</summary>
    public void Answered()
    {
        if (Environment.TickCount64 - Volatile.Read(ref _failedAt) > StalledAfter.TotalMilliseconds)
            _failure = null;
    }
}
