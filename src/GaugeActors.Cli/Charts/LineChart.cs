using static System.FormattableString;
using static System.Net.WebUtility;

namespace GaugeActors.Cli.Charts;

/// <summary>One line of a chart, or a shaded band.</summary>
/// <param name="Name">Its name in the legend.</param>
/// <param name="Trace">Its points.</param>
/// <param name="Colour">Which of the chart's four colours it takes.</param>
/// <param name="IsBand">Shade between its lows and highs.</param>
internal sealed record Series(string Name, Trace Trace, int Colour = 0, bool IsBand = false);

/// <summary>A chart as SVG, light or dark, for a page or a file of its own. The plot stretches to fit; the text keeps its size.</summary>
/// <param name="Title">What it shows, with the unit.</param>
/// <param name="XLabel">The same for the x axis.</param>
/// <param name="X">The x axis.</param>
/// <param name="Series">What to draw, from back to front. Empty ones are left out.</param>
internal sealed record LineChart(string Title, string XLabel, Axis X, IReadOnlyList<Series> Series)
{
    // Heights are in pixels, and widths in percent.
    private const int Height = 270, Top = 54, PlotHeight = 172;
    private const int Left = 12, PlotWidth = 84;

    // The plot's own units, fine enough that whole numbers will do.
    private const int Units = 4000;

    private const string Style = """
        .chart { --paper: #fff; --ink: #1f2328; --faint: #59636e; --rule: #e1e5ea; --c0: #0b62c4; --c1: #c4550b; --c2: #1a7f37; --c3: #8250df;
          font: 12px system-ui, sans-serif; fill: var(--faint); background: var(--paper) }
        @media (prefers-color-scheme: dark) {
          .chart { --paper: #14171c; --ink: #e6e9ed; --faint: #9aa4b0; --rule: #2c323b; --c0: #62a8ff; --c1: #ffa257; --c2: #56d364; --c3: #c297ff } }
        .chart .title { font-size: 15px; font-weight: 600; fill: var(--ink) }
        .chart line { stroke: var(--rule) }
        .chart path { vector-effect: non-scaling-stroke; stroke-width: 1.4; stroke-linejoin: round; stroke-linecap: round }
        """;

    /// <param name="widthPixels">A width for a file of its own; by default it fills its place on a page.</param>
    public string ToSvg(int? widthPixels = null)
    {
        var drawn = Series.Where(series => !series.Trace.IsEmpty).ToList();
        var y = drawn.Count == 0 ? Axis.Over(0, 1) : Axis.Over(drawn.Min(series => series.Trace.Least), drawn.Max(series => series.Trace.Most)).Widened();
        return Invariant($"""
            <svg xmlns="http://www.w3.org/2000/svg" class="chart" width="{widthPixels ?? (object)"100%"}" height="{Height}" role="img" aria-label="{HtmlEncode(Title)}">
            <style>{Style}</style>
            <text class="title" y="18">{HtmlEncode(Title)}</text>
            <text y="38">{string.Concat(drawn.Select(Key))}</text>
            {string.Concat(y.Ticks().Select(YTick))}
            {string.Concat(X.Ticks().Select(XTick))}
            <text x="{Left + PlotWidth / 2}%" y="{Height - 8}" text-anchor="middle">{HtmlEncode(XLabel)}</text>
            <svg x="{Left}%" y="{Top}" width="{PlotWidth}%" height="{PlotHeight}" viewBox="0 0 {Units} {Units}" preserveAspectRatio="none" overflow="visible">
            {string.Join('\n', drawn.Select(series => Draw(series, y)))}
            </svg>
            </svg>
            """);
    }

    private static string Key(Series series) => Invariant(
        $"""<tspan style="fill:var(--c{series.Colour})" opacity="{(series.IsBand ? 0.35 : 1)}">{(series.IsBand ? '■' : '━')}</tspan> {HtmlEncode(series.Name)}&#8195;""");

    private static string YTick((double Share, string Label) tick)
    {
        var y = Math.Round(Top + PlotHeight * (1 - tick.Share));
        return Invariant(
            $"""<line x1="{Left}%" x2="{Left + PlotWidth}%" y1="{y}" y2="{y}"/><text x="{Left}%" y="{y}" dx="-6" dy="4" text-anchor="end">{tick.Label}</text>""");
    }

    private static string XTick((double Share, string Label) tick)
    {
        const int Bottom = Top + PlotHeight;
        var x = Math.Round(Left + PlotWidth * tick.Share, 2);
        return Invariant(
            $"""<line x1="{x}%" x2="{x}%" y1="{Top}" y2="{Bottom}"/><text x="{x}%" y="{Bottom + 18}" text-anchor="middle">{tick.Label}</text>""");
    }

    private string Draw(Series series, Axis y)
    {
        string Place((double X, double Y) point) => Invariant($"{X.Share(point.X) * Units:F0},{(1 - y.Share(point.Y)) * Units:F0}");

        var outlines = series.Trace.Stretches().Select(slices => series.IsBand
            ? slices.Select(slice => slice.High).Concat(slices.Reverse().Select(slice => slice.Low))
            : slices.SelectMany(slice => new[] { slice.Low, slice.High }.Order()));
        var paint = series.IsBand ? "opacity:.22;fill" : "fill:none;stroke";
        return Invariant(
            $"""<path style="{paint}:var(--c{series.Colour})" d="{string.Concat(outlines.Select(points => "M" + string.Join(' ', points.Select(Place))))}"/>""");
    }
}
