namespace GaugeActors.Devices;

/// <summary>Where a bay sits on its bus.</summary>
/// <param name="Channel">The switch or multiplexer channel; null for a bay wired straight to the bus.</param>
/// <param name="MuxAddress">The I2C address of the multiplexer, if there is one.</param>
public readonly record struct Route(int? Channel = null, int? MuxAddress = null);

/// <summary>A bus's wires. One transaction at a time uses them, between <see cref="Connect"/> and <see cref="Release"/>.</summary>
/// <remarks>A port throws <see cref="IOException"/> when it is broken; it is then disposed and opened anew.</remarks>
public interface IBusPort : IDisposable
{
    /// <summary>Begins a transaction with one bay.</summary>
    void Connect(Route route);

    /// <summary>Ends the transaction.</summary>
    void Release();
}
