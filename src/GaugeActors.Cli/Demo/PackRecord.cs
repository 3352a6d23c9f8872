namespace GaugeActors.Cli.Demo;

/// <summary>What is wrong with a simulated pack.</summary>
internal enum Defect
{
    None,

    /// <summary>One cell has lost capacity, and is low as well.</summary>
    WeakCell,

    /// <summary>It heats up part of the way through each charge, until its BMS raises an alarm.</summary>
    Overheats,
}

/// <summary>All that a <see cref="ScooterPack"/> is made from, at the first start or the next.</summary>
/// <param name="Serial">Its serial number, which also decides how it differs from other specimens.</param>
/// <param name="Chip">Its chip or BMS protocol.</param>
/// <param name="Bay">Its bay; null while a rider has it.</param>
/// <param name="Charge">The share of its capacity that it holds.</param>
/// <param name="Cycles">Its age.</param>
/// <param name="Defect">What is wrong with it.</param>
internal sealed record PackRecord(int Serial, string Chip, string? Bay, double Charge, int Cycles, Defect Defect = Defect.None)
{
    /// <summary>The share of charge that its BMS has counted, which drifts from the truth and outlasts a restart; null if it has none yet.</summary>
    public double? BmsCharge { get; init; }
}
