using System.Runtime.Serialization;

namespace GaugeActors.Devices;

/// <summary>The figures of a chip that gauges by itself. Null is something that it does not report.</summary>
[DataContract]
public sealed record ChipReport
{
    /// <summary>Its state of charge.</summary>
    [DataMember(Order = 1)]
    public double? SocPercent { get; init; }

    /// <summary>Its remaining capacity.</summary>
    [DataMember(Order = 2)]
    public double? RemainingAh { get; init; }

    /// <summary>Its full charge capacity.</summary>
    [DataMember(Order = 3)]
    public double? FullAh { get; init; }

    /// <summary>Its count of cycles.</summary>
    [DataMember(Order = 4)]
    public int? CycleCount { get; init; }

    /// <summary>Its state of health.</summary>
    [DataMember(Order = 5)]
    public double? HealthPercent { get; init; }

    /// <summary>Its time to empty.</summary>
    [DataMember(Order = 6)]
    public double? SecondsToEmpty { get; init; }

    /// <summary>Its time to full.</summary>
    [DataMember(Order = 7)]
    public double? SecondsToFull { get; init; }

    /// <summary>It flags the pack as fully charged.</summary>
    [DataMember(Order = 8)]
    public bool IsFull { get; init; }

    /// <summary>It flags the pack as fully discharged.</summary>
    [DataMember(Order = 9)]
    public bool IsEmpty { get; init; }

    /// <summary>It still needs an open-circuit reading, so the charger and the load must stay off.</summary>
    [DataMember(Order = 10)]
    public bool AwaitsOpenCircuit { get; init; }

    /// <summary>It has been reset since the last reading.</summary>
    [DataMember(Order = 11)]
    public bool WasReset { get; init; }

    /// <summary>It is not gauging yet, so its figures mean nothing.</summary>
    [DataMember(Order = 12)]
    public bool IsSettling { get; init; }

    /// <summary>The chemical capacity that it has learned.</summary>
    [DataMember(Order = 13)]
    public double? QmaxAh { get; init; }

    /// <summary>It has been put to sleep since this reading, and measures nothing until it is woken.</summary>
    [DataMember(Order = 14)]
    internal bool IsAsleep { get; init; }

    /// <summary>This reading has been given before: it is the last one of a sleeping chip.</summary>
    [DataMember(Order = 15)]
    internal bool IsRepeat { get; init; }
}
