namespace GaugeActors.Devices.Twl6030;

internal static class Twl6030Kinds
{
    public static IEnumerable<ChipKind> All =>
    [
        new("twl6030", Protocol.I2c, context => new Twl6030Driver(context))
        {
            RangeMillivolts = Twl6030Counter.RangeMillivolts,
            MaxVoltage = Twl6030Adc.MaxVoltage,
            Addresses = (Twl6030Registers.GaugeAddress, Twl6030Registers.GaugeAddress),
            NeedsSenseResistor = true,
        },
    ];
}
