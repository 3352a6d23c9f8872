using System.Runtime.Serialization;
using GaugeActors.Gauging;

namespace GaugeActors.Devices;

/// <summary>What a pack's memory turned out to hold. The numbers are stored.</summary>
public enum MemoryState
{
    /// <summary>Someone else's data. It is never written.</summary>
    Unrecognised = 0,

    /// <summary>Nothing.</summary>
    Blank = 1,

    /// <summary>The layout of TI's bq2019 flowchart, whole or in part.</summary>
    Recognised = 2,

    /// <summary>Design data that is blank or recognised, beside saved variables that are neither.</summary>
    UnrecognisedVariables = 3,
}

/// <summary>The contents of a pack's memory.</summary>
[DataContract]
internal sealed record PackMemory
{
    /// <summary>Whether it was understood.</summary>
    [DataMember(Order = 1)]
    public MemoryState State { get; init; }

    /// <summary>Who made the pack, if it says.</summary>
    [DataMember(Order = 2)]
    public ManufacturerData? Manufacturer { get; init; }

    /// <summary>The pack's design, if it says.</summary>
    [DataMember(Order = 3)]
    public DesignData? Design { get; init; }

    /// <summary>What the last host saved, brought up to date with the counters.</summary>
    [DataMember(Order = 4)]
    public SavedVariables? Variables { get; init; }

    /// <summary>The remaining charge when the variables were written. It shows whether another host has written them since.</summary>
    [DataMember(Order = 5)]
    public double RemainingAtWriteAh { get; init; }
}
