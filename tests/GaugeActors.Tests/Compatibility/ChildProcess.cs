using System.Diagnostics;
using System.Text.RegularExpressions;

namespace GaugeActors.Tests.Compatibility;

/// <summary>A program as a real process, which is killed with SIGKILL when it is disposed.</summary>
internal sealed partial class ChildProcess : IDisposable
{
    private readonly CancellationTokenSource _timeout = new(Minutes(3));
    private readonly Process _process;
    private readonly Task<string> _errors;

    public ChildProcess(string program, params string[] args)
    {
        _process = Process.Start(new ProcessStartInfo(program, args) { Environment = { ["GAUGEACTORS_TOKEN"] = null }, RedirectStandardOutput = true, RedirectStandardError = true })!;
        _errors = _process.StandardError.ReadToEndAsync();
    }

    public static async Task<Command> RunAsync(string program, params string[] args)
    {
        using var child = new ChildProcess(program, args);
        var output = await child._process.StandardOutput.ReadToEndAsync(child._timeout.Token);
        await child._process.WaitForExitAsync(child._timeout.Token);
        return new Command(child._process.ExitCode, output, await child._errors);
    }

    /// <summary>Waits for a station to say where it serves HTTP.</summary>
    public async Task<HttpClient> ConnectAsync()
    {
        while (await _process.StandardOutput.ReadLineAsync(_timeout.Token) is { } line)
        {
            if (Address().Match(line) is { Success: true } address)
            {
                _ = _process.StandardOutput.ReadToEndAsync();
                return new HttpClient { BaseAddress = new Uri(address.Value) };
            }
        }

        throw new InvalidOperationException(await _errors);
    }

    public void Dispose()
    {
        _process.Kill();
        _process.WaitForExit();
        _process.Dispose();
        _timeout.Dispose();
    }

    [GeneratedRegex(@"http://127\.0\.0\.1:\d+")]
    private static partial Regex Address();
}
