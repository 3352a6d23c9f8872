using System.Runtime.Serialization;
using GaugeActors.Time;

namespace GaugeActors.Events;

/// <summary>What a swap is waiting for. The numbers are stored.</summary>
internal enum SwapStep
{
    /// <summary>For the chosen packs to be reserved.</summary>
    Holding = 0,

    AwaitingIn = 1,

    /// <summary>The bays are locked again, and it waits to see what is really in them.</summary>
    CheckingIn = 2,

    AwaitingOut = 3,

    CheckingOut = 4,

    /// <summary>For the customer to take their own packs back.</summary>
    Returning = 5,

    CheckingReturn = 6,

    Ended = 7,
}

/// <summary>A pack, and the bay that it was in.</summary>
[DataContract]
internal sealed record PackInPlace
{
    [DataMember(Order = 1)]
    public string Bay { get; init; } = "";

    [DataMember(Order = 2)]
    public string PackId { get; init; } = "";
}

/// <summary>One swap, whole, as it stands after a step.</summary>
[DataContract]
internal sealed record Swap : IStored
{
    /// <summary>Counts a station's swaps from 1.</summary>
    [DataMember(Order = 1)]
    public long Number { get; init; }

    [DataMember(Order = 2)]
    public string Id { get; init; } = "";

    [DataMember(Order = 3)]
    public string? Customer { get; init; }

    [DataMember(Order = 4)]
    public string? CustomerType { get; init; }

    [DataMember(Order = 5)]
    public SwapOrder Order { get; init; }

    [DataMember(Order = 6)]
    public int Packs { get; init; }

    [DataMember(Order = 7)]
    public SwapStep Step { get; init; }

    [DataMember(Order = 8)]
    public long StartedUtcTicks { get; init; }

    /// <summary>When this step began.</summary>
    [DataMember(Order = 9)]
    public Moment StepAt { get; init; }

    /// <summary>When the customer's time for this half began. Checking the bays, or opening another, does not restart it.</summary>
    [DataMember(Order = 10)]
    public Moment TurnAt { get; init; }

    /// <summary>What its reservations are made with.</summary>
    [DataMember(Order = 11)]
    public string Token { get; init; } = "";

    /// <summary>The ready packs that are kept for the customer, as they were when chosen or last unlocked.</summary>
    [DataMember(Order = 12)]
    public SwappedPack[] Held { get; init; } = [];

    /// <summary>The bays that the customer is sent to with their packs, or to take them back.</summary>
    [DataMember(Order = 13)]
    public string[] Bays { get; init; } = [];

    /// <summary>The other bays that were empty and have no lock, so that a pack may as well turn up there.</summary>
    [DataMember(Order = 14)]
    public string[] OtherEmpty { get; init; } = [];

    /// <summary>The other packs that no lock keeps in, so that one may be pulled by mistake.</summary>
    [DataMember(Order = 15)]
    public PackInPlace[] OtherPacks { get; init; } = [];

    [DataMember(Order = 16)]
    public SwappedPack[] In { get; init; } = [];

    [DataMember(Order = 17)]
    public SwappedPack[] Out { get; init; } = [];

    /// <summary>Those of <see cref="In"/> that the customer took back.</summary>
    [DataMember(Order = 18)]
    public SwappedPack[] Returned { get; init; } = [];

    /// <summary>Those that were not accepted.</summary>
    [DataMember(Order = 19)]
    public SwappedPack[] Refused { get; init; } = [];

    /// <summary>The bays whose doors have been seen open since they were unlocked.</summary>
    [DataMember(Order = 20)]
    public string[] Opened { get; init; } = [];

    /// <summary>The bays whose doors did not open.</summary>
    [DataMember(Order = 21)]
    public string[] Jammed { get; init; } = [];

    /// <summary>How it ends; it is set as soon as that is certain.</summary>
    [DataMember(Order = 22)]
    public SwapState? Outcome { get; init; }

    [DataMember(Order = 23)]
    public bool IsCancelled { get; init; }

    [DataMember(Order = 24)]
    public string[] Notes { get; init; } = [];

    /// <summary>The number of the swap whose packs owed this one takes over; 0 if there is none.</summary>
    [DataMember(Order = 25)]
    public long Settles { get; init; }

    /// <summary>What that swap left owed.</summary>
    [DataMember(Order = 26)]
    public int Carried { get; init; }

    [DataMember(Order = 27)]
    public bool WasAuthorised { get; init; }

    /// <summary>The packs that the station owes the customer; negative if the customer owes them.</summary>
    public int Owed => Carried + In.Length - Returned.Length - Out.Length;

    /// <summary>What its packs are reserved for. It says nothing of the customer, as a pack's status is published.</summary>
    public string Holder => FormattableString.Invariant($"swap {Number}");

    /// <summary>The number of the swap that a reservation is for; null if it is for none.</summary>
    public static long? NumberOf(string? holder) =>
        holder?.StartsWith("swap ", StringComparison.Ordinal) == true && long.TryParse(holder.AsSpan("swap ".Length), out var number) ? number : null;

    public override string ToString() => Holder;
}

/// <summary>The snapshot of the latest swaps, and of those that left packs owed.</summary>
[DataContract]
internal sealed record SwapList : IStored
{
    [DataMember(Order = 1)]
    public Swap[] Swaps { get; init; } = [];
}
