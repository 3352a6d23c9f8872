namespace GaugeActors.Devices.Twl6030;

internal static class Twl6030Kinds
{
    public static IEnumerable<ChipKind> All => [];
}
