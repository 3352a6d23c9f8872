namespace GaugeActors.Simulation;

internal static class SimulatedMonitorKinds
{
    public static IEnumerable<SimulatedKind> All => [Row("bq2019"), Row("bq26220") with { MaxVoltage = 4.9 }];

    private static SimulatedKind Row(string name) => new(name, BusKind.HdqUart, (cell, serial, sense) => new SimulatedMonitor(name, cell, serial, sense));
}
