using System.Runtime.Serialization;

namespace GaugeActors.Gauging;

/// <summary>Which way charge is moving. The numbers are stored.</summary>
public enum Flow
{
    /// <summary>Too little current to matter.</summary>
    Resting = 0,

    /// <summary>Charge is going in.</summary>
    Charging = 1,

    /// <summary>Charge is coming out.</summary>
    Discharging = 2,
}

/// <summary>How much charge a pack holds.</summary>
[DataContract]
public sealed record Estimate
{
    /// <summary>Charge missing from a full pack.</summary>
    [DataMember(Order = 1)]
    public double DepthAh { get; init; }

    /// <summary>The true depth lies within this distance 95 % of the time.</summary>
    [DataMember(Order = 2)]
    public double DepthMarginAh { get; init; }

    /// <summary>Charge deliverable from now, at the expected load and the present temperature.</summary>
    [DataMember(Order = 3)]
    public double RemainingAh { get; init; }

    /// <summary>Charge deliverable from full, at the same load and temperature.</summary>
    [DataMember(Order = 4)]
    public double FullAh { get; init; }

    /// <summary>The learned capacity at a light load and room temperature.</summary>
    [DataMember(Order = 5)]
    public double CapacityAh { get; init; }

    /// <summary>Time to full while charging, otherwise null.</summary>
    [DataMember(Order = 6)]
    public double? SecondsToFull { get; init; }

    /// <summary>Time to empty while discharging, otherwise null.</summary>
    [DataMember(Order = 7)]
    public double? SecondsToEmpty { get; init; }

    /// <summary>Relative state of charge: <see cref="RemainingAh"/> over <see cref="FullAh"/>.</summary>
    public double SocPercent => FullAh > 0 ? 100 * RemainingAh / FullAh : 0;
}
