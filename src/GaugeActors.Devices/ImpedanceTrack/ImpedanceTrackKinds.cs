namespace GaugeActors.Devices.ImpedanceTrack;

internal static class ImpedanceTrackKinds
{
    public static IEnumerable<ChipKind> All => [];
}
