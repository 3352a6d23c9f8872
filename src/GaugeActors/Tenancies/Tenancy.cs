using System.Runtime.Serialization;
using GaugeActors.Devices;
using GaugeActors.Packs;
using GaugeActors.Storage;
using GaugeActors.Time;

namespace GaugeActors.Tenancies;

/// <summary>One stay of a pack in a bay whose chip can't say who that is. Each change is stored whole.</summary>
[DataContract]
internal sealed record Tenancy : IStored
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

    public string ProvisionalId => IdAt(Station);

    public string PackId => Name ?? ProvisionalId;

    public string IdAt(string? station) => FormattableString.Invariant($"{ProvisionalPrefix}{new Place(station, Bay)}{(Number <= 1 ? "" : $"~{Number}")}");
}

/// <summary>The book's snapshot.</summary>
[DataContract]
internal sealed record TenancyList : IStored
{
    [DataMember(Order = 1)]
    public Tenancy[] Tenancies { get; init; } = [];
}

/// <summary>From a bay that has found a pack. Answered with the stay that is open, or else a new one.</summary>
internal sealed record Enter(string Bay);

/// <summary>From a bay that is empty. Answered with a stay that is over, once that is stored.</summary>
internal sealed record Vacate(string Bay);

/// <summary>From a bay, with a stay's first reading.</summary>
internal sealed record Begin(string Bay, int Number, Reading Reading, Moment At);
