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
public sealed record PackMemory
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

    /// <summary>The remaining charge when they were written, which tells one host's record from another's.</summary>
    [DataMember(Order = 5)]
    internal double RemainingAtWriteAh { get; init; }
}

/// <summary>Who made a pack.</summary>
[DataContract]
public sealed record ManufacturerData
{
    /// <summary>The maker's name.</summary>
    [DataMember(Order = 1)]
    public string? Name { get; init; }

    /// <summary>The model.</summary>
    [DataMember(Order = 2)]
    public string? Model { get; init; }

    /// <summary>The maker's own note.</summary>
    [DataMember(Order = 3)]
    public string? Note { get; init; }

    /// <summary>The serial number.</summary>
    [DataMember(Order = 4)]
    public int? SerialNumber { get; init; }

    /// <summary>The day it was made.</summary>
    [DataMember(Order = 5)]
    public DateOnly? Date { get; init; }
}

/// <summary>What a pack says of its own design. It overrides the bay's cell.</summary>
[DataContract]
public sealed record DesignData
{
    /// <summary>The design capacity.</summary>
    [DataMember(Order = 1)]
    public required double CapacityAh { get; init; }

    /// <summary>The sense resistor.</summary>
    [DataMember(Order = 2)]
    public double? SenseMilliohms { get; init; }

    /// <summary>The empty voltage of the whole pack.</summary>
    [DataMember(Order = 3)]
    public double? PackEmptyVoltage { get; init; }

    /// <summary>The current at which a charge ends.</summary>
    [DataMember(Order = 4)]
    public double? TaperCurrentA { get; init; }

    /// <summary>See <see cref="Cell.SelfDischargePercentPerDay"/>.</summary>
    [DataMember(Order = 5)]
    public double? SelfDischargePercentPerDay { get; init; }

    /// <summary>See <see cref="Cell.ColdLossPercent"/>.</summary>
    [DataMember(Order = 6)]
    public double? ColdLossPercent { get; init; }

    /// <summary>See <see cref="Cell.LoadLossPercent"/>.</summary>
    [DataMember(Order = 7)]
    public double? LoadLossPercent { get; init; }

    internal Cell Over(Cell cell) => cell with
    {
        CapacityAh = CapacityAh,
        EmptyVoltage = PackEmptyVoltage / cell.Series ?? cell.EmptyVoltage,
        TaperCurrentA = TaperCurrentA ?? cell.TaperCurrentA,
        SelfDischargePercentPerDay = SelfDischargePercentPerDay ?? cell.SelfDischargePercentPerDay,
        ColdLossPercent = ColdLossPercent ?? cell.ColdLossPercent,
        LoadLossPercent = LoadLossPercent ?? cell.LoadLossPercent,
    };
}
