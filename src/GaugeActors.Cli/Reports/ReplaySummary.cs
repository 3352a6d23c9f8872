using GaugeActors.Cli.Replay;
using GaugeActors.Gauging;

namespace GaugeActors.Cli.Reports;

/// <summary>A replay in a few lines.</summary>
internal sealed class ReplaySummary(ReplayPlan plan)
{
    private const int FindingsShown = 6;

    // A chip that miscounts this share of the charge moved is not doing what the user expects.
    private const double MostMiscount = 0.02;

    private readonly IReadOnlyList<string> _cellNames = plan.Log.CellNames;
    private readonly Queue<(double TimeS, Finding Finding)> _latest = new();
    private ReplayRow? _first, _last;
    private (int Index, double Volts)? _lowest;
    private long _polls, _findings;

    public void Add(ReplayRow row)
    {
        (_first, _last, _polls) = (_first ?? row, row, _polls + 1);
        for (var index = 0; index < Math.Min(_cellNames.Count, row.Pack.CellVoltagesV?.Count ?? 0); index++)
            _lowest = _lowest?.Volts <= row.Pack.CellVoltagesV![index] ? _lowest : (index, row.Pack.CellVoltagesV[index]);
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
        var (log, unit) = (plan.Log, new ChargeUnit(plan.Cell.CapacityAh));
        var sense = plan.Chip.CreateReader is not null ? "" : plan.SenseMilliohms < 1000 ? $" on {Figures.Significant(plan.SenseMilliohms, 3)} mΩ" : $" on {Figures.Significant(plan.SenseMilliohms / 1000, 3)} Ω";
        yield return ("Replayed", $"{Count(log.RowCount, "row")} over {Figures.Duration(log.Last.TimeS - log.First.TimeS)}, in {Count(_polls, "update")} of a simulated {plan.Chip.Name}{sense}");
        yield return ("Counted", $"{unit.Text(last.ChargedAh - first.ChargedAh)} in, {unit.Text(last.DischargedAh - first.DischargedAh)} out, {unit.Text(_last.NetAh)} net");
        var margin = last.DepthMarginAh is null ? "" : $", ± {unit.Number(last.DepthMarginAh, isEstimate: true)}";
        yield return ("Charge", $"{Percent(first)} at the start, {Percent(last)} at the end: {unit.Number(last.RemainingAh, isEstimate: true)} of {unit.Text(last.FullAh, isEstimate: true)}{margin}");
        yield return ("Capacity", $"{unit.Text(last.CapacityAh, isEstimate: true)} against a design of {unit.PerAh * plan.Cell.CapacityAh:G6} {unit.Name}; cycle count {last.CycleCount}");
        if (_lowest is var (index, volts))
            yield return ("Cells", $"{_cellNames.Count} in series; {Verdict(last.WeakCell)}; the lowest reading was {volts:F3} V, of {CellName(index + 1)}");
    }

    public void Write(Terminal terminal)
    {
        var (log, unit) = (plan.Log, new ChargeUnit(plan.Cell.CapacityAh));
        if (Math.Abs(_last!.NetAh - log.NetAh) > Math.Max(MostMiscount * log.MovedAh, MostMiscount * plan.Cell.CapacityAh / 2))
        {
            terminal.Warn($"The log's own net charge is {unit.Text(log.NetAh)}, but the simulated {plan.Chip.Name} counted {unit.Text(_last.NetAh)}: its range, its resolution or its polling does not suit this log."
                + (plan.Chip.Name == ReplayPlan.WidestChip ? " Check --capacity and --current-unit." : $" Try --chip {ReplayPlan.WidestChip}."));
        }

        foreach (var (label, text) in Lines())
            terminal.Say($"{label,-10}{Figures.Text(text)}");
        if (_findings > _latest.Count)
            terminal.Say($"The last {_latest.Count} of {_findings} findings:");
        foreach (var (timeS, finding) in _latest)
            terminal.Say($"{timeS,10:F0} s  {finding.Reason}");
    }

    private static string Count(long count, string noun) => FormattableString.Invariant($"{count} {noun}{(count == 1 ? "" : "s")}");

    private static string Percent(PackStatus pack) => pack.SocPercent is { } percent ? FormattableString.Invariant($"{percent:F1} %") : "unknown";

    private string CellName(int number) => FormattableString.Invariant($"cell {number} (\"{_cellNames[number - 1]}\")");

    private string Verdict(WeakCell? weak) => weak is null || weak.Number > _cellNames.Count
        ? "none was found weak"
        : FormattableString.Invariant($"{CellName(weak.Number)} is weak{weak.Cause switch { WeakCellCause.LostCapacity => " from lost capacity", WeakCellCause.Imbalance => " from imbalance", _ => "" }} and costs the pack {weak.LossPercent} %");
}
