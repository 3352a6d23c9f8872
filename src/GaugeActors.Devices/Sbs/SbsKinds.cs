namespace GaugeActors.Devices.Sbs;

internal static class SbsKinds
{
    // A word of millivolts, at the largest scale that a pack may declare.
    private const double MaxVoltage = 65_535;

    public static IEnumerable<ChipKind> All =>
    [
        new("sbs", Protocol.I2c, context => new SbsDriver(context))
        {
            MaxVoltage = MaxVoltage,
            Addresses = (SbsRegisters.Address, SbsRegisters.Address),
            Gauges = true,
        },
    ];
}
