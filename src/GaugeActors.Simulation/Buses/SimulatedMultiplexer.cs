namespace GaugeActors.Simulation;

/// <summary>A TCA9548A: one control byte, with a bit for each channel.</summary>
internal sealed class SimulatedMultiplexer
{
    internal SimulatedMultiplexer()
    {
    }

    /// <summary>The control byte. Set it to leave channels on, as an earlier run may have.</summary>
    public byte Channels { get; set; }

    /// <summary>While set, it neither answers nor connects anything, but keeps its control byte.</summary>
    public bool IsUnplugged { get; set; }

    /// <summary>Cuts its power for a moment, which turns every channel off.</summary>
    public void Reset() => Channels = 0;

    internal bool Connects(int channel) => !IsUnplugged && (Channels >> channel & 1) == 1;

    /// <exception cref="SimulationException">The transfer is not one byte, one way.</exception>
    internal void Transfer(ReadOnlySpan<byte> write, Span<byte> read)
    {
        if (write.Length + read.Length > 1)
            throw new SimulationException("A multiplexer has one byte, with no register address, and switches only at a stop.");
        if (!write.IsEmpty)
            Channels = write[0];
        read.Fill(Channels);
    }
}
