namespace GaugeActors.Devices.Sbs;

/// <summary>The bits of BatteryStatus that we use. The owner's two low-charge reminders, 0200 and 0100, are no alarms.</summary>
[Flags]
internal enum SbsStatus
{
    None = 0,
    FullyDischarged = 0x0010,
    FullyCharged = 0x0020,
    TerminateDischarge = 0x0800,
    OverTemperature = 0x1000,
    TerminateCharge = 0x4000,
    OverCharged = 0x8000,

    /// <summary>A word with both of these set, such as FFFF, is no status.</summary>
    Reserved = 0x2400,
}
