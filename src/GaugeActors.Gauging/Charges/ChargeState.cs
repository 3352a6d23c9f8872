using System.Runtime.Serialization;

namespace GaugeActors.Gauging.Charges;

/// <summary>What has been learned of a pack from its charges, and the charge in hand. Charge is a share of design capacity.</summary>
[DataContract]
internal sealed record ChargeState
{
    /// <summary>What was believed when <see cref="Record"/> began; null before the first.</summary>
    [DataMember(Order = 1)]
    public WearBelief? Prior { get; init; }

    /// <summary>The latest charge, until the next begins.</summary>
    [DataMember(Order = 2)]
    public ChargeRecord? Record { get; init; }

    /// <summary>More samples may be added to the record: the pack has not left, nor been discharged.</summary>
    [DataMember(Order = 3)]
    public bool IsOpen { get; init; }

    /// <summary>The record's fit, once it is long enough for one.</summary>
    [DataMember(Order = 4)]
    public ChargeFit? Fit { get; init; }

    /// <summary>The time that the pack has been away since <see cref="Prior"/> or its record.</summary>
    [DataMember(Order = 5)]
    public double SecondsAway { get; init; }

    /// <summary>The standard deviation of the capacity that charges taught; null if they have not, or a discharge has been watched since.</summary>
    [DataMember(Order = 6)]
    public double? CapacityStdDev { get; init; }

    /// <summary>The discharge that has been watched since the pack arrived, up to one capacity.</summary>
    [DataMember(Order = 7)]
    public double Discharged { get; init; }

    /// <summary>The depth filter's capacity is from a discharge, and <see cref="Prior"/> has not taken it up yet.</summary>
    [DataMember(Order = 8)]
    public bool IsMeasured { get; init; }

    /// <summary>All charge has been counted since the pack was last full.</summary>
    [DataMember(Order = 9)]
    public bool IsDepthCounted { get; init; }

    /// <summary>The pack was first read with its charger held off, by a chip that gave no current.</summary>
    [DataMember(Order = 10)]
    public bool ArrivedAtRest { get; init; }

    /// <summary>The record's charge when a finding last told of it.</summary>
    [DataMember(Order = 11)]
    public double ReportedAt { get; init; }

    [DataMember(Order = 12)]
    public double? SecondsToFull { get; init; }

    [DataMember(Order = 13)]
    public TaperTiming Taper { get; init; }

    /// <summary>The index of the profile that <see cref="Prior"/> is relative to.</summary>
    [DataMember(Order = 14)]
    public int Profile { get; init; }

    /// <summary>The record's charge when the pack became full.</summary>
    [DataMember(Order = 15)]
    public double FullAt { get; init; }

    /// <summary>The fit gives the pack's depth, in place of the depth filter.</summary>
    public bool IsFollowed => IsOpen && Fit is not null;
}
