namespace GaugeActors.Devices;

/// <summary>The bus protocol of a chip.</summary>
internal enum Protocol
{
    Hdq,
    I2c,
    Sdq,

    /// <summary>Requests and answers on a serial line or a TCP connection.</summary>
    Serial,
    Sysfs,

    /// <summary>A user's own driver, which may use any bus or none.</summary>
    Any,
}
