using System.Diagnostics;
using System.IO.Ports;

namespace GaugeActors.Devices.Serial;

/// <summary>A UART, or an RS-485 adapter that turns its driver on and off by itself.</summary>
internal sealed class SerialLine(string path, int baud, TimeSpan replyTimeout) : ISerialLine
{
    private const int BitsPerByte = 10;

    private readonly SerialDevice _device = new(path, baud, StopBits.One);
    private long _lastByteAt;
    private TimeSpan _unsent;

    public int? Baud => baud;

    public TimeSpan ReplyTimeout => replyTimeout;

    public void Connect(Route route)
    {
    }

    public void Release()
    {
    }

    public void Send(ReadOnlySpan<byte> request, TimeSpan pause)
    {
        QuietLine.Await(this, pause, _lastByteAt);
        _device.DiscardUnread();
        _device.Write(request);
        (_lastByteAt, _unsent) = (Stopwatch.GetTimestamp(), TimeSpan.FromSeconds((double)BitsPerByte * request.Length / baud));
    }

    // A write returns before its bytes have left, so the first wait is that much longer.
    public int Receive(Span<byte> buffer, TimeSpan timeout)
    {
        var count = _device.Read(buffer, timeout + _unsent);
        (_lastByteAt, _unsent) = (count > 0 ? Stopwatch.GetTimestamp() : _lastByteAt, default);
        return count;
    }

    public void Dispose() => _device.Dispose();
}
