using System.IO.Ports;
using GaugeActors.Devices.Serial;

namespace GaugeActors.Devices.SingleWire;

/// <summary>A serial port whose transmit and receive pins share one wire, so that it hears all that it sends.</summary>
internal sealed class SerialWire : IDisposable
{
    // A working line always echoes, so this timeout elapses only on a fault, and can be long enough for a busy host.
    private const int EchoTimeoutMs = 500;

    private readonly SerialDevice _port;
    private readonly int _baud;
    private readonly AnalogueSwitch? _switch;

    /// <exception cref="IOException">The port could not be opened; the message says why.</exception>
    public SerialWire(string path, int baud, StopBits stopBits, AnalogueSwitch? analogueSwitch)
    {
        (_baud, _switch) = (baud, analogueSwitch);
        try
        {
            _port = new SerialDevice(path, baud, stopBits);
        }
        catch (IOException)
        {
            _switch?.Dispose();
            throw;
        }
    }

    public void Select(Route route) => _switch?.Select(route);

    /// <summary>Makes a long pulse, as one character at a lower rate, and returns its echo. Anything unread is dropped.</summary>
    /// <param name="character">What to send.</param>
    /// <param name="baud">The rate for it.</param>
    /// <param name="isEcho">Tells the echo from what is left of a late reply.</param>
    public byte Pulse(byte character, int baud, Func<byte, bool> isEcho)
    {
        const int MostStrays = 256;
        _port.DiscardUnread();
        _port.SetBaud(baud);
        try
        {
            Send([character]);
            var received = new byte[1];
            for (var strays = 0; strays < MostStrays && Receive(received, 0, 1) == 1; strays++)
            {
                if (isEcho(received[0]))
                    return received[0];
            }

            throw Fault("No echo", "TX must reach RX through a diode or an open-drain buffer, and the line needs a pull-up");
        }
        finally
        {
            _port.SetBaud(_baud);
        }
    }

    public void Send(byte[] characters) => _port.Write(characters);

    /// <summary>Adds to a buffer until it holds enough or the line falls silent, and returns how much it holds.</summary>
    public int Receive(byte[] buffer, int have, int enough, TimeSpan? timeout = null)
    {
        while (have < enough && _port.Read(buffer.AsSpan(have), timeout ?? TimeSpan.FromMilliseconds(EchoTimeoutMs)) is > 0 and var count)
            have += count;
        return have;
    }

    /// <summary>Behind a switch, one bay's short circuit looks like a broken port. It must fault that bay alone.</summary>
    public Exception Fault(string what, string cure) => _switch is null
        ? new IOException($"{what} on {_port.Name}: {cure}.")
        : new ChipRefusedException($"{what} on {_port.Name} with this bay selected: {cure}.");

    public void Dispose()
    {
        _switch?.Dispose();
        _port.Dispose();
    }
}
