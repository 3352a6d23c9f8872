using System.Runtime.Serialization;

namespace GaugeActors.Devices;

/// <summary>The meaning of a chip's <see cref="Counters"/>.</summary>
[DataContract]
public sealed record CounterScale
{
    /// <summary>The charge of one count.</summary>
    [DataMember(Order = 1)]
    public required double AhPerCount { get; init; }

    /// <summary>The width at which a counter wraps: 2 to 62.</summary>
    [DataMember(Order = 2)]
    public required int Bits { get; init; }

    /// <summary>The most current that the chip can count.</summary>
    [DataMember(Order = 3)]
    public required double MaxCurrentA { get; init; }

    /// <summary>
    /// The largest apparent current that a net counter's offset can cause. Drift this slow is not stored at every reading.
    /// </summary>
    [DataMember(Order = 4)]
    public double CreepA { get; init; }
}
