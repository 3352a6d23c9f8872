namespace GaugeActors.Devices.Bms;

/// <summary>What some bits of a pack's protection status mean.</summary>
/// <param name="Mask">The bits, any of which is enough.</param>
/// <param name="Alarm">The alarm that they raise, if any.</param>
/// <param name="RefusesCharge">The pack asks for no current while they are set.</param>
internal readonly record struct ProtectionBit(long Mask, Alarm? Alarm, bool RefusesCharge = false)
{
    /// <summary>This is no alarm, because a pack's own over-temperature quarantines it, and this one only needs to cool.</summary>
    public static ProtectionBit TooHotToCharge(long mask) => new(mask, Alarm: null, RefusesCharge: true);

    public static ProtectionBit TooCold(long mask) => new(mask, Devices.Alarm.UnderTemperature, RefusesCharge: true);

    /// <summary>The reading with the alarms that a status shows.</summary>
    public static Reading Apply(IEnumerable<ProtectionBit> meanings, long status, Reading reading)
    {
        var set = meanings.Where(bit => (status & bit.Mask) != 0).ToList();
        return reading with
        {
            Alarms = [.. set.Select(bit => bit.Alarm).OfType<Alarm>().Distinct().Order()],
            RequestedCurrentA = set.Exists(bit => bit.RefusesCharge) ? 0 : reading.RequestedCurrentA,
        };
    }
}
