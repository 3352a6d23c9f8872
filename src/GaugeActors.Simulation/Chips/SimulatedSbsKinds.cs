namespace GaugeActors.Simulation;

internal static class SimulatedSbsKinds
{
    public static IEnumerable<SimulatedKind> All => [];
}
