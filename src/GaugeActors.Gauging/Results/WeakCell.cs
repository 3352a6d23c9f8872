using System.Runtime.Serialization;

namespace GaugeActors.Gauging;

/// <summary>Why a cell limits its pack. The numbers are stored.</summary>
public enum WeakCellCause
{
    /// <summary>That takes a charge or discharge to tell.</summary>
    Unknown = 0,

    /// <summary>It holds less charge, or more, than the others, and balancing would help.</summary>
    Imbalance = 1,

    /// <summary>It has lost capacity, which balancing can't bring back.</summary>
    LostCapacity = 2,
}

/// <summary>The cell that will be empty or full first, where it costs the pack a notable part of its charge.</summary>
[DataContract]
public sealed record WeakCell
{
    /// <summary>Its place in the pack's order, from 1.</summary>
    [DataMember(Order = 1)]
    public int Number { get; init; }

    /// <summary>Why it is weak.</summary>
    [DataMember(Order = 2)]
    public WeakCellCause Cause { get; init; }

    /// <summary>How much less the pack delivers from full than it would with cells alike, in whole percent.</summary>
    [DataMember(Order = 3)]
    public int LossPercent { get; init; }
}
