namespace GaugeActors.Simulation;

/// <summary>A row in the table of simulated chips.</summary>
/// <param name="Name">Its name in configuration.</param>
/// <param name="Bus">The kind of bus that it sits on.</param>
/// <param name="Create">Makes one from a cell, a serial number and a sense resistor in mΩ.</param>
internal sealed record SimulatedKind(string Name, BusKind Bus, Func<SimulatedCell, uint, double, SimulatedChip> Create)
{
    private static readonly SimulatedKind[] All =
    [
        new("bq2018", BusKind.HdqUart, (cell, _, sense) => new SimulatedBq2018(cell, sense)),
        FlashMonitor("bq2019"),
        new("bq2023", BusKind.SdqUart, (cell, serial, sense) => new SimulatedBq2023(cell, serial, sense)),
        FlashMonitor("bq26200"),
        FlashMonitor("bq26220") with { MaxVoltage = 4.9 },
        new("ina228", BusKind.I2c, (cell, _, sense) => new SimulatedIna228(cell, sense)) { MaxVoltage = SimulatedIna228.MaxVoltage },
        new("twl6030", BusKind.I2c, (cell, _, sense) => new SimulatedTwl6030(cell, sense)) { MaxVoltage = SimulatedTwl6030Adc.MaxVoltage },
        .. SimulatedImpedanceTrackPart.All.Select(part =>
            new SimulatedKind(part.Name, BusKind.I2c, (cell, _, sense) => new SimulatedImpedanceTrack(part, cell, sense)) { MaxVoltage = 5 }),
        new("sbs", BusKind.I2c, (cell, serial, sense) => new SimulatedSbs(cell, serial, sense)) { MaxVoltage = SimulatedSbs.MaxVoltage },
    ];

    /// <summary>The most that it measures; 0 if it has no voltage input.</summary>
    public double MaxVoltage { get; init; }

    public static SimulatedKind Named(string name) => Array.Find(All, kind => kind.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
        ?? throw new ArgumentException($"There is no simulated \"{name}\".", nameof(name));

    private static SimulatedKind FlashMonitor(string name) =>
        new(name, BusKind.HdqUart, (cell, serial, sense) => new SimulatedFlashMonitor(name, cell, serial, sense));
}
