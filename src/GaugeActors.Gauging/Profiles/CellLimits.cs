using System.ComponentModel.DataAnnotations;

namespace GaugeActors.Gauging;

/// <summary>A pack's limits for charging and for alarms. Voltages are per cell, and currents the pack's. Each defaults to a safe value for its chemistry.</summary>
public sealed record CellLimits
{
    /// <summary>Above this is an over-voltage. The default is 4.28, or 3.75 for LFP, and at least 0.08 above the full voltage.</summary>
    [Range(0.5, 6)]
    public double? MaxVoltage { get; init; }

    /// <summary>Below this a cell is too deep to charge. The default is 2.0, or 1.5 for LFP.</summary>
    [Range(0.1, 5)]
    public double? MinVoltage { get; init; }

    /// <summary>Below this a charge starts gently, at C/10. The default is 3.0, or 2.5 for LFP.</summary>
    [Range(0.1, 5)]
    public double? PrechargeVoltage { get; init; }

    /// <summary>The charge current in good conditions. The default is 0.7C, or 1C for LFP.</summary>
    [Range(0.000_01, 100_000)]
    public double? ChargeA { get; init; }

    /// <summary>A charge above this is an over-current. The default is 2C, or 3C for LFP, and at least 1.5 times <see cref="ChargeA"/>.</summary>
    [Range(0.000_01, 100_000)]
    public double? MaxChargeA { get; init; }

    /// <summary>A discharge above this is an over-current. The default is 10C.</summary>
    [Range(0.000_01, 1_000_000)]
    public double? MaxDischargeA { get; init; }

    /// <summary>The most that one charge may put in, as a percentage of the design capacity. The default is 130.</summary>
    [Range(100.0, 1000)]
    public double MaxChargePercent { get; init; } = 130;

    /// <summary>The longest that one charge may run. The default is 48 hours.</summary>
    [Range(typeof(TimeSpan), "00:00:01", "365.00:00:00")]
    public TimeSpan MaxChargeTime { get; init; } = TimeSpan.FromHours(48);

    /// <summary>The longest that a charge may stay at the full voltage, or below <see cref="PrechargeVoltage"/>. The default is 6 hours.</summary>
    [Range(typeof(TimeSpan), "00:00:01", "365.00:00:00")]
    public TimeSpan MaxTaperTime { get; init; } = TimeSpan.FromHours(6);

    /// <summary>The fastest that a pack above 40 °C may heat up, for a minute or more, unless it is discharging. The default is 1.5.</summary>
    [Range(0.1, 100)]
    public double MaxRiseKelvinPerMinute { get; init; } = 1.5;

    /// <summary>The widest gap between the highest and the lowest cell, once the pack is well above empty. The default is 0.3, or 0.4 for LFP.</summary>
    [Range(0.005, 5)]
    public double? MaxSpreadV { get; init; }
}
