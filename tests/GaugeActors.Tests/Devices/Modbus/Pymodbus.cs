using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.Json;

namespace GaugeActors.Tests.Devices.Modbus;

/// <summary>Debian's pymodbus as a server, on a pseudo-terminal or a loopback port.</summary>
internal sealed class Pymodbus : IDisposable
{
    private readonly Process _process;

    /// <param name="where">"rtu", or a TCP port.</param>
    /// <param name="units">Each unit's registers.</param>
    public Pymodbus(string where, Dictionary<int, Dictionary<int, ushort>> units)
    {
        string[] modules = ["pymodbus", "serial_asyncio"];
        Skip.IfNot(modules.All(module => Directory.Exists($"/usr/lib/python3/dist-packages/{module}")), "Install the packages python3-pymodbus and python3-serial-asyncio.");
        var script = Repository.File("tests/GaugeActors.Tests/Devices/Modbus/pymodbus-server.py");
        _process = Process.Start(new ProcessStartInfo("/usr/bin/python3", [script, where, JsonSerializer.Serialize(units)]) { RedirectStandardInput = true, RedirectStandardOutput = true })!;
        _process.OutputDataReceived += (_, line) => Lines.Enqueue(line.Data ?? "(ended)");
        _process.BeginOutputReadLine();
    }

    /// <summary>Where it listens, and then each write: the function, the address and the values.</summary>
    public ConcurrentQueue<string> Lines { get; } = new();

    public async Task<string> PortAsync()
    {
        await Wait.UntilAsync(() => !Lines.IsEmpty);
        return Lines.First();
    }

    public void Kill()
    {
        _process.Kill();
        _process.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        _process.Dispose();
    }
}
