using System.Runtime.Serialization;
using GaugeActors.Devices;
using GaugeActors.Devices.SelfGauging;
using GaugeActors.Gauging;
using GaugeActors.Gauging.Health;
using GaugeActors.Time;

namespace GaugeActors.Events;

/// <summary>Marks what is written to the journal or the snapshot store.</summary>
internal interface IStored;

/// <summary>Something that happened to a pack. It records the outcome, so recovery needs no gauge, clock or bus.</summary>
internal interface IPackEvent : IStored
{
    Moment At { get; }

    /// <summary>Who gave the order that led to it, if that is known.</summary>
    string? By => null;
}

/// <summary>How a pack's next reading follows from its history. The numbers are stored.</summary>
internal enum ReturnKind
{
    /// <summary>Its own counters saw what happened.</summary>
    Counted = 0,

    /// <summary>Another host has gauged it, and left a record in its memory.</summary>
    GaugedElsewhere = 1,

    /// <summary>The chip belongs to the bay, so nothing saw what happened.</summary>
    Unseen = 2,
}

/// <summary>The pack was found in a bay: put there, or found there when the station started.</summary>
[DataContract]
internal sealed record PackInserted : IPackEvent
{
    [DataMember(Order = 1)]
    public Moment At { get; init; }

    [DataMember(Order = 2)]
    public string Bay { get; init; } = "";

    [DataMember(Order = 3)]
    public string Chip { get; init; } = "";

    [DataMember(Order = 4)]
    public double DesignCapacityAh { get; init; }

    [DataMember(Order = 5)]
    public PackMemory? Memory { get; init; }

    [DataMember(Order = 6)]
    public ReturnKind ReturnKind { get; init; }

    /// <summary>Names the stay, if the chip belongs to the bay: its counters mean nothing from one stay to the next.</summary>
    [DataMember(Order = 7)]
    public string? Stay { get; init; }

    /// <summary>The id that it had until it was named: a provisional one, or a name given by mistake.</summary>
    [DataMember(Order = 8)]
    public string? Formerly { get; init; }

    [DataMember(Order = 9)]
    public bool IsReversed { get; init; }

    /// <summary>The bay's station, in a journal that stations share.</summary>
    [DataMember(Order = 10)]
    public string? Station { get; init; }

    /// <summary>The sensor's offset in this bay, and the charge of one count. A rebuild of the gauge needs them, in whichever bay that happens.</summary>
    [DataMember(Order = 11)]
    public double OffsetA { get; init; }

    [DataMember(Order = 12)]
    public double AhPerCount { get; init; }

    [DataMember(Order = 13)]
    public CurrentDoubt? CurrentDoubt { get; init; }

    /// <summary>Who named it.</summary>
    [DataMember(Order = 14)]
    public string? By { get; init; }

    /// <summary>The scale of the chip's counters, if they travel with the pack.</summary>
    [DataMember(Order = 15)]
    public CounterScale? Scale { get; init; }

    public Place Place => new(Station, Bay);
}

[DataContract]
internal sealed record PackRemoved : IPackEvent
{
    [DataMember(Order = 1)]
    public Moment At { get; init; }

    [DataMember(Order = 2)]
    public string Bay { get; init; } = "";

    /// <summary>Its whole state as it left, if its last reading was not stored, or only as a <see cref="PackUpdated"/>.</summary>
    [DataMember(Order = 3)]
    public PackGauged? Last { get; init; }

    [DataMember(Order = 4)]
    public MarginGrowth? MarginGrowth { get; init; }
}

/// <summary>Another pack with this id was found, in that bay.</summary>
[DataContract]
internal sealed record DuplicateIdFound : IPackEvent
{
    [DataMember(Order = 1)]
    public Moment At { get; init; }

    [DataMember(Order = 2)]
    public string Bay { get; init; } = "";
}

/// <summary>A reading was gauged, with the pack's whole state after it. Most readings are stored as the smaller <see cref="PackUpdated"/>.</summary>
[DataContract]
internal sealed record PackGauged : IPackEvent
{
    [DataMember(Order = 1)]
    public Moment At { get; init; }

    [DataMember(Order = 2)]
    public ChargeTotals Totals { get; init; }

    [DataMember(Order = 3)]
    public GaugeState Gauge { get; init; } = new();

    [DataMember(Order = 4)]
    public Finding[] Findings { get; init; } = [];

    /// <summary>Set for a chip that gauges by itself, whose figures <see cref="Gauge"/> then follows.</summary>
    [DataMember(Order = 5)]
    public ChipGauging? Chip { get; init; }

    [DataMember(Order = 6)]
    public Lifetime Lifetime { get; init; }

    [DataMember(Order = 7)]
    public SensorValues? Sensors { get; init; }

    public static PackGauged Of(Moment at, ChargeTotals totals, GaugeStep step) => new() { At = at, Totals = totals, Gauge = step.State, Findings = [.. step.Findings] };
}

/// <summary>The pack had an alarm that may have damaged it. This stays until it is released.</summary>
[DataContract]
internal sealed record AlarmRaised : IPackEvent
{
    [DataMember(Order = 1)]
    public Moment At { get; init; }

    [DataMember(Order = 2)]
    public Alarm Alarm { get; init; }

    /// <summary>The cause, in plain words.</summary>
    [DataMember(Order = 3)]
    public string Text { get; init; } = "";

    [DataMember(Order = 4)]
    public ulong HoldId { get; init; }
}

/// <summary>The chip is about to be written. Stored first, so that after a crash we know what may have happened.</summary>
[DataContract]
internal sealed record MaintenanceBegun : IPackEvent
{
    [DataMember(Order = 1)]
    public Moment At { get; init; }

    [DataMember(Order = 2)]
    public Maintenance Work { get; init; } = new();
}

[DataContract]
internal sealed record MaintenanceEnded : IPackEvent
{
    [DataMember(Order = 1)]
    public Moment At { get; init; }
}
