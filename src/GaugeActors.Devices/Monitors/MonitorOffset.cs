namespace GaugeActors.Devices.Monitors;

/// <summary>The offset calibration of the two monitors that leave it to the host.</summary>
internal static class MonitorOffset
{
    private const int Bq2018Offset = 0x73, Bq2018Calibrate = 0x40, Bq2018MustStayZero = 0x01;
    private const int Bq2019Offset = 0x75, Compensates = 0x80, Calibrated = 0x20, IsCharge = 0x10;
    private const double Bq2019TickHours = 0.00244 / 3600;

    // A chip calibrates only below its wake threshold, which is 3.5 mV at most. More than that is no calibration.
    private const double MostMicrovolts = 3516;

    /// <summary>The counts an hour that the host must take off; positive is charge.</summary>
    public static double CountsAnHour(MonitorChip chip, IMonitorRegisters registers) => chip.Offset switch
    {
        OffsetRegister.CountsAnHour => (sbyte)registers.Read(Bq2018Offset),
        OffsetRegister.TimeBetweenCounts => FromTime(chip, registers.ReadBytes(Bq2019Offset, 3)),
        _ => 0,
    };

    /// <summary>Starts a calibration, and says what it needs.</summary>
    public static string Start(MonitorChip chip, IMonitorRegisters registers)
    {
        switch (chip.Offset)
        {
            case OffsetRegister.CountsAnHour:
                registers.Store(chip.Mode, (byte)(registers.Read(chip.Mode) & ~Bq2018MustStayZero | Bq2018Calibrate));
                return "Hold the pack's HDQ pin low for an hour and ten seconds, with no current flowing.";
            case OffsetRegister.TimeBetweenCounts:
                registers.Command(MonitorMemory.FlashCommand, MonitorMemory.CalibrateAndSleep);
                return "Leave the pack's HDQ line silent for 43 minutes, with no current flowing.";
            default:
                throw new ChipRefusedException($"The {chip.Name} calibrates its own offset all the time.");
        }
    }

    private static double FromTime(MonitorChip chip, byte[] bytes)
    {
        var (flags, ticks) = (bytes[2], (bytes[2] & 0x0F) << 16 | bytes[1] << 8 | bytes[0]);
        var counts = 1 / (ticks * Bq2019TickHours);
        if ((flags & (Compensates | Calibrated)) != Calibrated || counts * chip.MicrovoltHoursPerCount > MostMicrovolts)
            return 0;
        return (flags & IsCharge) != 0 ? counts : -counts;
    }
}
