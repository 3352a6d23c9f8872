namespace GaugeActors.Storage;

/// <summary>Counts the packs that are waiting for the journal. Virtual time stands still until none is.</summary>
internal sealed class JournalActivity
{
    private int _waiting;

    public int Waiting => Volatile.Read(ref _waiting);

    /// <summary>Moves one pack's flag, and the count with it.</summary>
    public void Set(ref bool isWaiting, bool value)
    {
        if (isWaiting != value)
            Interlocked.Add(ref _waiting, value ? 1 : -1);
        isWaiting = value;
    }
}
