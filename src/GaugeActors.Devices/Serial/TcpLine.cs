using System.Diagnostics;
using System.Net.Sockets;

namespace GaugeActors.Devices.Serial;

/// <summary>A TCP connection to a Modbus server or a serial server. One that the server has closed while idle is made again.</summary>
internal sealed class TcpLine(string host, int port, TimeSpan replyTimeout) : ISerialLine
{
    private static readonly TimeSpan ConnectTimeout = TimeSpan.FromSeconds(3);

    // A server that has lost power does not close its connections. After this long with no answer at all, a new one is made.
    private static readonly TimeSpan LongestSilence = TimeSpan.FromSeconds(30);

    private readonly byte[] _unread = new byte[FrameReader.MostBytes];
    private Socket? _socket;
    private long _lastByteAt;

    public int? Baud => null;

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

        // What is unread is dropped. If that fills the buffer, it may never end.
        if (Receive(_unread, TimeSpan.Zero) == _unread.Length || Stopwatch.GetElapsedTime(_lastByteAt) > LongestSilence)
            Dispose();
        Receive(_unread, TimeSpan.Zero);
        try
        {
            (_socket ??= Open()).Send(request);
        }
        catch (Exception error) when (error is SocketException or OperationCanceledException)
        {
            throw new IOException($"{host}, port {port}, can't be reached: {(error is SocketException ? error.Message : "it does not answer")}.", error);
        }
    }

    public int Receive(Span<byte> buffer, TimeSpan timeout)
    {
        if (_socket?.Poll(timeout, SelectMode.SelectRead) != true)
            return 0;

        var count = _socket.Receive(buffer, SocketFlags.None, out _);
        if (count == 0)
            Dispose();
        else
            _lastByteAt = Stopwatch.GetTimestamp();
        return count;
    }

    public void Dispose()
    {
        _socket?.Dispose();
        _socket = null;
    }

    private Socket Open()
    {
        using var timeout = new CancellationTokenSource(ConnectTimeout);
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true, SendTimeout = (int)ConnectTimeout.TotalMilliseconds };
        try
        {
            socket.ConnectAsync(host, port, timeout.Token).AsTask().GetAwaiter().GetResult();
        }
        catch
        {
            socket.Dispose();
            throw;
        }

        _lastByteAt = Stopwatch.GetTimestamp();
        return socket;
    }
}
