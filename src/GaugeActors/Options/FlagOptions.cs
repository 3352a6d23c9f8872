using System.ComponentModel.DataAnnotations;

namespace GaugeActors;

/// <summary>When a pack is flagged.</summary>
public sealed class FlagOptions
{
    /// <summary>Below this health by capacity. The default is 80.</summary>
    [Range(0.0, 100)]
    public double CapacityPercent { get; set; }

    /// <summary>Below this health by resistance. The default, 50, is a doubled resistance.</summary>
    [Range(0.0, 100)]
    public double ResistancePercent { get; set; }

    /// <summary>Above this self-discharge. The default is 1.</summary>
    [Range(0.01, 100)]
    public double SelfDischargePercentPerDay { get; set; }

    /// <summary>At this temperature. The default is 60.</summary>
    [Range(0.0, 200)]
    public double HeatC { get; set; }

    /// <summary>This far below the empty voltage, for each cell. The default is 0.4.</summary>
    [Range(0.0, 5)]
    public double BelowEmptyV { get; set; }
}
