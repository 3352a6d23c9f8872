namespace GaugeActors.Devices;

/// <summary>The wires that a chip speaks on.</summary>
internal enum Protocol
{
    Hdq,
    I2c,
    Sdq,

    /// <summary>A user's own driver, which may use any bus or none.</summary>
    Any,
}
