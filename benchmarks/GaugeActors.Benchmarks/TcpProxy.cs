using System.Net;
using System.Net.Sockets;

namespace GaugeActors.Benchmarks;

/// <summary>Stands between a client and a server on this machine. It counts the bytes both ways, and can be cut.</summary>
internal sealed class TcpProxy : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly int _serverPort;
    private volatile CancellationTokenSource _link = new();
    private long _bytes;

    public TcpProxy(int serverPort)
    {
        _serverPort = serverPort;
        _listener.Start();
        _ = AcceptAsync();
    }

    public string Url => $"http://{_listener.LocalEndpoint}";

    public long Bytes => Interlocked.Read(ref _bytes);

    /// <summary>Drops its connections, and each new one until it is mended.</summary>
    public void Cut() => _link.Cancel();

    public void Mend() => _link = new();

    public void Dispose()
    {
        Cut();
        _listener.Dispose();
    }

    private async Task AcceptAsync()
    {
        try
        {
            while (true)
                _ = ServeAsync(await _listener.AcceptTcpClientAsync(), _link.Token);
        }
        catch (Exception error) when (error is SocketException or ObjectDisposedException or InvalidOperationException)
        {
            // It has been disposed of.
        }
    }

    private async Task ServeAsync(TcpClient accepted, CancellationToken cut)
    {
        using TcpClient client = accepted, server = new();
        try
        {
            (client.NoDelay, server.NoDelay) = (true, true);
            await server.ConnectAsync(IPAddress.Loopback, _serverPort, cut);
            await await Task.WhenAny(CopyAsync(client.GetStream(), server.GetStream(), cut), CopyAsync(server.GetStream(), client.GetStream(), cut));
        }
        catch (Exception error) when (error is IOException or SocketException or OperationCanceledException)
        {
            // Both ends see their connection close.
        }
    }

    private async Task CopyAsync(NetworkStream from, NetworkStream to, CancellationToken cut)
    {
        var buffer = new byte[16_384];
        for (int count; (count = await from.ReadAsync(buffer, cut)) > 0;)
        {
            Interlocked.Add(ref _bytes, count);
            await to.WriteAsync(buffer.AsMemory(0, count), cut);
        }
    }
}
