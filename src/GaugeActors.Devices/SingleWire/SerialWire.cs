using System.Diagnostics;
using System.IO.Ports;

namespace GaugeActors.Devices.SingleWire;

/// <summary>A serial port whose transmit and receive pins share one wire, so that it hears all that it sends.</summary>
internal sealed class SerialWire : IDisposable
{
    // A working line always echoes, so this timeout elapses only on a fault, and can be long enough for a busy host.
    private const int EchoTimeoutMs = 500;

    // If a 1 ms sleep took longer than this, the whole process was paused.
    private const double LongestNapMs = 4;

    // The driver takes and gives characters at once, unless the adapter has hung.
    private const int StallMs = 5000;
    private const int NotPermittedErrno = 1, AccessDeniedErrno = 13, DeviceBusyErrno = 16;

    private readonly SerialPort _port;
    private readonly int _baud;
    private readonly AnalogueSwitch? _switch;

    /// <exception cref="IOException">The port could not be opened; the message says why.</exception>
    public SerialWire(string path, int baud, StopBits stopBits, AnalogueSwitch? analogueSwitch)
    {
        (_baud, _switch) = (baud, analogueSwitch);
        _port = new SerialPort(path, baud, Parity.None, 8, stopBits) { ReadTimeout = StallMs, WriteTimeout = StallMs };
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
            throw Stalled(error);
        }
    }

    /// <summary>Adds to a buffer until it holds enough or the line falls silent, and returns how much it holds.</summary>
    public int Receive(byte[] buffer, int have, int enough, TimeSpan? timeout = null)
    {
        try
        {
            while (have < enough && AwaitCharacter(timeout?.TotalMilliseconds ?? EchoTimeoutMs))
                have += _port.Read(buffer, have, buffer.Length - have);
            return have;
        }
        catch (TimeoutException error)
        {
            throw Stalled(error);
        }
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

    // The port's own time-out runs on while the process is paused, and would take a pause for silence.
    private bool AwaitCharacter(double timeoutMs)
    {
        for (var waitedMs = 0.0; _port.BytesToRead == 0;)
        {
            if (waitedMs >= timeoutMs)
                return false;
            var start = Stopwatch.GetTimestamp();
            Thread.Sleep(1);
            waitedMs += Math.Min(Stopwatch.GetElapsedTime(start).TotalMilliseconds, LongestNapMs);
        }

        return true;
    }

    private IOException Stalled(TimeoutException error) => new($"The serial port {_port.PortName} has stalled.", error);

    // .NET reports nearly every failure to open as denied access, with the real errno inside.
    private static string WhyNotOpened(string path, Exception error) => error switch
    {
        _ when !OperatingSystem.IsWindows() && !Path.Exists(path) => $"No such port: {path}. Is the adapter plugged in?",
        { InnerException.HResult: DeviceBusyErrno } => $"The serial port {path} is in use by another program.",
        { InnerException.HResult: NotPermittedErrno or AccessDeniedErrno } => $"No permission to open {path}: add this user to its group, usually dialout.",
        _ => $"{path} could not be opened as a serial port: {error.GetBaseException().Message}",
    };
}
