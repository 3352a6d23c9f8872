namespace GaugeActors.Simulation;

internal static class SimulatedTwl6030Kinds
{
    public static IEnumerable<SimulatedKind> All => [];
}
