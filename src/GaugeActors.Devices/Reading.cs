using System.Runtime.Serialization;

namespace GaugeActors.Devices;

/// <summary>What a chip says at one moment. Positive current charges; null is something that it does not measure.</summary>
[DataContract]
public sealed record Reading
{
    /// <summary>The raw charge counters.</summary>
    [DataMember(Order = 1)]
    public Counters? Counters { get; init; }

    /// <summary>The voltage across the pack.</summary>
    [DataMember(Order = 2)]
    public double? VoltageV { get; init; }

    /// <summary>The current.</summary>
    [DataMember(Order = 3)]
    public double? CurrentA { get; init; }

    /// <summary>The temperature.</summary>
    [DataMember(Order = 4)]
    public double? TemperatureC { get; init; }

    /// <summary>The chip's own figures, if it gauges by itself.</summary>
    [DataMember(Order = 5)]
    public ChipReport? Report { get; init; }
}
