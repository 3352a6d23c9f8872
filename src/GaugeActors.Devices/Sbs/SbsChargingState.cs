using static GaugeActors.Devices.Sbs.SbsCommand;

namespace GaugeActors.Devices.Sbs;

/// <summary>Reads what one pack says about charging it: its alarms and its requests. It may lack any of these commands.</summary>
internal sealed class SbsChargingState(double designV)
{
    // A healthy gauge raises its two "terminate" bits some way short of full and of empty, and keeps them for a while after.
    private const int NearlyFullPercent = 90, NearlyEmptyPercent = 20;

    // No chemistry is charged at less than half of its design voltage, or at more than twice.
    private const double LargestVoltageRatio = 2;

    private readonly OptionalRead _status = new(), _current = new(), _voltage = new();
    private bool _hasAsked;

    /// <summary>The alarms in a status; null if there is no status.</summary>
    public static Alarm[]? ReadAlarms(SbsRegisters registers, SbsStatus? known)
    {
        if (known is not { } status)
            return null;

        var refusesCharge = status.HasFlag(SbsStatus.TerminateCharge) && !status.HasFlag(SbsStatus.FullyCharged);
        var refusesDischarge = status.HasFlag(SbsStatus.TerminateDischarge) && !status.HasFlag(SbsStatus.FullyDischarged);
        int? percent = (refusesCharge || refusesDischarge) && registers.OptionalWord(RelativeStateOfCharge) is <= 100 and var word ? word : null;

        var alarms = new List<Alarm>();
        if (status.HasFlag(SbsStatus.OverTemperature))
            alarms.Add(Alarm.OverTemperature);
        if (status.HasFlag(SbsStatus.OverCharged))
            alarms.Add(Alarm.Overcharge);
        if ((refusesCharge && percent is not >= NearlyFullPercent) || (refusesDischarge && percent > NearlyEmptyPercent))
            alarms.Add(Alarm.PackFault);
        return [.. alarms];
    }

    /// <summary>BatteryStatus; null if the pack has none.</summary>
    public SbsStatus? ReadStatus(SbsRegisters registers) =>
        (SbsStatus?)Read(_status, BatteryStatus, registers.OptionalWord) is { } status && !status.HasFlag(SbsStatus.Reserved) ? status : null;

    /// <summary>What the pack asks of a charger. The scales in SpecificationInfo don't apply to these two commands.</summary>
    /// <param name="registers">The pack.</param>
    /// <param name="status">Its status.</param>
    /// <param name="hasCells">It shows its cells, as only a gauge that has all of the standard's commands does.</param>
    public (double? CurrentA, double? VoltageV) ReadRequests(SbsRegisters registers, SbsStatus? status, bool hasCells)
    {
        var milliamps = Read(_current, ChargingCurrent, registers.WordIfSteady);
        var millivolts = Read(_voltage, ChargingVoltage, registers.WordIfSteady);
        var (amps, volts) = (Limit(milliamps), Limit(millivolts));

        // Where the voltage is rubbish, so is the current; but a stop is heeded.
        if (volts > 0 && (volts > designV * LargestVoltageRatio || volts < designV / LargestVoltageRatio))
            (amps, volts) = (amps == 0 ? 0 : null, null);

        // Two zeros are a stop, but also what some packs answer to any command that they lack.
        _hasAsked |= (milliamps, millivolts) is not ((0, 0) or (null, null));
        if (!_hasAsked && !hasCells)
            (amps, volts) = (null, null);
        return (status?.HasFlag(SbsStatus.TerminateCharge) == true ? 0 : amps, volts);
    }

    private static double? Limit(ushort? word) => word == ushort.MaxValue ? null : word / 1000.0;

    // Once a command has answered, its silence must not pass for "no alarm" or "no limit".
    private static ushort? Read(OptionalRead optional, SbsCommand command, Func<SbsCommand, ushort?> read) =>
        optional.Try(() => read(command))
        ?? (optional.HasWorked ? throw new GlitchException($"{command} ({(byte)command:X2}) no longer gives a steady value.") : null);
}
