using System.Runtime.Serialization;

namespace GaugeActors.Gauging;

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

    /// <summary>The learned capacity against a new pack's.</summary>
    [DataMember(Order = 8)]
    public double CapacityHealthPercent { get; init; }

    /// <summary>Model only: a new pack's resistance against this one's, so 50 when it has doubled.</summary>
    [DataMember(Order = 9)]
    public double? ResistanceHealthPercent { get; init; }

    /// <summary>Model only: the energy in <see cref="RemainingAh"/>.</summary>
    [DataMember(Order = 10)]
    public double? RemainingWh { get; init; }

    /// <summary>Model only: the voltage that the model gives the pack now.</summary>
    [DataMember(Order = 11)]
    public double? ModelVoltageV { get; init; }

    /// <summary>Model only: the current that the sensor has been found to show when none flows.</summary>
    [DataMember(Order = 12)]
    public double? SensorOffsetA { get; init; }

    /// <summary>Model only: the name of the profile in use; null while several are possible, or none fits.</summary>
    [DataMember(Order = 13)]
    public string? Profile { get; init; }

    /// <summary>The cell that limits the pack; null if the cells are alike, or their voltages are not known.</summary>
    [DataMember(Order = 14)]
    public WeakCell? WeakCell { get; init; }

    /// <summary>The true <see cref="FullAh"/> lies within this distance 95 % of the time; null if it is not known.</summary>
    [DataMember(Order = 15)]
    public double? FullMarginAh { get; init; }

    /// <summary>Relative state of charge: <see cref="RemainingAh"/> over <see cref="FullAh"/>.</summary>
    public double SocPercent => FullAh > 0 ? 100 * RemainingAh / FullAh : 0;

    /// <summary>Counting only: the margin of the state of charge, times <see cref="FullAh"/>. Otherwise <see cref="DepthMarginAh"/> stands for it.</summary>
    [DataMember(Order = 16)]
    internal double? SocMarginAh { get; init; }
}
