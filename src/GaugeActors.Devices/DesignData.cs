using System.Runtime.Serialization;
using GaugeActors.Gauging;

namespace GaugeActors.Devices;

/// <summary>What a pack says of its own design. It overrides the bay's cell.</summary>
[DataContract]
internal sealed record DesignData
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

    /// <summary>The number of cells in series.</summary>
    [DataMember(Order = 8)]
    public int? Series { get; init; }

    public Cell Over(Cell cell) => cell with
    {
        CapacityAh = CapacityAh,
        Series = Series ?? cell.Series,
        EmptyVoltage = PackEmptyVoltage / cell.Series ?? cell.EmptyVoltage,
        TaperCurrentA = TaperCurrentA ?? cell.TaperCurrentA,
        SelfDischargePercentPerDay = SelfDischargePercentPerDay ?? cell.SelfDischargePercentPerDay,
        ColdLossPercent = ColdLossPercent ?? cell.ColdLossPercent,
        LoadLossPercent = LoadLossPercent ?? cell.LoadLossPercent,
    };
}
