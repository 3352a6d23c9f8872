namespace GaugeActors.Simulation;

internal static class SimulatedSbsKinds
{
    public static IEnumerable<SimulatedKind> All =>
        [new("sbs", BusKind.I2c, (cell, serial, sense) => new SimulatedSbs(cell, serial, sense)) { MaxVoltage = SimulatedSbs.MaxVoltage }];
}
