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
    internal PackMemory? Memory { get; init; }

    /// <summary>Time that the chip has counted since its timers were last cleared.</summary>
    [DataMember(Order = 3)]
    internal double SecondsSinceMaintenance { get; init; }

    /// <summary>The current that the chip's own calibration says it counts when none flows, where the host must take that off.</summary>
    [DataMember(Order = 4)]
    internal double OffsetA { get; init; }

    /// <summary>Something that the driver will not do with this chip, and why; null if there is nothing to say.</summary>
    [DataMember(Order = 5)]
    internal string? Caveat { get; init; }

    /// <summary>The nominal voltage across the pack, where the pack states one.</summary>
    [DataMember(Order = 6)]
    internal double? DesignVoltageV { get; init; }

    /// <summary>For a pack whose current is polled.</summary>
    [DataMember(Order = 7)]
    internal CurrentDoubt? CurrentDoubt { get; init; }
}
