using System.Runtime.Serialization;
using GaugeActors.Devices;

namespace GaugeActors.Events;

/// <summary>The chip's counters as last credited, and the totals credited from them.</summary>
[DataContract]
internal readonly record struct ChargeTotals
{
    [DataMember(Order = 1)]
    public Counters? Baseline { get; init; }

    [DataMember(Order = 2)]
    public double ChargedAh { get; init; }

    [DataMember(Order = 3)]
    public double DischargedAh { get; init; }

    /// <summary>Room-temperature hours of self-discharge that have not been taken off yet.</summary>
    [DataMember(Order = 4)]
    public double SelfDischargeHours { get; init; }

    /// <summary>All the charge credited, whichever way it went.</summary>
    public double MovedAh => ChargedAh + DischargedAh;
}
