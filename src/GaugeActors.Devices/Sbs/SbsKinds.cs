namespace GaugeActors.Devices.Sbs;

internal static class SbsKinds
{
    public static IEnumerable<ChipKind> All => [];
}
