using System.Diagnostics;
using System.IO.Ports;

namespace GaugeActors.Devices.Serial;

/// <summary>A serial port whose every failure is an <see cref="IOException"/> that says what is wrong.</summary>
internal sealed class SerialDevice : IDisposable
{
    // If a 1 ms sleep took longer than this, the whole process was paused.
    private const double LongestNapMs = 4;

    // The driver takes and gives characters at once, unless the adapter has hung.
    private const int StallMs = 5000;
    private const int NotPermittedErrno = 1, AccessDeniedErrno = 13, DeviceBusyErrno = 16;

    private readonly SerialPort _port;

    /// <exception cref="IOException">The port could not be opened; the message says why.</exception>
    public SerialDevice(string path, int baud, StopBits stopBits)
    {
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

    public string Name => _port.PortName;

    public void SetBaud(int baud) => _port.BaudRate = baud;

    public void DiscardUnread() => _port.DiscardInBuffer();

    public void Write(ReadOnlySpan<byte> bytes)
    {
        try
        {
            _port.Write(bytes.ToArray(), 0, bytes.Length);
        }
        catch (TimeoutException error)
        {
            throw Stalled(error);
        }
    }

    /// <summary>Takes the bytes that have come, waiting for the first. Returns 0 if the time ran out.</summary>
    public int Read(Span<byte> buffer, TimeSpan timeout)
    {
        if (!AwaitByte(timeout.TotalMilliseconds))
            return 0;

        try
        {
            var bytes = new byte[Math.Clamp(_port.BytesToRead, 1, buffer.Length)];
            var count = _port.Read(bytes, 0, bytes.Length);
            bytes.AsSpan(0, count).CopyTo(buffer);
            return count;
        }
        catch (TimeoutException error)
        {
            throw Stalled(error);
        }
    }

    public void Dispose() => _port.Dispose();

    // .NET reports nearly every failure to open as denied access, with the real errno inside.
    private static string WhyNotOpened(string path, Exception error) => error switch
    {
        _ when !OperatingSystem.IsWindows() && !Path.Exists(path) => $"No such port: {path}. Is the adapter plugged in?",
        { InnerException.HResult: DeviceBusyErrno } => $"The serial port {path} is in use by another program.",
        { InnerException.HResult: NotPermittedErrno or AccessDeniedErrno } => $"No permission to open {path}: add this user to its group, usually dialout.",
        _ => $"{path} could not be opened as a serial port: {error.GetBaseException().Message}",
    };

    // The port's own time-out runs on while the process is paused, and would take a pause for silence.
    private bool AwaitByte(double timeoutMs)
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

    private IOException Stalled(TimeoutException error) => new($"The serial port {Name} has stalled.", error);
}
