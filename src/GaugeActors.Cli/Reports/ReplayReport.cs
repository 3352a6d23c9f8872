using GaugeActors.Cli.Replay;
using GaugeActors.Gauging;
using static System.FormattableString;
using static System.Net.WebUtility;

namespace GaugeActors.Cli.Reports;

/// <summary>A replay as one HTML page that needs no network and no scripts. Its size does not grow with the log's.</summary>
internal sealed class ReplayReport(ReplayPlan plan, Action<double> progress) : IDisposable
{
    private const int FindingsShown = 200;

    private const string Style = """
        :root { color-scheme: light dark; --paper: #fff; --ink: #1f2328; --faint: #59636e; --rule: #e1e5ea }
        @media (prefers-color-scheme: dark) { :root { --paper: #14171c; --ink: #e6e9ed; --faint: #9aa4b0; --rule: #2c323b } }
        body { max-width: 52rem; margin: 0 auto; padding: 1rem; font: 15px/1.45 system-ui, sans-serif; color: var(--ink); background: var(--paper) }
        h1 { font-size: 1.4rem; overflow-wrap: anywhere }
        h2 { font-size: 1rem; margin: 1.5rem 0 .3rem }
        dl { display: grid; grid-template-columns: auto 1fr; gap: .3rem 1rem }
        dd { margin: 0 }
        dt, th, p { color: var(--faint) }
        body > svg { display: block; margin-top: 1.5rem }
        table { width: 100%; border-collapse: collapse }
        th, td { padding: .35rem .4rem; border-bottom: 1px solid var(--rule); text-align: left; vertical-align: top }
        tr > :not(:nth-child(2)) { text-align: right; font-variant-numeric: tabular-nums }
        """;

    private readonly ChargeUnit _unit = new(plan.Cell.CapacityAh);
    private readonly ReplayCharts _charts = new(plan);
    private readonly UsableError _error = new(plan, progress);
    private readonly Queue<(double TimeS, Finding Finding)> _latest = new();
    private long _findings;

    public void Add(ReplayRow row)
    {
        _charts.Add(row, _error.Add(row));
        foreach (var finding in row.Findings)
        {
            _latest.Enqueue((row.TimeS, finding));
            if (++_findings > FindingsShown)
                _latest.Dequeue();
        }
    }

    public void Write(TextWriter page, ReplaySummary summary)
    {
        var title = HtmlEncode($"Replay of {Path.GetFileName(plan.Log.Path)}");
        var lines = summary.Lines().Append((Label: "Error", Text: ErrorLine()));
        page.WriteLine($"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <title>{title}</title>
            <style>{Style}</style>
            </head>
            <body>
            <h1>{title}</h1>
            <dl>{string.Concat(lines.Select(line => $"<dt>{line.Label}</dt><dd>{HtmlEncode(Figures.Text(line.Text))}</dd>"))}</dl>
            {_charts.Charge.ToSvg()}
            {ErrorSection()}
            {_charts.Depth.ToSvg()}
            {_charts.Voltage.ToSvg()}
            {(plan.Log.CellNames.Count > 0 ? _charts.Cells.ToSvg() : "")}
            {_charts.Current.ToSvg()}
            <h2>Findings</h2>
            {(_findings > _latest.Count ? Invariant($"<p>The last {_latest.Count} of {_findings}.</p>") : "")}
            {FindingsTable()}
            </body>
            </html>
            """);
    }

    public void Dispose() => _error.Dispose();

    private FormattableString ErrorLine()
    {
        if (_error.Discharges == 0)
            return $"Not measured: no discharge ends at the empty voltage, {plan.Cell.EmptyVoltage * plan.Cell.Series:G4} V";
        return $"{_error.Mean:F2} points on average and {_error.Max:F2} at most, over {_error.Discharges} discharge{(_error.Discharges == 1 ? "" : "s")} to empty";
    }

    private string ErrorSection() => _error.Discharges == 0 ? "" : $"""
        {_charts.Error.ToSvg()}
        <p>What was really left is the share still to come of the charge delivered from the last full to empty. A discharge that
        began part full is taken from its start, so there the error includes what was missing.</p>
        """;

    private string FindingsTable() => _findings == 0 ? "<p>None.</p>" : $"""
        <table>
        <tr><th>Log time, s</th><th>What the gauge concluded</th><th>Change, {_unit.Name}</th></tr>
        {string.Join('\n', _latest.Select(entry => FindingRow(entry.TimeS, entry.Finding)))}
        </table>
        """;

    private string FindingRow(double timeS, Finding finding) =>
        Invariant($"<tr><td>{timeS:F0}</td><td>{HtmlEncode(finding.Reason)}</td><td>{(_unit.IsZero(finding.CorrectionAh) ? "" : (finding.CorrectionAh > 0 ? "+" : "−") + _unit.Number(Math.Abs(finding.CorrectionAh)))}</td></tr>");
}
