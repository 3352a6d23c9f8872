using System.Net.Sockets;
using System.Text;

namespace GaugeActors.Tests.Cli;

public sealed class ServiceTests
{
    [Fact]
    public async Task It_tells_systemd_that_it_is_ready_then_alive_then_stopping()
    {
        using var folder = new TempFolder();
        using var systemd = new Socket(AddressFamily.Unix, SocketType.Dgram, ProtocolType.Unspecified);
        systemd.Bind(new UnixDomainSocketEndPoint(folder["notify"]));
        using var station = await RunningStation.StartWithAsync([("NOTIFY_SOCKET", folder["notify"]), ("WATCHDOG_USEC", "1000000")], "--data", folder["data"]);

        Assert.Equal("READY=1", await HearAsync());
        Assert.Equal("WATCHDOG=1\nSTATUS=Healthy.", await HearAsync());
        Assert.StartsWith("WATCHDOG=1", await HearAsync(), StringComparison.Ordinal);
        var stopped = station.StopAsync();
        await Wait.UntilAsync(async () => await HearAsync() == "STOPPING=1");
        Assert.Equal(0, await stopped);

        async Task<string> HearAsync()
        {
            var bytes = new byte[1000];
            return Encoding.UTF8.GetString(bytes, 0, await systemd.ReceiveAsync(bytes).WaitAsync(Minutes(1)));
        }
    }
}
