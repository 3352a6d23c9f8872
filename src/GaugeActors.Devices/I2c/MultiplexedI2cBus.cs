namespace GaugeActors.Devices.I2c;

/// <summary>An I2C bus with TCA9548A multiplexers. During a transaction, the bay's channel is the only one that is on.</summary>
/// <remarks>
/// A multiplexer that resets turns all its channels off, which would look like an empty bay. So the bay's own is read
/// before and after each transaction. One that is known to be off can only stay so, and costs no bus time.
/// </remarks>
/// <param name="port">The bus that they sit on.</param>
/// <param name="multiplexers">The address of every one of them.</param>
/// <param name="straight">The addresses of chips wired straight to the bus, which hear every transaction.</param>
internal sealed class MultiplexedI2cBus(II2cBus port, IEnumerable<int> multiplexers, IEnumerable<int> straight) : II2cBus
{
    private const int Tries = 5;
    private const byte Off = 0;

    private readonly Multiplexer[] _multiplexers = [.. multiplexers.Distinct().Select(address => new Multiplexer(address))];
    private readonly HashSet<int> _straight = [.. straight];
    private Multiplexer? _selected;

    public void Connect(Route route)
    {
        port.Connect(route.MuxAddress is null ? route : default);
        try
        {
            Select(route);
        }
        catch
        {
            port.Release();
            throw;
        }
    }

    public bool TryTransfer(int address, ReadOnlySpan<byte> write, Span<byte> read)
    {
        if (_selected is not null && _straight.Contains(address))
        {
            throw new ChipRefusedException(
                $"A bay wired straight to the bus has address {address:X2} too, and would answer for this one. Put both behind a multiplexer.");
        }

        // A chip may answer at more addresses than its bay names.
        var acknowledged = port.TryTransfer(address, write, read);
        if (acknowledged && _selected is null)
            _straight.Add(address);
        return acknowledged;
    }

    /// <exception cref="GlitchException">The bay's channel may not have been the only one on throughout the transaction.</exception>
    public void Release()
    {
        try
        {
            if (_selected is { Channels: { } channels } selected && !Holds(selected, channels))
                throw new GlitchException($"The multiplexer at {selected.Address:X2} was reset during the transaction.");

            foreach (var multiplexer in _multiplexers)
            {
                if (multiplexer.IsMissing && Read(multiplexer) is not (null or Off))
                    throw new GlitchException($"The multiplexer at {multiplexer.Address:X2} came back with a channel on.");
            }
        }
        finally
        {
            port.Release();
        }
    }

    public void Dispose() => port.Dispose();

    private void Select(Route route)
    {
        _selected = null;
        foreach (var multiplexer in _multiplexers)
        {
            // A missing multiplexer connects no channel, so the other bays keep working.
            if (multiplexer.Address == route.MuxAddress)
                _selected = multiplexer;
            else if (multiplexer.Channels != Off)
                TrySet(multiplexer, Off, multiplexer.IsMissing ? 1 : Tries);
        }

        if (route is not { MuxAddress: { } address, Channel: { } channel })
            return;

        var wanted = (byte)(1 << channel);
        if (_selected is null || !((_selected.Channels == wanted && Read(_selected) == wanted) || TrySet(_selected, wanted, Tries)))
            throw new ChipRefusedException($"The multiplexer at {address:X2} does not answer. Check its power, its reset pin and its address straps.");
    }

    /// <summary>Writes the control byte and reads it back; false if the write is never acknowledged.</summary>
    private bool TrySet(Multiplexer multiplexer, byte channels, int tries)
    {
        (multiplexer.Channels, multiplexer.IsMissing) = (null, false);
        var answered = false;
        for (var attempt = 0; attempt < tries; attempt++)
        {
            if (!port.TryTransfer(multiplexer.Address, [channels], []))
                continue;

            answered = true;
            if (Read(multiplexer) == channels)
            {
                multiplexer.Channels = channels;
                return true;
            }
        }

        multiplexer.IsMissing = !answered;
        return answered ? throw new GlitchException($"The multiplexer at {multiplexer.Address:X2} does not keep what is written to it.") : false;
    }

    private bool Holds(Multiplexer multiplexer, byte channels)
    {
        for (var attempt = 0; attempt < Tries; attempt++)
        {
            if (Read(multiplexer) == channels)
                return true;
        }

        multiplexer.Channels = null;
        return false;
    }

    private byte? Read(Multiplexer multiplexer)
    {
        Span<byte> control = stackalloc byte[1];
        return port.TryTransfer(multiplexer.Address, [], control) ? control[0] : null;
    }

    private sealed class Multiplexer(int address)
    {
        public int Address => address;

        /// <summary>Its control byte, a bit for each channel; null if unknown, as at first, for an earlier run may have left one on.</summary>
        public byte? Channels { get; set; }

        public bool IsMissing { get; set; }
    }
}
