using GaugeActors.Devices.I2c;

namespace GaugeActors.Devices.Sbs;

/// <summary>Sets a Smart Battery Charger's current and voltage. It writes nothing else, and reads nothing.</summary>
internal sealed class SmartBatteryCharger(IDeviceLink link, bool usesPec) : ICharger
{
    public const int Address = 0x09;

    // FFFF would mean "no limit".
    private const ushort LargestWord = 0xFFFE;

    // Keeps a value such as 1.001, which is stored a hair low, from losing a whole step.
    private const double Slack = 1e-6;

    // Null while what the charger holds is unknown.
    private ushort? _heldMilliamps;

    /// <exception cref="GlitchException">The charger did not acknowledge.</exception>
    public async Task SetAsync(double currentA, double voltageV, CancellationToken cancel)
    {
        var (milliamps, millivolts) = (Thousandths(currentA), Thousandths(voltageV));
        var isStop = milliamps == 0 || millivolts == 0;
        var wasSent = await link.RunAsync((II2cBus bus) =>
        {
            var charger = new SmbusDevice(bus, Address, usesPec);
            if (isStop)
                Stop(charger);
            else if (cancel.IsCancellationRequested)
                return false;
            else
                Set(charger, milliamps, millivolts);
            return true;
        });
        if (!wasSent)
            throw new OperationCanceledException(cancel);
    }

    private static ushort Thousandths(double value) => value > 0 ? (ushort)Math.Min(Math.Floor(1000 * value + Slack), LargestWord) : (ushort)0;

    private static void Write(SmbusDevice charger, SbsCommand command, ushort word)
    {
        if (!charger.TryWriteWord((byte)command, word))
            throw NoAcknowledge(command);
    }

    private static GlitchException NoAcknowledge(SbsCommand command) =>
        new($"The charger at address {Address:X2} does not acknowledge {command} ({(byte)command:X2}).");

    // Either zero stops it, so the second is sent even if the first was refused.
    private void Stop(SmbusDevice charger)
    {
        _heldMilliamps = null;
        var tookCurrent = charger.TryWriteWord((byte)SbsCommand.ChargingCurrent, 0);
        Write(charger, SbsCommand.ChargingVoltage, 0);
        _heldMilliamps = tookCurrent ? (ushort)0 : throw NoAcknowledge(SbsCommand.ChargingCurrent);
    }

    // The current falls before the voltage changes, and rises after. So the charger never pairs a higher current
    // with the old voltage, nor the old current with a higher voltage, even if a write is lost.
    private void Set(SmbusDevice charger, ushort milliamps, ushort millivolts)
    {
        var held = _heldMilliamps;
        _heldMilliamps = null;
        var falls = milliamps < held;
        if (held is null || falls)
            Write(charger, SbsCommand.ChargingCurrent, falls ? milliamps : (ushort)0);
        Write(charger, SbsCommand.ChargingVoltage, millivolts);
        if (!falls)
            Write(charger, SbsCommand.ChargingCurrent, milliamps);
        _heldMilliamps = milliamps;
    }
}
