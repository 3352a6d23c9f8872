using System.Runtime.Serialization;

namespace GaugeActors;

/// <summary>Where a swap stands. The numbers are stored.</summary>
public enum SwapState
{
    /// <summary>It is accepted, and ready packs are being reserved for it.</summary>
    Authorised = 0,

    /// <summary>The customer is to put packs into the open bays.</summary>
    AwaitingPackIn = 1,

    /// <summary>The bays are locked, and the station is making sure of what is in them.</summary>
    Checking = 2,

    /// <summary>The customer is to take the packs from the open bays.</summary>
    AwaitingPackOut = 3,

    /// <summary>It can't go ahead, and the customer is to take their own packs back from the open bays.</summary>
    Returning = 4,

    /// <summary>It has ended, with as many packs out as in.</summary>
    Completed = 5,

    /// <summary>It has ended, as it was cancelled.</summary>
    Cancelled = 6,

    /// <summary>It has ended, as the customer did not act in time.</summary>
    TimedOut = 7,

    /// <summary>It has ended, as the customer's pack was not accepted or no ready one could be given.</summary>
    Refused = 8,

    /// <summary>It has ended, and an operator must look: a bay failed, so the station can't tell who has which pack.</summary>
    Unresolved = 9,
}

/// <summary>A pack as it changed hands. Null is unknown.</summary>
[DataContract]
public sealed record SwappedPack
{
    internal SwappedPack()
    {
    }

    /// <summary>Its id.</summary>
    [DataMember(Order = 1)]
    public string PackId { get; internal init; } = "";

    /// <summary>Its bay.</summary>
    [DataMember(Order = 2)]
    public string Bay { get; internal init; } = "";

    /// <summary>Its state of charge.</summary>
    [DataMember(Order = 3)]
    public double? SocPercent { get; internal init; }

    /// <summary>The margin of that, in points.</summary>
    [DataMember(Order = 4)]
    public double? MarginPercent { get; internal init; }

    /// <summary>The charge that it could deliver.</summary>
    [DataMember(Order = 5)]
    public double? RemainingAh { get; internal init; }

    /// <summary>The margin of that, from both its depth and its capacity.</summary>
    [DataMember(Order = 6)]
    public double? MarginAh { get; internal init; }

    /// <summary>The energy in that charge. Without a model it is taken at the voltage then.</summary>
    [DataMember(Order = 7)]
    public double? RemainingWh { get; internal init; }

    /// <summary>The margin of that.</summary>
    [DataMember(Order = 8)]
    public double? MarginWh { get; internal init; }

    /// <summary>Its health by capacity.</summary>
    [DataMember(Order = 9)]
    public double? HealthPercent { get; internal init; }

    /// <summary>The margin of that, in points.</summary>
    [DataMember(Order = 10)]
    public double? HealthMarginPercent { get; internal init; }
}
