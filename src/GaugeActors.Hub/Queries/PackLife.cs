using GaugeActors.Hub.Ledger;
using GaugeActors.Uplink.Protocol;

namespace GaugeActors.Hub.Queries;

internal enum LifeKind
{
    /// <summary>Its time in one bay.</summary>
    Stay,

    /// <summary>The time between two stays.</summary>
    Away,

    /// <summary>Its id was at two stations at once.</summary>
    Twin,

    Quarantined,

    Released,
}

/// <summary>One step in a pack's life across stations.</summary>
internal sealed record LifeEntry
{
    /// <summary>Its place, from 1. A stay that arrives late moves those after it on.</summary>
    public long Sequence { get; init; }

    public required DateTimeOffset At { get; init; }

    /// <summary>The last reading of a stay, or the end of the time away.</summary>
    public DateTimeOffset? Until { get; init; }

    /// <summary>False if the times are from a station's own clock, which may be wrong.</summary>
    public bool IsTimeSure { get; init; } = true;

    public required LifeKind Kind { get; init; }

    public required string Text { get; init; }

    /// <summary>Null for the time away, and for an order given at the hub.</summary>
    public string? Station { get; init; }

    public string? Bay { get; init; }

    /// <summary>Who gave the order.</summary>
    public string? By { get; init; }

    /// <summary>Counted during this entry; null if nothing could count it.</summary>
    public double? CountedInAh { get; init; }

    public double? CountedOutAh { get; init; }

    /// <summary>The fleet's totals at its end.</summary>
    public double? ChargedAh { get; init; }

    public double? DischargedAh { get; init; }

    /// <summary>At a stay's last reading.</summary>
    public float? SocPercent { get; init; }

    public float? CapacityHealthPercent { get; init; }

    public IReadOnlyList<string> Notes { get; init; } = [];
}

internal sealed record LifePage(IReadOnlyList<LifeEntry> Entries, long? NextBefore);

/// <summary>Tells a pack's life from its stays and holds. It counts as the ledger does, so its last totals are the pack's.</summary>
internal static class PackLife
{
    /// <summary>Newest first. Stays keep the ledger's order whatever their clocks say, and holds go between them by time.</summary>
    public static List<LifeEntry> Of(IReadOnlyCollection<StayReport> stays, IEnumerable<Hold> holds)
    {
        var (life, orders) = (new List<LifeEntry>(), new Queue<LifeEntry>(Orders(holds)));
        foreach (var entry in Travels(stays))
        {
            while (entry.IsTimeSure && orders.TryPeek(out var order) && order.At < entry.At)
                life.Add(orders.Dequeue());
            life.Add(entry);
        }

        return [.. life.Concat(orders).Select((entry, index) => entry with { Sequence = index + 1 }).Reverse()];
    }

    public static LifePage Page(List<LifeEntry> life, long before, int limit)
    {
        var entries = life.SkipWhile(entry => entry.Sequence >= before).Take(limit).ToList();
        return new LifePage(entries, entries is [.., { Sequence: > 1 } last] ? last.Sequence : null);
    }

    private static IEnumerable<LifeEntry> Travels(IReadOnlyCollection<StayReport> stays)
    {
        var (before, chargedAh, dischargedAh) = ((StayReport?)null, 0.0, 0.0);
        foreach (var stay in PackLedger.Counted(stays))
        {
            foreach (var entry in before is null ? new[] { During(stay) } : [Between(before, stay), During(stay)])
            {
                (chargedAh, dischargedAh) = (chargedAh + (entry.CountedInAh ?? 0), dischargedAh + (entry.CountedOutAh ?? 0));
                yield return entry with { ChargedAh = chargedAh, DischargedAh = dischargedAh };
            }

            before = stay;
        }
    }

    private static LifeEntry During(StayReport stay) => new()
    {
        Kind = LifeKind.Stay,
        At = Time(stay.StartedAtMs),
        Until = Time(stay.EndedAtMs),
        IsTimeSure = stay.IsTimeSure,
        Text = stay.IsSummary ? $"Its earlier history at {stay.Station}, in sum." : $"In bay {stay.Bay} at {stay.Station}.",
        Station = stay.Station,
        Bay = stay.IsSummary ? null : stay.Bay,
        CountedInAh = stay.ChargedAh,
        CountedOutAh = stay.DischargedAh,
        SocPercent = stay.Figures?.SocPercent,
        CapacityHealthPercent = stay.Figures?.CapacityHealthPercent,
        Notes = stay.Notes,
    };

    private static LifeEntry Between(StayReport before, StayReport stay)
    {
        if (PackLedger.Overlap(before, stay))
            return new() { Kind = LifeKind.Twin, At = Time(stay.StartedAtMs), Text = $"Its id was at {before.Station} and at {stay.Station} at once." };

        var gap = Gap.Between(before, stay);
        var isCounted = gap != default;
        return new()
        {
            Kind = LifeKind.Away,
            At = Time(before.EndedAtMs),
            Until = Time(stay.StartedAtMs),
            IsTimeSure = before.IsTimeSure && stay.IsTimeSure,
            Text = gap.IsComplete ? "Away, and counted by its chip."
                : before.Counters is null || stay.Counters is null ? "Away. Nothing counts its charge outside a bay."
                : "Away. Its chip's counters do not account for all of this time.",
            CountedInAh = isCounted ? gap.ChargedAh : null,
            CountedOutAh = isCounted ? gap.DischargedAh : null,
        };
    }

    // A wrong clock can't put a release before its hold.
    private static IEnumerable<LifeEntry> Orders(IEnumerable<Hold> holds) => holds.SelectMany(hold => new LifeEntry[]
    {
        new() { Kind = LifeKind.Quarantined, At = Time(hold.AtMs), Text = $"Quarantined: {hold.Reason}", Station = hold.Station, By = hold.By },
        new() { Kind = LifeKind.Released, At = Time(Math.Max(hold.AtMs, hold.ReleasedAtMs)), Text = $"Released from: {hold.Reason}", Station = hold.ReleasedAtStation, By = hold.ReleasedBy },
    }.Take(hold.IsReleased ? 2 : 1)).OrderBy(entry => entry.At);

    private static DateTimeOffset Time(long unixMs) => DateTimeOffset.FromUnixTimeMilliseconds(unixMs);
}
