namespace GaugeActors.Devices;

/// <summary>
/// A driver that can provision a new pack: write its design data and calibrate its
/// offset. The chip is identified and set up first.
/// </summary>
internal interface IProvisionable
{
    /// <summary>Writes a blank pack's manufacturer and design data, and returns what it then reads back.</summary>
    /// <exception cref="ChipRefusedException">The pack is not blank, a value does not fit, or the chip's commands are unconfirmed.</exception>
    Task<PackMemory> ProvisionAsync(ManufacturerData maker, DesignData design);

    /// <summary>Has the chip measure its own offset, and returns what the user must do meanwhile. The line must then stay silent.</summary>
    /// <exception cref="ChipRefusedException">The chip calibrates itself.</exception>
    Task<string> StartOffsetCalibrationAsync();
}
