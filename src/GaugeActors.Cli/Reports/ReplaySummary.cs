using GaugeActors.Cli.Replay;
using GaugeActors.Gauging;

namespace GaugeActors.Cli.Reports;

/// <summary>A replay in a few lines.</summary>
internal sealed class ReplaySummary(ReplayPlan plan)
{
    private const int FindingsShown = 6;

    private readonly Queue<(double TimeS, Finding Finding)> _latest = new();
    private ReplayRow? _first, _last;
    private long _polls, _findings;

    public void Add(ReplayRow row)
    {
        (_first, _last, _polls) = (_first ?? row, row, _polls + 1);
        foreach (var finding in row.Findings.Where(finding => finding.Kind is not (FindingKind.SelfDischarge or FindingKind.CycleCounted)))
        {
            _latest.Enqueue((row.TimeS, finding));
            if (++_findings > FindingsShown)
                _latest.Dequeue();
        }
    }

    public IEnumerable<(string Label, FormattableString Text)> Lines()
    {
        var (first, last) = (_first!.Pack, _last!.Pack);
        var hours = (plan.Log.Last.TimeS - plan.Log.First.TimeS) / 3600;
        var sense = plan.Chip.CreateReader is null ? FormattableString.Invariant($" on {plan.SenseMilliohms:G3} mΩ") : "";
        yield return ("Replayed", $"{plan.Log.RowCount} rows over {hours:F1} h, in {_polls} updates of a simulated {plan.Chip.Name}{sense}");
        yield return ("Counted", $"{last.ChargedAh - first.ChargedAh:F4} Ah in, {last.DischargedAh - first.DischargedAh:F4} Ah out, {_last.NetAh:F4} Ah net");
        yield return ("Charge", $"{first.SocPercent:F1} % at the start, {last.SocPercent:F1} % at the end: {last.RemainingAh:F3} of {last.FullAh:F3} Ah, ± {last.MarginPercent / 100 * last.FullAh:F3}; the full charge may be out by {last.FullMarginAh:0.000} Ah");
        yield return ("Capacity", $"{last.CapacityAh:F3} Ah against a design of {plan.Cell.CapacityAh} Ah; cycle count {last.CycleCount}");
    }

    public void Write(Terminal terminal)
    {
        foreach (var (label, text) in Lines())
            terminal.Say($"{label,-10}{text}");
        if (_findings > _latest.Count)
            terminal.Say($"The last {_latest.Count} of {_findings} findings:");
        foreach (var (timeS, finding) in _latest)
            terminal.Say($"{timeS,10:F0} s  {finding.Reason}");
    }
}
