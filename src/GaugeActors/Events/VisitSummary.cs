using System.Runtime.Serialization;
using GaugeActors.Events;

namespace GaugeActors;

/// <summary>What was known of a pack at the end of one visit to a bay.</summary>
[DataContract]
public sealed record VisitSummary
{
    // The list is part of each snapshot, so it is bounded.
    private const int MostKept = 120;

    internal VisitSummary()
    {
    }

    /// <summary>The time of the visit's last reading.</summary>
    public DateTimeOffset At => DateTimeOffset.FromUnixTimeSeconds(UnixSeconds);

    /// <summary>The learned capacity.</summary>
    [DataMember(Order = 2)]
    public float CapacityAh { get; internal init; }

    /// <summary>The margin of its full charge, which stands for the capacity's too.</summary>
    [DataMember(Order = 3)]
    public float? MarginAh { get; internal init; }

    /// <summary>Its health by resistance.</summary>
    [DataMember(Order = 4)]
    public float? ResistanceHealthPercent { get; internal init; }

    [DataMember(Order = 1)]
    internal long UnixSeconds { get; init; }

    /// <summary>A pack's visits, with one that ends at its latest reading.</summary>
    internal static VisitSummary[] UpToNow(PackState state) => (state.Latest, state.Shown) is ({ } latest, { CapacityAh: { } capacityAh } shown)
        ? Merge(state.Visits, [new VisitSummary
        {
            UnixSeconds = latest.At.Utc.ToUnixTimeSeconds(),
            CapacityAh = capacityAh,
            MarginAh = shown.FullMarginAh,
            ResistanceHealthPercent = shown.ResistanceHealthPercent,
        }])
        : state.Visits;

    /// <summary>Both lists in order of time. While they are too many, the visit with the closest neighbours is dropped, so the rest span the pack's life.</summary>
    internal static VisitSummary[] Merge(VisitSummary[] visits, VisitSummary[] more)
    {
        var all = more.UnionBy(visits, visit => visit.UnixSeconds).OrderBy(visit => visit.UnixSeconds).ToList();
        while (all.Count > MostKept)
            all.RemoveAt(Enumerable.Range(1, all.Count - 2).MinBy(index => all[index + 1].UnixSeconds - all[index - 1].UnixSeconds));
        return [.. all];
    }
}
