namespace GaugeActors.Simulation;

internal static class SimulatedTwl6030Kinds
{
    public static IEnumerable<SimulatedKind> All =>
        [new("twl6030", BusKind.I2c, (cell, _, sense) => new SimulatedTwl6030(cell, sense)) { MaxVoltage = SimulatedTwl6030Adc.MaxVoltage }];
}
