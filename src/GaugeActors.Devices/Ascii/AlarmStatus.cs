using GaugeActors.Devices.Bms;
using GaugeActors.Devices.Serial;

namespace GaugeActors.Devices.Ascii;

/// <summary>The answer to command 44: a state for each measured value, and then status bytes.</summary>
/// <param name="Bits">The first five status bytes, the first of them highest.</param>
/// <param name="HasFaultyValue">A value's state is a fault. One that is only too low or too high is a warning.</param>
internal sealed record AlarmStatus(long Bits, bool HasFaultyValue)
{
    public const byte Command = 0x44;

    private const byte TooHigh = 0x02, FirstMakersOwn = 0x80, Fault = 0xF0;
    private const int TotalsStates = 3, StatusBytes = 5, MostStatusBytes = 32;

    /// <summary>Null if the data has another shape.</summary>
    public static AlarmStatus? Of(ReadOnlySpan<byte> data, int address, int series)
    {
        // Some packs give their number, 1, in place of the address.
        if (data is not [_, var named, var cells, ..] || (named != address && named != 1) || cells != series || data.Length < 4 + cells)
            return null;

        var statusAt = 4 + cells + data[3 + cells] + TotalsStates;
        if (data.Length - statusAt is < StatusBytes or > MostStatusBytes)
            return null;

        byte[] states = [.. data.Slice(3, cells), .. data[(4 + cells)..statusAt]];
        return Array.TrueForAll(states, state => state is <= TooHigh or (>= FirstMakersOwn and <= Fault))
            ? new AlarmStatus(data.Number(statusAt, StatusBytes), Array.Exists(states, state => state == Fault))
            : null;
    }

    /// <summary>The reading with the alarms and switches that this shows.</summary>
    public Reading Apply(Reading reading, IEnumerable<ProtectionBit> protections, long chargeSwitch, long dischargeSwitch)
    {
        reading = ProtectionBit.Apply(protections, Bits, reading);
        return reading with
        {
            Alarms = HasFaultyValue ? [.. reading.Alarms!.Union([Alarm.PackFault])] : reading.Alarms,
            IsChargeSwitchOn = (Bits & chargeSwitch) != 0,
            IsDischargeSwitchOn = (Bits & dischargeSwitch) != 0,
        };
    }
}
