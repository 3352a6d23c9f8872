using System.Runtime.Serialization;
using GaugeActors.Devices;
using GaugeActors.Time;

namespace GaugeActors.Events;

/// <summary>One stay of a pack in a bay whose chip can't say who that is. Each change is stored whole.</summary>
[DataContract]
internal sealed record Stay : IStored
{
    public const string ProvisionalPrefix = "bay-";

    [DataMember(Order = 1)]
    public string Bay { get; init; } = "";

    /// <summary>Counts the bay's stays, from 1.</summary>
    [DataMember(Order = 2)]
    public int Number { get; init; }

    /// <summary>The id that the operator gave.</summary>
    [DataMember(Order = 3)]
    public string? Name { get; init; }

    [DataMember(Order = 4)]
    public bool IsOver { get; init; }

    /// <summary>The unloaded reading at insertion. A pack that is named later starts from it, and so gets all the stay's counts.</summary>
    [DataMember(Order = 5)]
    public Reading? First { get; init; }

    [DataMember(Order = 6)]
    public Moment FirstAt { get; init; }

    /// <summary>The bay's station, in a journal that stations share.</summary>
    [DataMember(Order = 7)]
    public string? Station { get; init; }

    [DataMember(Order = 8)]
    public string? NamedBy { get; init; }

    /// <summary>The name that it was given before, by mistake.</summary>
    [DataMember(Order = 9)]
    public string? FormerName { get; init; }

    public string ProvisionalId => IdAt(Station);

    public string PackId => Name ?? ProvisionalId;

    public string IdAt(string? station) => FormattableString.Invariant($"{ProvisionalPrefix}{new Place(station, Bay)}{(Number <= 1 ? "" : $"~{Number}")}");
}

/// <summary>The latest stay of each such bay, as a snapshot.</summary>
[DataContract]
internal sealed record StayList : IStored
{
    [DataMember(Order = 1)]
    public Stay[] Stays { get; init; } = [];
}
