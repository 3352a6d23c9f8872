using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using GaugeActors.Devices.Serial;

namespace GaugeActors.Tests.Devices.Bms;

public class QuietLineTests
{
    [Fact]
    public async Task The_pause_before_a_request_counts_from_bytes_that_were_never_read()
    {
        var pause = TimeSpan.FromMilliseconds(100);
        using var server = new TcpListener(IPAddress.Loopback, 0);
        server.Start();
        using var line = new TcpLine("127.0.0.1", ((IPEndPoint)server.LocalEndpoint).Port, Seconds(1));
        line.Send([1], pause);
        using var board = await server.AcceptSocketAsync();
        board.Send([0xA5, 0xA5]);
        Assert.Equal(1, line.Receive(new byte[1], Minutes(1)));
        await Task.Delay(2 * pause);

        var began = Stopwatch.GetTimestamp();
        line.Send([2], pause);

        Assert.True(Stopwatch.GetElapsedTime(began) >= 0.9 * pause);
        Assert.Equal(0, line.Receive(new byte[1], TimeSpan.Zero));
    }
}
