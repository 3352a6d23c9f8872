namespace GaugeActors.Simulation;

internal static class SimulatedImpedanceTrackKinds
{
    public static IEnumerable<SimulatedKind> All => [];
}
