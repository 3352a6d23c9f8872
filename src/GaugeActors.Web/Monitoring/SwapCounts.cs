using System.Collections.Concurrent;

namespace GaugeActors.Web.Monitoring;

/// <summary>Counts the swaps that end, by outcome. One thread posts, and any may read.</summary>
/// <param name="since">A swap that had ended by then is an earlier run's, which the station announces again as it starts.</param>
internal sealed class SwapCounts(DateTimeOffset since)
{
    private readonly ConcurrentDictionary<SwapState, long> _ended = new();
    private long _lastCounted;
    private volatile bool _isRunning;

    public static IReadOnlyList<SwapState> Outcomes { get; } = [SwapState.Completed, SwapState.Cancelled, SwapState.TimedOut, SwapState.Refused, SwapState.Unresolved];

    public bool IsRunning => _isRunning;

    public long Of(SwapState outcome) => _ended.GetValueOrDefault(outcome);

    public void Post(SwapStatus swap)
    {
        // A write-off is stored as a swap of no packs.
        if (swap.EndedAt >= since && swap.Number > _lastCounted && swap.Packs > 0)
            (_lastCounted, _ended[swap.State]) = (swap.Number, Of(swap.State) + 1);
        _isRunning = swap.EndedAt is null;
    }
}
