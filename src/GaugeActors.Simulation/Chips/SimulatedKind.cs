namespace GaugeActors.Simulation;

/// <summary>A row in the table of simulated chips.</summary>
/// <param name="Name">Its name in configuration.</param>
/// <param name="Bus">The kind of bus that it sits on.</param>
/// <param name="Create">Makes one from a cell, a serial number and a sense resistor in mΩ.</param>
internal sealed record SimulatedKind(string Name, BusKind Bus, Func<SimulatedCell, uint, double, SimulatedChip> Create)
{
    private static readonly SimulatedKind[] All =
    [
        .. SimulatedMonitorKinds.All,
        new("ina228", BusKind.I2c, (cell, _, sense) => new SimulatedIna228(cell, sense)) { MaxVoltage = SimulatedIna228.MaxVoltage },
        .. SimulatedTwl6030Kinds.All,
        .. SimulatedImpedanceTrackKinds.All,
        .. SimulatedSbsKinds.All,
    ];

    /// <summary>The most that it measures; 0 if it has no voltage input.</summary>
    public double MaxVoltage { get; init; }

    public static SimulatedKind Named(string name) => Array.Find(All, kind => kind.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
        ?? throw new ArgumentException($"There is no simulated \"{name}\".", nameof(name));
}
