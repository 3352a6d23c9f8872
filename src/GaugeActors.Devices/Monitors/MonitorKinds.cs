namespace GaugeActors.Devices.Monitors;

internal static class MonitorKinds
{
    public static IEnumerable<ChipKind> All =>
        [Row(MonitorChip.Bq2018), Row(MonitorChip.Bq2019), Row(MonitorChip.Bq2023), Row(MonitorChip.Bq26200), Row(MonitorChip.Bq26220)];

    private static ChipKind Row(MonitorChip chip) => new(chip.Name, chip.Protocol, context => new MonitorDriver(chip, context))
    {
        RangeMillivolts = chip.RangeMillivolts,
        MaxVoltage = chip.Voltage is null ? null : MonitorChip.MaxVoltage,
    };
}
