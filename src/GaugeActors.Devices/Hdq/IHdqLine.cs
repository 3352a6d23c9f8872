namespace GaugeActors.Devices.Hdq;

/// <summary>An HDQ line with 8-bit data. It has no acknowledge and no checksum, so nothing here is confirmed.</summary>
public interface IHdqLine : IBusPort
{
    /// <summary>Resets the chip's receiver. Needed after switching bays and after a missing reply.</summary>
    void SendBreak();

    /// <summary>Reads a register; false if no whole reply came.</summary>
    bool TryRead(byte address, out byte value);

    /// <summary>Writes a register.</summary>
    void Write(byte address, byte value);
}
