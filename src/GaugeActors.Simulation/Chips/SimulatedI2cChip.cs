namespace GaugeActors.Simulation;

/// <summary>A simulated chip on I2C.</summary>
internal abstract class SimulatedI2cChip : SimulatedChip
{
    private protected SimulatedI2cChip(string name, SimulatedCell cell, double senseMilliohms)
        : base(name, cell, senseMilliohms)
    {
    }

    /// <summary>Whether a 7-bit address is its own.</summary>
    /// <param name="address">The address on the wire.</param>
    /// <param name="strapped">The address that its bay sets, if any.</param>
    internal abstract bool Answers(int address, int? strapped);

    /// <summary>Takes a write and then a read; false if it does not acknowledge.</summary>
    /// <exception cref="SimulationException">The transfer violates the chip's protocol.</exception>
    internal abstract bool Transfer(int address, ReadOnlySpan<byte> write, Span<byte> read, TimeSpan onWire);
}
