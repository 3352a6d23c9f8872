using System.Runtime.Serialization;

namespace GaugeActors.Devices;

/// <summary>What a driver found when it set a chip up.</summary>
[DataContract]
public sealed record ChipDescription
{
    /// <summary>How to read its counters; null if it has none.</summary>
    [DataMember(Order = 1)]
    public CounterScale? Scale { get; init; }

    /// <summary>What its memory holds; null if it has none.</summary>
    [DataMember(Order = 2)]
    public PackMemory? Memory { get; init; }

    /// <summary>Time that the chip has counted since its timers were last cleared.</summary>
    [DataMember(Order = 3)]
    public double SecondsSinceMaintenance { get; init; }

    /// <summary>The current that the chip's own calibration says it counts when none flows, where the host must take that off.</summary>
    [DataMember(Order = 4)]
    public double OffsetA { get; init; }

    /// <summary>Something that the driver will not do with this chip, and why; null if there is nothing to say.</summary>
    [DataMember(Order = 5)]
    public string? Caveat { get; init; }
}

/// <summary>The meaning of a chip's <see cref="Counters"/>.</summary>
[DataContract]
public sealed record CounterScale
{
    /// <summary>The charge of one count.</summary>
    [DataMember(Order = 1)]
    public required double AhPerCount { get; init; }

    /// <summary>The width at which a counter wraps, up to 62.</summary>
    [DataMember(Order = 2)]
    public required int Bits { get; init; }

    /// <summary>The most current that the chip can count.</summary>
    [DataMember(Order = 3)]
    public required double MaxCurrentA { get; init; }

    /// <summary>The most current that a net counter's offset looks like. Movement this slow is not stored at every reading.</summary>
    [DataMember(Order = 4)]
    public double CreepA { get; init; }
}
