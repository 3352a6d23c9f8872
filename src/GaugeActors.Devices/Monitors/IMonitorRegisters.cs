namespace GaugeActors.Devices.Monitors;

/// <summary>A monitor's registers during one transaction. Every read is confirmed, in the way that its wire allows.</summary>
internal interface IMonitorRegisters
{
    /// <summary>Reads a register that holds still. A value that was expected may need less confirming.</summary>
    byte Read(int address, int? expected = null);

    /// <summary>Reads a live 16-bit value, untorn.</summary>
    int ReadWord(int lowAddress, int? expected = null);

    /// <summary>Reads a stretch of memory.</summary>
    byte[] ReadBytes(int address, int length);

    /// <summary>Writes a register that does not read back what was written.</summary>
    void Command(int address, int value);

    /// <summary>Brings a byte of RAM to a value, and reads it back.</summary>
    void Store(int address, byte value);
}
