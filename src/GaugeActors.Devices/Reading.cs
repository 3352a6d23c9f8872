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

    /// <summary>The voltage of each cell in series, in the pack's order.</summary>
    [DataMember(Order = 6)]
    public IReadOnlyList<double>? CellVoltagesV { get; init; }

    /// <summary>Each of its temperatures, in the pack's order, if it has several sensors.</summary>
    [DataMember(Order = 7)]
    public IReadOnlyList<double>? TemperaturesC { get; init; }

    /// <summary>The alarms that the pack itself raises. Being full or empty is no alarm.</summary>
    [DataMember(Order = 8)]
    public IReadOnlyList<Alarm>? Alarms { get; init; }

    /// <summary>Whether the pack's charge switch is closed, so that charge can go in.</summary>
    [DataMember(Order = 9)]
    public bool? IsChargeSwitchOn { get; init; }

    /// <summary>Whether its discharge switch is closed.</summary>
    [DataMember(Order = 10)]
    public bool? IsDischargeSwitchOn { get; init; }

    /// <summary>The most charge current that the pack asks for; 0 asks the charger to stop.</summary>
    [DataMember(Order = 11)]
    public double? RequestedCurrentA { get; init; }

    /// <summary>The most charge voltage that it asks for, across the pack; 0 asks the charger to stop.</summary>
    [DataMember(Order = 12)]
    public double? RequestedVoltageV { get; init; }

    /// <summary>The pack's own count, where <see cref="Counters"/> are of its polled current.</summary>
    [DataMember(Order = 13)]
    internal OwnFigures? Own { get; init; }

    /// <summary>The coldest and the hottest of all its temperatures.</summary>
    internal (double? Coldest, double? Hottest) TemperatureRangeC => TemperaturesC is [_, ..] all
        ? (Math.Min(all.Min(), TemperatureC ?? double.MaxValue), Math.Max(all.Max(), TemperatureC ?? double.MinValue))
        : (TemperatureC, TemperatureC);
}
