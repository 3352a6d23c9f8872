namespace GaugeActors.Devices.Monitors;

internal static class MonitorKinds
{
    public static IEnumerable<ChipKind> All => [Row(MonitorChip.Bq2019), Row(MonitorChip.Bq26220)];

    private static ChipKind Row(MonitorChip chip) => new(chip.Name, Protocol.Hdq, context => new MonitorDriver(chip, context))
    {
        RangeMillivolts = chip.RangeMillivolts,
        MaxVoltage = chip.HasVoltage ? MonitorChip.MaxVoltage : null,
    };
}
