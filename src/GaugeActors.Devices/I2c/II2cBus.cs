namespace GaugeActors.Devices.I2c;

/// <summary>An I2C bus. It has an acknowledge but no checksum, so what is read here is not confirmed.</summary>
public interface II2cBus : IBusPort
{
    /// <summary>Writes, and then reads after a repeated start. Either part may be empty.</summary>
    /// <param name="address">The chip's 7-bit address.</param>
    /// <param name="write">The bytes to send, usually a register and any data for it.</param>
    /// <param name="read">Filled with the reply.</param>
    /// <returns>False if it was not acknowledged, which is how an empty bay looks.</returns>
    bool TryTransfer(int address, ReadOnlySpan<byte> write, Span<byte> read);
}
