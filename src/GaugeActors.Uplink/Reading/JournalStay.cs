using System.Runtime.Serialization;
using GaugeActors.Events;
using GaugeActors.Time;

namespace GaugeActors.Uplink.Reading;

/// <summary>A stay as far as the journal has been read, in the station's own time and totals.</summary>
[DataContract]
internal sealed record JournalStay
{
    [DataMember(Order = 1)]
    public ulong Id { get; init; }

    [DataMember(Order = 2)]
    public ulong PreviousId { get; init; }

    /// <summary>Null if that event is gone.</summary>
    [DataMember(Order = 3)]
    public PackInserted? Insertion { get; init; }

    /// <summary>The time of its first reading; null until that has been read.</summary>
    [DataMember(Order = 4)]
    public Moment? FirstAt { get; init; }

    /// <summary>When the pack was last known to be there.</summary>
    [DataMember(Order = 5)]
    public Moment LastAt { get; init; }

    [DataMember(Order = 6)]
    public long DurationTicks { get; init; }

    /// <summary>The totals that it counts from, and the counters of its first reading.</summary>
    [DataMember(Order = 7)]
    public ChargeTotals First { get; init; }

    [DataMember(Order = 8)]
    public ChargeTotals Last { get; init; }

    [DataMember(Order = 9)]
    public ShownFigures Shown { get; init; } = new();

    [DataMember(Order = 10)]
    public bool MayBeCleared { get; init; }

    [DataMember(Order = 11)]
    public bool HasEnded { get; init; }

    [DataMember(Order = 12)]
    public bool IsSummary { get; init; }

    /// <summary>Its chip's counters go with the pack, so the hub works out from them what happened between stays.</summary>
    [DataMember(Order = 13)]
    public bool CountersTravel { get; init; }

    [DataMember(Order = 14)]
    public string[] Notes { get; init; } = [];

    /// <summary>The number of its latest insertion.</summary>
    [DataMember(Order = 15)]
    public long InsertedAt { get; init; }

    /// <summary>The stay before it here, for its times.</summary>
    [DataMember(Order = 16)]
    public StayEnd? Before { get; init; }

    /// <summary>The stay, lengthened to a time at which the pack was still there.</summary>
    public JournalStay Until(Moment at) => FirstAt is null ? this : at.Since(LastAt) switch
    {
        { } more => this with { LastAt = at, DurationTicks = DurationTicks + more.Ticks },

        // The wall clock was set back across a restart. The hub takes the longer of two reports, so this one must still grow.
        null when at.Run != LastAt.Run => this with { LastAt = at, DurationTicks = DurationTicks + TimeSpan.TicksPerSecond },
        null => this,
    };
}

/// <summary>How a stay ended.</summary>
[DataContract]
internal sealed record StayEnd
{
    [DataMember(Order = 1)]
    public Moment At { get; init; }

    /// <summary>The pack was seen to leave.</summary>
    [DataMember(Order = 2)]
    public bool WasRemoved { get; init; }
}
