namespace GaugeActors.Simulation;

internal static class SimulatedMonitorKinds
{
    public static IEnumerable<SimulatedKind> All =>
    [
        new("bq2018", BusKind.HdqUart, (cell, _, sense) => new SimulatedBq2018(cell, sense)),
        FlashMonitor("bq2019"),
        new("bq2023", BusKind.SdqUart, (cell, serial, sense) => new SimulatedBq2023(cell, serial, sense)),
        FlashMonitor("bq26200"),
        FlashMonitor("bq26220") with { MaxVoltage = 4.9 },
    ];

    private static SimulatedKind FlashMonitor(string name) =>
        new(name, BusKind.HdqUart, (cell, serial, sense) => new SimulatedFlashMonitor(name, cell, serial, sense));
}
