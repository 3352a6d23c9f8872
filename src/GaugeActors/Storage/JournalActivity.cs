namespace GaugeActors.Storage;

/// <summary>Counts the actors that are waiting for the journal, and knows whether it is well. Virtual time stands still until none waits.</summary>
internal sealed class JournalActivity
{
    // In real time, as the journal is. A commit takes milliseconds.
    private static readonly TimeSpan StalledAfter = TimeSpan.FromSeconds(5);

    private int _waiting;
    private long _movedAt;
    private volatile string? _failure;

    public int Waiting => Volatile.Read(ref _waiting);

    public string? Trouble => _failure is { } failure ? $"The journal fails: {failure}"
        : Waiting > 0 && Environment.TickCount64 - Volatile.Read(ref _movedAt) > StalledAfter.TotalMilliseconds ? "The journal does not answer."
        : null;

    /// <summary>Moves one actor's flag, and the count with it.</summary>
    public void Set(ref bool isWaiting, bool value)
    {
        if (isWaiting != value && (Interlocked.Add(ref _waiting, value ? 1 : -1) == 1 || !value))
            Volatile.Write(ref _movedAt, Environment.TickCount64);
        isWaiting = value;
    }

    public void Failed(Exception cause) => _failure = cause.GetBaseException().Message;

    public void Wrote() => _failure = null;
}
