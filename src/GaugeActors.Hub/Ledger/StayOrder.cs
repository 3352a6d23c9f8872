using System.Collections.Immutable;
using System.Numerics;
using GaugeActors.Uplink.Protocol;

namespace GaugeActors.Hub.Ledger;

/// <summary>Puts one pack's stays in the order in which they happened. The result does not depend on the order in which they arrived.</summary>
/// <remarks>
/// Stays whose time is sure keep that order, and each station's stays keep theirs. Of the orders that leaves, a beam search finds the one in which
/// the chip's counters have least far to run between stays, as a wrong one would have them go all the way round. Wall clocks only break ties.
/// </remarks>
internal sealed class StayOrder
{
    // The search carries on this many of the best beginnings.
    private const int BeamWidth = 32;

    private readonly List<StayReport> _sure, _unsure;
    private readonly Dictionary<(string Station, ulong Id), int> _unsureIndexes;
    private readonly ILookup<(string Station, ulong Id), int> _unsureAfter;

    private StayOrder(List<StayReport> sure, List<StayReport> unsure)
    {
        (_sure, _unsure) = (sure, unsure);
        _unsureIndexes = unsure.Index().ToDictionary(each => (each.Item.Station, each.Item.Id), each => each.Index);

        // A station that was restored from a backup has two stays that follow the same one.
        _unsureAfter = unsure.Index().ToLookup(each => (each.Item.Station, each.Item.PreviousId), each => each.Index);
    }

    public static List<StayReport> Of(IReadOnlyCollection<StayReport> stays)
    {
        var byTime = stays.OrderBy(stay => !stay.IsSummary).ThenBy(stay => stay.StartedAtMs).ThenBy(stay => stay.Id).ToList();
        return byTime.TrueForAll(IsFixed) ? byTime : new StayOrder(byTime.FindAll(IsFixed), byTime.FindAll(stay => !IsFixed(stay))).Search(byTime);
    }

    private static bool IsFixed(StayReport stay) => stay.IsTimeSure || stay.IsSummary;

    // How far the counters must run from one stay's end to another's start, and how many of them must.
    private static (long Counts, int Counters) Distance(StayReport? from, StayReport to)
    {
        if (from?.Counters is not { Last: var last } || to.Counters is not { First: var first, Scale.Bits: var bits })
            return default;
        if (first.Net is { } net)
            return (Math.Abs((net - last.Net ?? 0) << (64 - bits) >> (64 - bits)), 0);

        var range = 1L << bits;
        var (charge, discharge) = ((first.Charge - last.Charge) & (range - 1), (first.Discharge - last.Discharge) & (range - 1));
        var wasReset = first.ResetFlag == true && last.ResetFlag != true;
        if ((wasReset || from.Counters.MayBeCleared) && first.Charge + first.Discharge < charge + discharge)
            (charge, discharge) = (first.Charge, first.Discharge);

        // A clear that was never reported looks like a very long run. Without a limit, other stays would be put there to shorten it.
        // A reset counts as such a run: a new chip has its flag up too, and its first stay would otherwise fit anywhere.
        return (Math.Min(charge + discharge, range / 2) + (wasReset ? range / 2 : 0), Math.Sign(charge) + Math.Sign(discharge));
    }

    private List<StayReport> Search(List<StayReport> byTime)
    {
        var (known, earliestMs) = (byTime.Select(stay => (stay.Station, stay.Id)).ToHashSet(), byTime.Min(stay => stay.StartedAtMs));
        var waiting = Enumerable.Range(0, _unsure.Count).ToImmutableSortedSet();
        List<Beginning> beam = [new([], 0, waiting, [.. waiting.Where(index => !known.Contains((_unsure[index].Station, _unsure[index].PreviousId)))], 0, default)];
        for (var placed = 0; placed < byTime.Count; placed++)
        {
            beam =
            [
                .. beam.SelectMany(each => Choices(each).Select(choice => Extend(each, choice, earliestMs)))
                    .OrderBy(each => each.Cost).DistinctBy(each => (each.UnsurePlaced, each.Stays.Peek().Station, each.Stays.Peek().Id)).Take(BeamWidth),
            ];
        }

        return [.. beam[0].Stays.Reverse()];
    }

    // What can come next: the index of an unsure stay, or null for the next sure one.
    private IEnumerable<int?> Choices(Beginning order)
    {
        var sure = _sure.ElementAtOrDefault(order.SurePlaced);
        if (sure is { IsSummary: true })
            return [null];

        // If stays contradict each other so that none is ready, the clock decides.
        if (order.Ready.IsEmpty)
            return [sure is null ? order.Waiting.Min : null];

        var ready = order.Ready.Select(index => (int?)index);
        return sure is null || (_unsureIndexes.TryGetValue((sure.Station, sure.PreviousId), out var previous) && order.Waiting.Contains(previous)) ? ready : ready.Prepend(null);
    }

    private Beginning Extend(Beginning order, int? choice, long earliestMs)
    {
        var (before, stay) = (order.Stays.IsEmpty ? null : order.Stays.Peek(), choice is null ? _sure[order.SurePlaced] : _unsure[choice.Value]);
        var (waiting, ready) = choice is { } index ? (order.Waiting.Remove(index), order.Ready.Remove(index)) : (order.Waiting, order.Ready);
        var (counts, counters) = Distance(before, stay);
        return new Beginning(
            order.Stays.Push(stay),
            order.SurePlaced + (choice is null ? 1 : 0),
            waiting,
            _unsureAfter[(stay.Station, stay.Id)].Where(waiting.Contains).Aggregate(ready, (all, next) => all.Add(next)),
            choice is null ? order.UnsurePlaced : order.UnsurePlaced | (BigInteger.One << choice.Value),
            (order.Cost.Counts + counts, order.Cost.Counters + counters, order.Cost.Milliseconds + Math.Abs(stay.StartedAtMs - (before?.StartedAtMs ?? earliestMs))));
    }

    /// <summary>The first so many stays of a possible order.</summary>
    /// <param name="Stays">Those stays, with the latest on top.</param>
    /// <param name="SurePlaced">How many of them are sure.</param>
    /// <param name="Waiting">The unsure stays that are not among them.</param>
    /// <param name="Ready">Those of the waiting ones whose station has no earlier stay left.</param>
    /// <param name="UnsurePlaced">A bit for each that is, by which orders of the same stays are known.</param>
    /// <param name="Cost">What lies between them, the weightiest part first.</param>
    private sealed record Beginning(
        ImmutableStack<StayReport> Stays, int SurePlaced, ImmutableSortedSet<int> Waiting, ImmutableSortedSet<int> Ready, BigInteger UnsurePlaced, (long Counts, int Counters, long Milliseconds) Cost);
}
