using Spectre.Console;

namespace GaugeActors.Cli;

/// <summary>Where a command writes. Results go to <see cref="Out"/>; errors and warnings to <see cref="Error"/>.</summary>
/// <param name="Out">Standard output.</param>
/// <param name="Error">Standard error.</param>
/// <param name="IsInteractive">A person is watching, so tables and progress bars may redraw.</param>
internal sealed record Terminal(TextWriter Out, TextWriter Error, bool IsInteractive = false)
{
    public static Terminal System => new(Console.Out, Console.Error, !Console.IsOutputRedirected && AnsiConsole.Profile.Capabilities.Ansi);

    public void Say(FormattableString line) => Out.WriteLine(FormattableString.Invariant(line));

    public void Warn(string line) => Error.WriteLine($"warning: {line}");

    /// <summary>Does work that reports how far it is, from 0 to 1, under a progress bar if anyone can see one.</summary>
    public T WithProgress<T>(string title, Func<Action<double>, T> work) => !IsInteractive
        ? work(_ => { })
        : AnsiConsole.Progress().AutoClear(true).Start(bars =>
        {
            var bar = bars.AddTask(Markup.Escape(title), maxValue: 1);
            return work(share => bar.Value = share);
        });
}
