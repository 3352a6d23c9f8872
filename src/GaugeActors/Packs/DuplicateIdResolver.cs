namespace GaugeActors.Packs;

/// <summary>What to do about a second bay that reports the pack's id.</summary>
internal enum DuplicateIdVerdict
{
    /// <summary>Read the first bay again.</summary>
    Undecided,

    /// <summary>The first bay no longer has it.</summary>
    Moved,

    /// <summary>Both have a pack with this id.</summary>
    Twins,
}

/// <summary>Tells a pack that has moved from two packs with one id, by whether its first bay goes on reading it.</summary>
internal sealed class DuplicateIdResolver(TimeProvider clock)
{
    // A pack can go there and back between two probes, but hardly this often in a row.
    private const int Rounds = 3;

    // A first bay that has not answered by then is broken or stuck.
    private static readonly TimeSpan FirstBayTimeout = TimeSpan.FromSeconds(15);

    private (long At, long LastRequest)? _claim;
    private int _rounds;
    private bool _isLost;

    /// <param name="lastRequest">The number of the last request made of the first bay. Only a later one is proof.</param>
    public DuplicateIdVerdict OnSecondBay(long lastRequest)
    {
        if (_isLost || (_claim is var (at, _) && clock.GetElapsedTime(at) >= FirstBayTimeout))
            return DuplicateIdVerdict.Moved;
        if (_rounds >= Rounds)
            return DuplicateIdVerdict.Twins;
        _claim ??= (clock.GetTimestamp(), lastRequest);
        return DuplicateIdVerdict.Undecided;
    }

    public void OnFirstBayAnswer(long request, bool wasRead)
    {
        _isLost = !wasRead;
        if (!wasRead)
            (_rounds, _claim) = (0, null);
        else if (request > _claim?.LastRequest)
            (_rounds, _claim) = (_rounds + 1, null);
    }

    public void Clear() => (_claim, _rounds, _isLost) = (null, 0, false);
}
