using Spectre.Console;

namespace GaugeActors.Cli;

/// <summary>Where a command writes. Results go to <see cref="Out"/>; errors, warnings and progress to <see cref="Error"/>.</summary>
/// <param name="Out">Standard output.</param>
/// <param name="Error">Standard error.</param>
/// <param name="IsInteractive">A person is watching standard output, so tables may redraw.</param>
internal sealed record Terminal(TextWriter Out, TextWriter Error, bool IsInteractive = false)
{
    private ProgressLine? _progress;

    public static Terminal System => new(Console.Out, Console.Error, !Console.IsOutputRedirected && AnsiConsole.Profile.Capabilities.Ansi)
    {
        ProgressClock = Console.IsErrorRedirected ? null : TimeProvider.System,
    };

    /// <summary>Times the line of progress; null if standard error is no terminal, and so gets none.</summary>
    public TimeProvider? ProgressClock { get; init; }

    /// <summary>A text without control characters, which a file could bring into a message and a terminal would obey.</summary>
    public static string Printable(string text) => string.Concat(text.Select(letter => char.IsControl(letter) && letter is not ('\n' or '\t') ? '?' : letter));

    public void Say(FormattableString line) => Write(Out, Gauging.Figures.Text(line));

    public void Warn(string line) => Write(Error, $"warning: {line}");

    /// <summary>Does work that reports how far it is, from 0 to 1, under a line of progress if anyone can see one.</summary>
    public T WithProgress<T>(string title, Func<Action<double>, T> work)
    {
        using var line = _progress = ProgressClock is null ? null : new ProgressLine(Error, Printable(title), ProgressClock);
        return work(line is null ? _ => { } : line.Report);
    }

    private void Write(TextWriter writer, string line)
    {
        if (_progress is { } progress)
            progress.Interrupt(() => writer.WriteLine(Printable(line)));
        else
            writer.WriteLine(Printable(line));
    }
}
