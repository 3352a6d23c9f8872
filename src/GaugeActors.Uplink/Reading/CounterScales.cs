using GaugeActors.Devices;
using GaugeActors.Devices.Monitors;
using GaugeActors.Events;

namespace GaugeActors.Uplink.Reading;

/// <summary>The scale of the counters that go with a pack. Release 1.0 stored none, but its only such chips were the monitors.</summary>
internal sealed class CounterScales(GaugeActorsOptions station)
{
    private const int MonitorBits = 16;

    private static readonly MonitorChip[] Monitors = [MonitorChip.Bq2018, MonitorChip.Bq2019, MonitorChip.Bq2023, MonitorChip.Bq26200, MonitorChip.Bq26220];

    public bool Travels(PackInserted? insertion) => insertion is { Stay: null } && !station.NothingCountsAway && (insertion.Scale is not null || Monitor(insertion) is not null);

    /// <summary>The scale, with the bay's gain in it; null if it can't be told.</summary>
    /// <param name="insertion">An insertion whose counters travel.</param>
    /// <param name="seenAhPerCount">What the pack's readings show, if any charge has moved.</param>
    public CounterScale? Of(PackInserted insertion, double? seenAhPerCount)
    {
        if (insertion.Scale is { } scale)
            return scale with { AhPerCount = insertion.AhPerCount };
        if (Monitor(insertion) is not { } chip)
            return null;

        var configured = station.Bays.TryGetValue(insertion.Bay, out var bay) ? bay.SenseMilliohms : null;
        var milliVoltHours = chip.MicrovoltHoursPerCount / 1000;
        return (insertion.AhPerCount > 0 ? insertion.AhPerCount : seenAhPerCount ?? milliVoltHours / (insertion.Memory?.Design?.SenseMilliohms ?? configured)) is { } ahPerCount
            ? new CounterScale { AhPerCount = ahPerCount, Bits = MonitorBits, MaxCurrentA = chip.RangeMillivolts * ahPerCount / milliVoltHours }
            : null;
    }

    private static MonitorChip? Monitor(PackInserted insertion) => Array.Find(Monitors, chip => chip.Name.Equals(insertion.Chip, StringComparison.OrdinalIgnoreCase));
}
