using GaugeActors.Cli;
using GaugeActors.Cli.Logs;
using GaugeActors.Simulation;
using GaugeActors.Tests.Logs;

namespace GaugeActors.Tests.Cli;

public sealed class ProgressTests : IDisposable
{
    private readonly StringWriter _out = new(), _error = new();
    private readonly VirtualClock _clock = new();

    public void Dispose()
    {
        _out.Dispose();
        _error.Dispose();
    }

    [Fact]
    public void Long_work_shows_a_line_on_standard_error_which_makes_way_for_a_warning_and_is_wiped()
    {
        var terminal = new Terminal(_out, _error) { ProgressClock = _clock };
        terminal.WithProgress("Reading", progress =>
        {
            progress(0.5);
            _clock.Advance(Seconds(0.35));
            terminal.Warn("odd");
            progress(1);
            progress(0.25);
            _clock.Advance(Seconds(0.2));
            return 0;
        });
        _clock.Advance(Seconds(1));
        Assert.Matches(@"^\rReading \[#{10}-{10}\]  50% 0 s\r +\rwarning: odd\n\rReading \[#{5}-{15}\]  25% . s, pass 2\r +\r$", _error.ToString());
        Assert.Equal("", _out.ToString());
    }

    [Fact]
    public void Quick_work_shows_nothing()
    {
        new Terminal(_out, _error) { ProgressClock = _clock }.WithProgress("Reading", _ => 0);
        _clock.Advance(Seconds(1));
        Assert.Equal("", _error.ToString());
    }

    [Fact]
    public void Opening_a_log_tells_how_far_its_scan_is()
    {
        using var log = new SampleLog();
        var shares = new List<double>();
        log.Open(SampleLog.Plain(Enumerable.Range(0, 12_000).Select(row => SampleLog.Clean[0] with { TimeS = row })), new LogHints { Progress = shares.Add });
        Assert.Contains(shares, share => share is > 0.2 and < 0.9);
        Assert.Equal(1, shares[^1]);
    }
}
