namespace GaugeActors.Devices.ImpedanceTrack;

internal static class ImpedanceTrackKinds
{
    // These gauges take one cell.
    private const double MaxVoltage = 5;

    public static IEnumerable<ChipKind> All => GaugeChip.All.Select(chip => new ChipKind(chip.Name, Protocol.I2c, context => new ImpedanceTrackDriver(chip, context))
    {
        Gauges = true,
        MaxVoltage = MaxVoltage,
        RangeMillivolts = chip.RangeMillivolts,
        Addresses = (GaugeChip.Address, GaugeChip.Address),
    });
}
