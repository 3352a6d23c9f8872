using System.ComponentModel.DataAnnotations;

namespace GaugeActors.Gauging;

/// <summary>The family of a cell, which picks its generic resting-voltage curve.</summary>
public enum Chemistry
{
    /// <summary>Layered oxides that charge to about 4.2 V: NMC, NCA, cobalt, polymer.</summary>
    Nmc,

    /// <summary>Lithium iron phosphate, which charges to about 3.6 V.</summary>
    Lfp,
}

/// <summary>The ways to gauge.</summary>
public enum GaugingMethod
{
    /// <summary>Count charge between full and empty. It needs no profile.</summary>
    Count,

    /// <summary>Count charge, and correct it all the while against a model of the cell's voltage.</summary>
    Model,
}

/// <summary>What a pack is made of. Voltages are per cell; capacity and currents are the pack's.</summary>
public sealed record Cell
{
    /// <summary>The design capacity.</summary>
    [Range(0.000_001, 100_000)]
    public required double CapacityAh { get; init; }

    /// <summary>The pack is empty when a cell stays at or below this voltage.</summary>
    [Range(0.5, 5)]
    public required double EmptyVoltage { get; init; }

    /// <summary>The charger's constant voltage.</summary>
    [Range(0.5, 5)]
    public required double FullVoltage { get; init; }

    /// <summary>The pack is full when the charge current falls to this. Set it a little above where the charger stops.</summary>
    [Range(1e-9, 10_000)]
    public required double TaperCurrentA { get; init; }

    /// <summary>Cells in series. The default is 1.</summary>
    [Range(1, 256)]
    public int Series { get; init; } = 1;

    /// <summary>The family. By default it is LFP when the full voltage is under 3.9 V, otherwise NMC.</summary>
    public Chemistry? Chemistry { get; init; }

    /// <summary>The candidate profiles. With several, the model finds which one fits. The default is none.</summary>
    public IReadOnlyList<CellProfile> Profiles { get; init; } = [];

    /// <summary>How to gauge. The default is the model if there is a profile; without one the model takes a generic profile.</summary>
    public GaugingMethod? Method { get; init; }

    /// <summary>The pack is low if a cell stays at or below this voltage, whatever its charge. The default is none.</summary>
    [Range(0.5, 5)]
    public double? LowVoltage { get; init; }

    /// <summary>The pack is critical if a cell stays at or below this voltage. The default is none.</summary>
    [Range(0.5, 5)]
    public double? CriticalVoltage { get; init; }

    /// <summary>Self-discharge at 20 to 30 °C. The default, 0.05, is 1.5 % a month.</summary>
    [Range(0.0, 10)]
    public double SelfDischargePercentPerDay { get; init; } = 0.05;

    /// <summary>The share of charge put in that the cell keeps. The default is 1: lithium cells are above 0.995.</summary>
    [Range(0.5, 1)]
    public double ChargeEfficiency { get; init; } = 1;

    /// <summary>Counting only: capacity out of reach for each 10 °C below 20 °C. The default is 5.</summary>
    [Range(0.0, 30)]
    public double ColdLossPercent { get; init; } = 5;

    /// <summary>Counting only: capacity out of reach for each 1C of load. The default is 2.</summary>
    [Range(0.0, 30)]
    public double LoadLossPercent { get; init; } = 2;

    /// <summary>The steady load that remaining and full charge are stated for. The default is the load that the pack was last seen under.</summary>
    [Range(1e-9, 1_000_000)]
    public double? LoadA { get; init; }

    /// <summary>Its limits for charging and for alarms.</summary>
    public CellLimits? Limits { get; init; }

    internal Chemistry Family => Chemistry ?? (FullVoltage < 3.9 ? Gauging.Chemistry.Lfp : Gauging.Chemistry.Nmc);

    internal bool UsesModel => Method is { } method ? method == GaugingMethod.Model : Profiles.Count > 0;

    internal double PercentAh(double percent) => CapacityAh * percent / 100;

    internal Cell Checked()
    {
        Validator.ValidateObject(this, new ValidationContext(this), validateAllProperties: true);
        return EmptyVoltage < FullVoltage ? this : throw new ValidationException($"{nameof(EmptyVoltage)} must be less than {nameof(FullVoltage)}.");
    }
}
