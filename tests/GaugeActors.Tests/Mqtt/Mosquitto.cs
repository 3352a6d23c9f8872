using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace GaugeActors.Tests.Mqtt;

/// <summary>A real broker of the test's own, on a free loopback port. It keeps nothing across a restart.</summary>
internal sealed class Mosquitto : IDisposable
{
    private const string Program = "/usr/sbin/mosquitto";
    private Process? _process;

    public Mosquitto()
    {
        Skip.IfNot(File.Exists(Program), $"{Program} is missing; install the mosquitto package.");
        (Folder, Port) = (new TempFolder(), FreePort());
    }

    public TempFolder Folder { get; }

    /// <summary>Open to anyone.</summary>
    public int Port { get; }

    public static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    public async Task StartAsync(string moreSettings = "")
    {
        var settings = Folder.Write("mosquitto.conf", $"""
            per_listener_settings true
            user {Environment.UserName}
            set_tcp_nodelay true
            listener {Port} 127.0.0.1
            allow_anonymous true
            {moreSettings}

            """);
        _process = Process.Start(new ProcessStartInfo(Program, ["-c", settings]) { RedirectStandardError = true })!;
        var said = "";
        while (!said.EndsWith(" running", StringComparison.Ordinal))
            said += "\n" + (await _process.StandardError.ReadLineAsync().WaitAsync(Arrivals<string>.Patience) ?? throw new IOException(said));
        _ = _process.StandardError.ReadToEndAsync();
    }

    public async Task<string> WritePasswordsAsync(string user, string password)
    {
        using var tool = Process.Start("mosquitto_passwd", ["-c", "-b", Folder["passwords"], user, password]);
        await tool.WaitForExitAsync();
        return Folder["passwords"];
    }

    public void Kill()
    {
        _process?.Kill();
        _process?.WaitForExit();
        _process?.Dispose();
        _process = null;
    }

    public void Dispose()
    {
        Kill();
        Folder.Dispose();
    }
}
