using System.Globalization;
using System.Net;
using System.Net.Sockets;
using System.Text.RegularExpressions;

namespace GaugeActors.Tests.Manual;

/// <summary>Follows a guide as its reader would, in an empty folder. Each port that the guide names is replaced by a free one.</summary>
internal sealed class GuideRun : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly Dictionary<string, Shell> _terminals = [];
    private readonly Dictionary<string, string> _ports = FreePorts("5080", "5090", "5443", "9000");
    private readonly CancellationTokenSource _patience = new(TimeSpan.FromMinutes(10));
    private readonly string _page;

    public GuideRun(string page)
    {
        _page = page;
        Directory.CreateSymbolicLink(_folder["docs"], Repository.File("docs"));
        Directory.CreateDirectory(_folder["bin"]);
        var command = Environment.GetEnvironmentVariable("GAUGEACTORS_COMMAND") is { } given ? $"'{given}'" : $"dotnet '{AppContext.BaseDirectory}GaugeActors.Cli.dll'";
        _folder.Write("bin/gaugeactors", WithFreePorts($"""
            #!/bin/sh
            case "$*" in
              *--urls*) ;;
              run*) set -- "$@" --urls http://127.0.0.1:5080 ;;
              hub*) set -- "$@" --urls http://127.0.0.1:5090 ;;
            esac
            exec {command} "$@"
            """));
        if (!OperatingSystem.IsWindows())
            File.SetUnixFileMode(_folder["bin/gaugeactors"], UnixFileMode.UserRead | UnixFileMode.UserExecute);
    }

    /// <summary>Returns how many outputs were as the guide shows them.</summary>
    public async Task<int> FollowAsync()
    {
        var blocks = CodeBlock.Of(_page).ConvertAll(block => block with { Text = WithFreePorts(block.Text) });
        var seen = 0;
        foreach (var (index, block) in blocks.Index())
        {
            var shown = blocks.ElementAtOrDefault(index + 1) is { Words: ["output"] } next ? next : null;
            if (block["file"] is { } file)
                _folder.Write(file, block.Text);
            else if (block["terminal"] is { } name)
                await UseTerminalAsync(name, block, shown);
            else if (block is { Language: "sh", Words: not ["not-run"] })
                await RunAsync(block, shown);
            else
                continue;
            seen += shown is null ? 0 : 1;
        }

        Assert.All(_terminals.Values, terminal => Assert.False(terminal.HasExited, terminal.Output));
        return seen;
    }

    public void Dispose()
    {
        foreach (var terminal in _terminals.Values)
            terminal.Dispose();
        _patience.Dispose();
        _folder.Dispose();
    }

    // Below the range that the system hands out, so that no other test takes one before the guide does.
    private static Dictionary<string, string> FreePorts(params string[] named) => named.ToDictionary(port => port, _ =>
    {
        for (; ; )
        {
            using var socket = new Socket(SocketType.Stream, ProtocolType.Tcp);
            var port = Random.Shared.Next(12_000, 30_000);
            try
            {
                socket.Bind(new IPEndPoint(IPAddress.Loopback, port));
                return port.ToString(CultureInfo.InvariantCulture);
            }
            catch (SocketException)
            {
                // It is taken.
            }
        }
    });

    private string WithFreePorts(string text) => Regex.Replace(text, @"\b\d{4}\b", number => _ports.GetValueOrDefault(number.Value, number.Value));

    private async Task UseTerminalAsync(string name, CodeBlock block, CodeBlock? shown)
    {
        if (block.Language == "sh")
        {
            _terminals.GetValueOrDefault(name)?.Dispose();
            _terminals[name] = new Shell(block.Text, _folder.Path);
        }

        var terminal = _terminals[name];
        var before = block.Language == "sh" ? 0 : terminal.Output.Length;
        if (block.Language != "sh")
            await terminal.TypeAsync(block.Text);
        await UntilShownAsync(block, shown, () => Task.FromResult((terminal.Output[before..], IsFinal: terminal.HasExited)));
    }

    // A reader repeats a question until it gets its answer, and gives any other command once.
    private Task RunAsync(CodeBlock block, CodeBlock? shown) => UntilShownAsync(block, shown, async () =>
    {
        using var shell = new Shell(block.Text, _folder.Path);
        var status = await shell.WaitAsync(_patience.Token);
        var isQuestion = shown is not null && Regex.IsMatch(block.Text, "^(curl|gaugeactors probe)");
        Assert.True(status == 0 || isQuestion, $"{_page}:{block.Line} ended with status {status}:\n{shell.Output}");
        return (status == 0 ? shell.Output : $"Status {status}", IsFinal: !isQuestion);
    });

    private async Task UntilShownAsync(CodeBlock block, CodeBlock? shown, Func<Task<(string Output, bool IsFinal)>> look)
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(3));
        using var ticks = new PeriodicTimer(TimeSpan.FromMilliseconds(500));
        while (await look() is var (output, isFinal) && shown?.IsIn(output) == false && await ticks.WaitForNextTickAsync())
        {
            if (isFinal || patience.IsCancellationRequested)
                Assert.Fail($"{_page}:{block.Line} gave:\n{output}\n{string.Concat(_terminals.Select(terminal => $"In {terminal.Key}:\n{terminal.Value.Output}"))}");
        }
    }
}
