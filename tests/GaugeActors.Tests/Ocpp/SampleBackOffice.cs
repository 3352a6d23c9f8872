using System.Diagnostics;
using System.Text.Json.Nodes;

namespace GaugeActors.Tests.Ocpp;

/// <summary>The manual's back office, which is ocpp-rpc in strict mode.</summary>
internal sealed class SampleBackOffice : IDisposable
{
    private Process? _process;

    public Transcript Received { get; } = new();

    public string Port { get; private set; } = "0";

    public async Task StartAsync()
    {
        var folder = Repository.File("docs/samples/BackOffice");
        Skip.IfNot(Directory.Exists($"{folder}/node_modules/ocpp-rpc"), "ocpp-rpc is not installed; run npm ci --prefix docs/samples/BackOffice.");
        var starts = Received["Listening"].Length;
        _process = Process.Start(new ProcessStartInfo("node", [$"{folder}/back-office.js", Port]) { RedirectStandardInput = true, RedirectStandardOutput = true })!;
        _process.OutputDataReceived += (_, line) =>
        {
            if (line.Data?.Split(' ', 2) is [var what, var json])
                Received.Add(what, JsonNode.Parse(json)!);
        };
        _process.BeginOutputReadLine();
        await Wait.UntilAsync(() => Received["Listening"].Length > starts);
        Port = Received["Listening"][^1].At("port")!;
    }

    public async Task<JsonNode> TypeAsync(string line)
    {
        var before = Received["Answer"].Length;
        await _process!.StandardInput.WriteLineAsync(line);
        await Wait.UntilAsync(() => Received["Answer"].Length > before);
        return Received["Answer"][before];
    }

    public void Stop()
    {
        _process?.Kill();
        _process?.WaitForExit();
        _process?.Dispose();
        _process = null;
    }

    public void Dispose() => Stop();
}
