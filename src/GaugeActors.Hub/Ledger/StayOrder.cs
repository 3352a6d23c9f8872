using GaugeActors.Uplink.Protocol;

namespace GaugeActors.Hub.Ledger;

/// <summary>Puts one pack's stays in the order in which they happened. The result does not depend on the order in which they arrived.</summary>
internal static class StayOrder
{
    // Placing one stay can show a better place for another, so all are placed again, up to this many times.
    private const int Rounds = 3;

    /// <summary>
    /// Stays whose time is sure are in that order. Each other goes after its station's stays before it, and there, where the chip's
    /// counters have least far to run between stays; a wrong place would have them go all the way round. The clock only breaks ties.
    /// </summary>
    public static List<StayReport> Of(IReadOnlyCollection<StayReport> stays)
    {
        var byTime = stays.OrderBy(stay => !stay.IsSummary).ThenBy(stay => stay.StartedAtMs).ThenBy(stay => stay.Id).ToList();
        var (ordered, unsure) = (byTime.FindAll(IsFixed), byTime.FindAll(stay => !IsFixed(stay)));
        if (unsure.Count == 0)
            return ordered;

        var byId = stays.ToDictionary(stay => (stay.Station, stay.Id));
        var next = byTime.ToLookup(stay => (stay.Station, stay.PreviousId));
        var chains = unsure.ToDictionary(stay => stay, stay => (Before: Earlier(stay, byId), After: Later(stay, next)), (IEqualityComparer<StayReport>)ReferenceEqualityComparer.Instance);
        unsure = [.. unsure.OrderBy(stay => chains[stay].Before.Count)];
        for (var (round, moved) = (0, true); round < Rounds && moved; round++)
        {
            moved = false;
            foreach (var stay in unsure)
            {
                var was = ordered.FindIndex(other => ReferenceEquals(other, stay));
                if (was >= 0)
                    ordered.RemoveAt(was);

                var (before, after) = chains[stay];
                var from = ordered.FindLastIndex(other => other.IsSummary || before.Contains(other)) + 1;
                var to = ordered.FindIndex(from, after.Contains) is var first and >= 0 ? first : ordered.Count;
                var place = Enumerable.Range(from, to - from + 1).MinBy(at => Cost(ordered, at, stay));
                ordered.Insert(place, stay);
                moved |= place != was;
            }
        }

        return ordered;
    }

    private static bool IsFixed(StayReport stay) => stay.IsTimeSure || stay.IsSummary;

    private static HashSet<StayReport> Earlier(StayReport stay, Dictionary<(string, ulong), StayReport> byId)
    {
        var found = new HashSet<StayReport>(ReferenceEqualityComparer.Instance);
        while (byId.TryGetValue((stay.Station, stay.PreviousId), out var previous) && found.Add(previous))
            stay = previous;
        return found;
    }

    // A station that was restored from a backup has two stays that follow the same one.
    private static HashSet<StayReport> Later(StayReport stay, ILookup<(string, ulong), StayReport> next)
    {
        var (found, waiting) = (new HashSet<StayReport>(ReferenceEqualityComparer.Instance), new Stack<StayReport>([stay]));
        while (waiting.TryPop(out var each))
        {
            foreach (var later in next[(each.Station, each.Id)].Where(found.Add))
                waiting.Push(later);
        }

        return found;
    }

    private static (long Counts, long Milliseconds) Cost(List<StayReport> ordered, int at, StayReport stay)
    {
        var (before, after) = (at > 0 ? ordered[at - 1] : null, at < ordered.Count ? ordered[at] : null);
        var offClock = Math.Max(0, before?.StartedAtMs - stay.StartedAtMs ?? 0) + Math.Max(0, stay.StartedAtMs - after?.StartedAtMs ?? 0);
        return (Distance(before, stay) + Distance(stay, after) - Distance(before, after), offClock);
    }

    // How far the counters must run from one stay's end to another's start.
    private static long Distance(StayReport? from, StayReport? to)
    {
        if (from?.Counters is not { Last: var last } || to?.Counters is not { First: var first, Scale.Bits: var bits })
            return 0;
        if (first.Net is { } net)
            return Math.Abs((net - last.Net ?? 0) << (64 - bits) >> (64 - bits));

        var mask = (1L << bits) - 1;
        var onward = ((first.Charge - last.Charge) & mask) + ((first.Discharge - last.Discharge) & mask);
        return first.ResetFlag == true || from.Counters.MayBeCleared ? Math.Min(onward, first.Charge + first.Discharge) : onward;
    }
}
