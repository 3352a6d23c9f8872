using System.Net;
using System.Net.Sockets;

namespace GaugeActors.Tests.Mqtt;

/// <summary>How a broker that has only 3.1.1 meets a CONNECT of version 5.</summary>
public enum Version5Refusal
{
    None,
    Code1,
    Close,
    Silence,

    /// <summary>It misreads the packet, and blames the user's name.</summary>
    Code4,
}

/// <summary>Stands before Mosquitto, and lets through only what an old broker would take.</summary>
internal sealed class OldBroker : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly int _brokerPort;
    private volatile CancellationTokenSource _link = new();

    public OldBroker(Mosquitto broker)
    {
        _brokerPort = broker.Port;
        _listener.Start();
        _ = AcceptAsync();
    }

    public int Port => ((IPEndPoint)_listener.LocalEndpoint).Port;

    public Version5Refusal Refusal { get; set; }

    /// <summary>It takes only the client ids that the standard says it must.</summary>
    public bool WantsShortIds { get; init; }

    /// <summary>The protocol level of each CONNECT: 4 is 3.1.1.</summary>
    public Arrivals<int> Levels { get; } = new();

    public void CutConnections() => Interlocked.Exchange(ref _link, new()).Cancel();

    public void Dispose()
    {
        _listener.Dispose();
        _link.Cancel();
    }

    private async Task AcceptAsync()
    {
        while (true)
            _ = ServeAsync(await _listener.AcceptTcpClientAsync(), _link.Token);
    }

    private async Task ServeAsync(TcpClient accepted, CancellationToken cut)
    {
        using TcpClient client = accepted, broker = new() { NoDelay = true };
        var (stream, connect) = (client.GetStream(), new byte[1024]);
        var length = await stream.ReadAtLeastAsync(connect, 40, cancellationToken: cut);
        var levelAt = connect.AsSpan().IndexOf("MQTT"u8) + 4;
        var (level, id) = (connect[levelAt], connect.Skip(levelAt + 6).Take(connect[levelAt + 5]).Select(code => (char)code).ToList());
        Levels.Add(level);
        if (level != 4 && Refusal != Version5Refusal.None)
        {
            if (Refusal == Version5Refusal.Silence)
                await stream.CopyToAsync(Stream.Null, cut);
            else if (Refusal != Version5Refusal.Close)
                await RefuseAsync(Refusal == Version5Refusal.Code1 ? 1 : 4);
        }
        else if (WantsShortIds && (id.Count > 23 || !id.TrueForAll(char.IsAsciiLetterOrDigit)))
        {
            await RefuseAsync(2);
        }
        else
        {
            client.NoDelay = true;
            await broker.ConnectAsync(IPAddress.Loopback, _brokerPort, cut);
            await broker.GetStream().WriteAsync(connect.AsMemory(0, length), cut);
            await Task.WhenAny(stream.CopyToAsync(broker.GetStream(), cut), broker.GetStream().CopyToAsync(stream, cut));
        }

        ValueTask RefuseAsync(int code) => stream.WriteAsync(new byte[] { 0x20, 2, 0, (byte)code }, cut);
    }
}
