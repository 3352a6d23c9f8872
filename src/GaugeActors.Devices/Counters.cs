using System.Runtime.Serialization;

namespace GaugeActors.Devices;

/// <summary>A chip's accumulators, in its own counts, as numbers of <see cref="CounterScale.Bits"/> bits.</summary>
[DataContract]
public readonly record struct Counters
{
    /// <summary>Counts into the pack.</summary>
    [DataMember(Order = 1)]
    public long Charge { get; init; }

    /// <summary>Counts out of the pack.</summary>
    [DataMember(Order = 2)]
    public long Discharge { get; init; }

    /// <summary>The self-discharge counter, if there is one: one count an hour at 20 to 30 °C.</summary>
    [DataMember(Order = 3)]
    internal int? SelfDischarge { get; init; }

    /// <summary>Whether the chip has lost power since that was last acknowledged; null if it can't tell.</summary>
    [DataMember(Order = 4)]
    public bool? ResetFlag { get; init; }

    /// <summary>Counts in less counts out, signed, from a chip that keeps only that. It leaves the other counts at zero.</summary>
    [DataMember(Order = 5)]
    public long? Net { get; init; }

    /// <summary>The samples that were added up to make <see cref="Net"/>, from a chip that counts them.</summary>
    [DataMember(Order = 6)]
    internal SampleCount? Samples { get; init; }

    /// <summary>Where the counts are µAh of a polled current: names the unbroken run of polls that they were added up over.</summary>
    [DataMember(Order = 7)]
    internal long? PollRun { get; init; }
}

/// <summary>A count of a converter's samples. The charge between two readings is Δnet − offset × Δcount.</summary>
[DataContract]
internal readonly record struct SampleCount
{
    /// <summary>The width at which <see cref="Count"/> wraps.</summary>
    public const int Bits = 24;

    /// <summary>Samples taken.</summary>
    [DataMember(Order = 1)]
    public int Count { get; init; }

    /// <summary>What each sample adds when no current flows, by the latest calibration.</summary>
    [DataMember(Order = 2)]
    public int Offset { get; init; }

    /// <summary>The length of one sample.</summary>
    [DataMember(Order = 3)]
    public double PeriodSeconds { get; init; }
}
