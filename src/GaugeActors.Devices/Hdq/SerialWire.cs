using System.IO.Ports;

namespace GaugeActors.Devices.Hdq;

/// <summary>A serial port whose transmit and receive pins share one wire, so that it hears all that it sends.</summary>
internal sealed class SerialWire : IDisposable
{
    // An echo is certain on a sound line, so this wait is only ever spent on a fault, and can allow for a busy host.
    private const int EchoTimeoutMs = 500;
    private const int DeviceBusyErrno = 16;

    private readonly SerialPort _port;
    private readonly int _baud;
    private readonly AnalogueSwitch? _switch;

    /// <exception cref="IOException">The port could not be opened; the message says why.</exception>
    public SerialWire(string path, int baud, StopBits stopBits, AnalogueSwitch? analogueSwitch)
    {
        (_baud, _switch) = (baud, analogueSwitch);
        _port = new SerialPort(path, baud, Parity.None, 8, stopBits) { WriteTimeout = EchoTimeoutMs };
        try
        {
            _port.Open();
        }
        catch (Exception error) when (error is UnauthorizedAccessException or IOException or ArgumentException)
        {
            Dispose();
            throw new IOException(WhyNotOpened(path, error), error);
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
        _port.DiscardInBuffer();
        _port.BaudRate = baud;
        try
        {
            Send([character]);
            var heard = new byte[1];
            for (var strays = 0; strays < MostStrays && Receive(heard, 0, 1) == 1; strays++)
            {
                if (isEcho(heard[0]))
                    return heard[0];
            }

            throw Fault("No echo", "TX must reach RX through a diode or an open-drain buffer, and the line needs a pull-up");
        }
        finally
        {
            _port.BaudRate = _baud;
        }
    }

    public void Send(byte[] characters)
    {
        try
        {
            _port.Write(characters, 0, characters.Length);
        }
        catch (TimeoutException error)
        {
            throw new IOException($"The serial port {_port.PortName} takes no data.", error);
        }
    }

    /// <summary>Adds to a buffer until it holds enough or the line falls silent, and returns how much it holds.</summary>
    public int Receive(byte[] buffer, int have, int enough, TimeSpan? timeout = null)
    {
        _port.ReadTimeout = (int?)timeout?.TotalMilliseconds ?? EchoTimeoutMs;
        try
        {
            while (have < enough)
            {
                var count = _port.Read(buffer, have, buffer.Length - have);
                have += count > 0 ? count : throw new IOException($"The serial port {_port.PortName} has gone.");
            }
        }
        catch (TimeoutException)
        {
            // Silence is an answer: the caller sees that too little came.
        }

        return have;
    }

    /// <summary>Behind a switch, one bay's short circuit looks like a broken port. It must fault that bay alone.</summary>
    public Exception Fault(string what, string cure) => _switch is null
        ? new IOException($"{what} on {_port.PortName}: {cure}.")
        : new ChipRefusedException($"{what} on {_port.PortName} with this bay selected: {cure}.");

    public void Dispose()
    {
        _switch?.Dispose();
        _port.Dispose();
    }

    // .NET reports nearly every failure to open as denied access.
    private static string WhyNotOpened(string path, Exception error) => error switch
    {
        _ when !OperatingSystem.IsWindows() && !Path.Exists(path) => $"No such port: {path}. Is the adapter plugged in?",
        { InnerException.HResult: DeviceBusyErrno } => $"The serial port {path} is in use by another program.",
        UnauthorizedAccessException when !Directory.Exists(path) => $"No permission to open {path}: add this user to its group, usually dialout.",
        _ => $"{path} could not be opened as a serial port: {error.Message}",
    };
}
