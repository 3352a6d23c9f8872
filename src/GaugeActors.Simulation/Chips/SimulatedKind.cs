namespace GaugeActors.Simulation;

/// <summary>A row in the table of simulated chips.</summary>
/// <param name="Name">Its name in configuration.</param>
/// <param name="Bus">The kind of bus that it sits on.</param>
/// <param name="Create">Makes one from a cell, a serial number and a sense resistor in mΩ.</param>
internal sealed record SimulatedKind(string Name, BusKind Bus, Func<SimulatedCell, uint, double, SimulatedChip> Create)
{
    private const int BmsAddresses = 16;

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
        Bms("jbd", (cell, _, sense) => new SimulatedJbd(cell, sense)),
        Bms("daly", (cell, _, sense) => new SimulatedDaly(cell, sense), firstAddress: 1),
        Bms("jk", (cell, _, sense) => new SimulatedJk(cell, sense)),
        Bms("pylontech", (cell, serial, sense) => new SimulatedPylontech(cell, serial, sense), firstAddress: 2),
        Bms("pace", (cell, serial, sense) => new SimulatedPace(cell, serial, sense), firstAddress: 1),
        Bms("pace-modbus", (cell, serial, sense) => new SimulatedPaceModbus(cell, serial, sense), firstAddress: 1),
        new("power-supply", BusKind.Sysfs, (cell, serial, sense) => new SimulatedPowerSupply(cell, serial, sense)) { MaxVoltage = double.PositiveInfinity },
    ];

    /// <summary>The most that it measures; 0 if it has no voltage input.</summary>
    public double MaxVoltage { get; init; }

    /// <summary>The first address on a serial line; null if it has none there.</summary>
    public int? FirstAddress { get; init; }

    /// <summary>The most that one serial line takes. Other buses have limits of their own.</summary>
    public int MostOnBus { get; init; } = int.MaxValue;

    public static bool Exists(string name) => Array.Exists(All, kind => kind.Name == name);

    public static IEnumerable<string> NamesOn(BusKind bus) => All.Where(kind => kind.Bus == bus).Select(kind => kind.Name);

    public static SimulatedKind Named(string name) => Array.Find(All, kind => kind.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
        ?? throw new ArgumentException($"There is no simulated \"{name}\".", nameof(name));

    private static SimulatedKind FlashMonitor(string name) =>
        new(name, BusKind.HdqUart, (cell, serial, sense) => new SimulatedFlashMonitor(name, cell, serial, sense));

    private static SimulatedKind Bms(string name, Func<SimulatedCell, uint, double, SimulatedChip> create, int? firstAddress = null) =>
        new(name, BusKind.Serial, create) { MaxVoltage = double.PositiveInfinity, FirstAddress = firstAddress, MostOnBus = firstAddress is null ? 1 : BmsAddresses };
}
