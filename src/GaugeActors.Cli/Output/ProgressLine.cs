namespace GaugeActors.Cli;

/// <summary>One line that shows how far some work has come. It needs only a carriage return, so any terminal will do. Quick work never shows it.</summary>
internal sealed class ProgressLine : IDisposable
{
    // The whole line fits in 80 columns, since a carriage return can't go back over a wrap.
    private const int TitleWidth = 32, BarWidth = 20;

    private static readonly TimeSpan Delay = TimeSpan.FromMilliseconds(300), Interval = TimeSpan.FromMilliseconds(200);

    private readonly Lock _lock = new();
    private readonly TextWriter _writer;
    private readonly string _title;
    private readonly TimeProvider _clock;
    private readonly long _began;
    private readonly ITimer _timer;
    private double _share;
    private int _pass = 1, _drawn;
    private bool _isDone;

    public ProgressLine(TextWriter writer, string title, TimeProvider clock)
    {
        (_writer, _title, _clock, _began) = (writer, title.Length > TitleWidth ? $"{title[..(TitleWidth - 3)]}..." : title, clock, clock.GetTimestamp());
        _timer = clock.CreateTimer(_ => Draw(), null, Delay, Interval);
    }

    /// <summary>Takes the share that is done. One that falls from the end begins another pass.</summary>
    public void Report(double share)
    {
        const double End = 0.9;
        _pass += _share > End && share < _share / 2 ? 1 : 0;
        _share = double.IsNaN(share) ? 0 : Math.Clamp(share, 0, 1);
    }

    /// <summary>Wipes the line, for something else to be written in its place.</summary>
    public void Interrupt(Action write)
    {
        lock (_lock)
        {
            if (_drawn > 0)
                _writer.Write($"\r{new string(' ', _drawn)}\r");
            _drawn = 0;
            write();
        }
    }

    public void Dispose()
    {
        _timer.Dispose();
        Interrupt(() => _isDone = true);
    }

    private void Draw()
    {
        lock (_lock)
        {
            if (_isDone)
                return;

            var (share, bar) = (_share, new string('#', (int)(BarWidth * _share)).PadRight(BarWidth, '-'));
            var line = FormattableString.Invariant($"{_title} [{bar}] {Math.Floor(100 * share),3}% {_clock.GetElapsedTime(_began).TotalSeconds:F0} s{(_pass > 1 ? $", pass {_pass}" : "")}").PadRight(_drawn);
            _writer.Write($"\r{line}");
            _drawn = line.Length;
        }
    }
}
