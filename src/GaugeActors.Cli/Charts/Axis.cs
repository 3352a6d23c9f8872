using System.Globalization;

namespace GaugeActors.Cli.Charts;

/// <summary>A range, with ticks at round numbers.</summary>
internal readonly record struct Axis(double From, double To, double Step)
{
    // Few enough that their labels fit on a phone.
    private const int MostSteps = 6;

    /// <summary>Exactly this range; a range of no width is given one.</summary>
    public static Axis Over(double from, double to)
    {
        if (to - from <= 1e-9 * Math.Max(1, Math.Abs(to)))
            (from, to) = (from - 0.5, to + 0.5);

        var rough = (to - from) / MostSteps;
        var power = Math.Pow(10, Math.Floor(Math.Log10(rough)));
        return new Axis(from, to, power * (rough / power) switch { <= 1 => 1, <= 2 => 2, <= 5 => 5, _ => 10 });
    }

    public Axis Widened() => this with { From = Math.Floor(From / Step) * Step, To = Math.Ceiling(To / Step) * Step };

    public double Share(double value) => (value - From) / (To - From);

    public IEnumerable<(double Share, string Label)> Ticks()
    {
        const double Rounding = 1e-6;
        var format = $"F{Math.Max(0, (int)-Math.Floor(Math.Log10(Step) + Rounding))}";
        for (var tick = (long)Math.Ceiling(From / Step - Rounding); tick <= To / Step + Rounding; tick++)
            yield return (Share(tick * Step), (tick * Step).ToString(format, CultureInfo.InvariantCulture).Replace('-', '−'));
    }
}
