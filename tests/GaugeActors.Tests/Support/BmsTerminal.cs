using GaugeActors.Simulation;

namespace GaugeActors.Tests.Support;

/// <summary>A simulated serial line behind a pseudo-terminal. Its packs all speak one protocol.</summary>
internal sealed class BmsTerminal : IDisposable
{
    private readonly SimulatedSerialLine _line;
    private readonly PseudoTerminal _terminal;
    private readonly List<byte> _request = [];
    private readonly int? _requestBytes;

    public BmsTerminal(SimulatedSerialLine line)
    {
        _line = line;
        _requestBytes = line.Bays[0].Options.Chip switch { "jbd" => 7, "pace-modbus" => 8, "daly" => 13, "jk" => 21, _ => null };
        _terminal = new PseudoTerminal((character, _) => Answer(character));
    }

    /// <summary>The port for the host to open.</summary>
    public string Path => _terminal.Path;

    public void Dispose() => _terminal.Dispose();

    private byte[] Answer(byte character)
    {
        _request.Add(character);
        if (_requestBytes is { } length ? _request.Count < length : character != '\r')
            return [];

        try
        {
            // The pause is the host's own, as the line measures it by the clock.
            return _line.Exchange([.. _request], TimeSpan.Zero);
        }
        catch (SimulationException)
        {
            // The rig has recorded it.
            return [];
        }
        finally
        {
            _request.Clear();
        }
    }
}
