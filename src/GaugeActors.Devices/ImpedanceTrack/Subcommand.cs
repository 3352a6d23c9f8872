namespace GaugeActors.Devices.ImpedanceTrack;

/// <summary>The words written to Control.</summary>
internal static class Subcommand
{
    public const int Status = 0x00, DeviceType = 0x01, SetHibernate = 0x11, ClearHibernate = 0x12, Seal = 0x20;

    /// <summary>Only on a gauge with RAM. To one with flash, 13 means something else.</summary>
    public const int ConfigUpdate = 0x13, EnableShutdown = 0x1B, ShutDown = 0x1C, SoftReset = 0x42;

    /// <summary>Only on a gauge with flash.</summary>
    public const int EnableImpedanceTrack = 0x21;
}

/// <summary>The bits of the control status that all the gauges share.</summary>
[Flags]
internal enum ControlStatus
{
    VoltageOk = 1 << 1,
    UpdatesDisabled = 1 << 2,
    Initialised = 1 << 7,
    Sealed = 1 << 13,
}
