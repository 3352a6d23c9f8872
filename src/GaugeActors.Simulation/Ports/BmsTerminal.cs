namespace GaugeActors.Simulation;

/// <summary>A simulated serial line behind a pseudo-terminal. The host must send each request in one write.</summary>
internal sealed class BmsTerminal : IDisposable
{
    private const int LongestAnswer = 4096;

    private readonly SimulatedSerialLine _line;
    private readonly PseudoTerminal _terminal;

    public BmsTerminal(SimulatedSerialLine line)
    {
        _line = line;
        _terminal = new PseudoTerminal((request, _) => Answer(request));
    }

    /// <summary>The port for the host to open.</summary>
    public string Path => _terminal.Path;

    public void Dispose() => _terminal.Dispose();

    private byte[] Answer(byte[] request)
    {
        _line.Connect(default);
        try
        {
            // The pause is the host's own, as the line measures it by the clock.
            _line.Send(request, pause: TimeSpan.Zero);
            var answer = new byte[LongestAnswer];
            return answer[.._line.Receive(answer, TimeSpan.Zero)];
        }
        catch (SimulationException)
        {
            // The rig has recorded it.
            return [];
        }
        finally
        {
            _line.Release();
        }
    }
}
