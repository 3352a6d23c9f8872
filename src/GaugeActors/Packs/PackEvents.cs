using System.Runtime.Serialization;
using GaugeActors.Devices;
using GaugeActors.Gauging;
using GaugeActors.Storage;
using GaugeActors.Time;

namespace GaugeActors.Packs;

/// <summary>Something that happened to a pack. It records the outcome, so recovery needs no gauge, clock or bus.</summary>
internal interface IPackEvent : IStored
{
    Moment At { get; }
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
    public Homecoming Homecoming { get; init; }

    /// <summary>Names the stay, if the chip belongs to the bay: its counters mean nothing from one stay to the next.</summary>
    [DataMember(Order = 7)]
    public string? Stay { get; init; }

    /// <summary>The provisional id that it had until it was named.</summary>
    [DataMember(Order = 8)]
    public string? Formerly { get; init; }

    [DataMember(Order = 9)]
    public bool IsReversed { get; init; }

    /// <summary>The bay's station, in a journal that stations share.</summary>
    [DataMember(Order = 10)]
    public string? Station { get; init; }

    public Place Place => new(Station, Bay);
}

[DataContract]
internal sealed record PackRemoved : IPackEvent
{
    [DataMember(Order = 1)]
    public Moment At { get; init; }

    [DataMember(Order = 2)]
    public string Bay { get; init; } = "";
}

/// <summary>Another pack with this id was found, in that bay.</summary>
[DataContract]
internal sealed record TwinFound : IPackEvent
{
    [DataMember(Order = 1)]
    public Moment At { get; init; }

    [DataMember(Order = 2)]
    public string Bay { get; init; } = "";
}

/// <summary>A reading was gauged. The raw counters and the charge credited from them are stored together, or not at all.</summary>
[DataContract]
internal sealed record PackGauged : IPackEvent
{
    [DataMember(Order = 1)]
    public Moment At { get; init; }

    [DataMember(Order = 2)]
    public Ledger Ledger { get; init; }

    [DataMember(Order = 3)]
    public GaugeState Gauge { get; init; } = new();

    [DataMember(Order = 4)]
    public Finding[] Findings { get; init; } = [];

    /// <summary>Set for a chip that gauges by itself, whose figures <see cref="Gauge"/> then follows.</summary>
    [DataMember(Order = 5)]
    public ChipGauging? Chip { get; init; }

    [DataMember(Order = 6)]
    public Health.Lifetime Lifetime { get; init; }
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
