using System.Runtime.Serialization;

namespace GaugeActors.Events;

/// <summary>When a snapshot was taken, and of how many events.</summary>
[DataContract]
internal readonly record struct SnapshotMark
{
    [DataMember(Order = 1)]
    public long Sequence { get; init; }

    [DataMember(Order = 2)]
    public long UtcTicks { get; init; }
}

/// <summary>Decides which of a pack's events are old enough to thin or drop, from a few marks kept in its snapshot.</summary>
internal static class Retention
{
    // Events outlive their time by at most one part in this many.
    private const int Marks = 16;

    /// <summary>The marks to keep with a new snapshot, and the last event that may then go; 0 for none.</summary>
    public static (SnapshotMark[] Marks, long Expired) Advance(SnapshotMark[] marks, SnapshotMark now, TimeSpan retention)
    {
        // A mark from the future was made before the clock was set back, and ages from now.
        var aged = marks.Select(mark => mark with { UtcTicks = Math.Min(mark.UtcTicks, now.UtcTicks) }).ToLookup(mark => now.UtcTicks - mark.UtcTicks >= retention.Ticks);
        var isDue = aged[false].All(mark => now.UtcTicks - mark.UtcTicks >= retention.Ticks / Marks);
        return ([.. isDue ? aged[false].Append(now) : aged[false]], aged[true].LastOrDefault().Sequence);
    }
}
