using System.Diagnostics;
using System.Text;

namespace GaugeActors.Tests.Manual;

/// <summary>A block of a guide's commands, running in bash.</summary>
internal sealed class Shell : IDisposable
{
    private readonly StringBuilder _output = new();
    private readonly Process _process;

    /// <param name="commands">The first that fails ends it.</param>
    /// <param name="folder">The working folder. Its <c>bin</c> comes first on the path.</param>
    public Shell(string commands, string folder)
    {
        _process = Process.Start(new ProcessStartInfo("bash", ["-e", "-o", "pipefail", "-c", commands])
        {
            WorkingDirectory = folder,
            Environment = { ["PATH"] = $"{folder}/bin:{Environment.GetEnvironmentVariable("PATH")}", ["GAUGEACTORS_TOKEN"] = null, ["no_proxy"] = "*" },
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
        _process.OutputDataReceived += Keep;
        _process.ErrorDataReceived += Keep;
        _process.BeginOutputReadLine();
        _process.BeginErrorReadLine();
    }

    /// <summary>Standard output and standard error so far.</summary>
    public string Output
    {
        get
        {
            lock (_output)
                return _output.ToString();
        }
    }

    public bool HasExited => _process.HasExited;

    public Task TypeAsync(string text) => _process.StandardInput.WriteAsync(text);

    public async Task<int> WaitAsync(CancellationToken cancel)
    {
        await _process.WaitForExitAsync(cancel);
        return _process.ExitCode;
    }

    public void Dispose()
    {
        _process.Kill(entireProcessTree: true);
        _process.WaitForExit();
        _process.Dispose();
    }

    private void Keep(object sender, DataReceivedEventArgs line)
    {
        lock (_output)
            _output.AppendLine(line.Data);
    }
}
