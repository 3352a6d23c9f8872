using GaugeActors.Cli.Charts;
using GaugeActors.Cli.Replay;

namespace GaugeActors.Cli.Reports;

/// <summary>A replay's plots, gathered as its rows go by.</summary>
internal sealed class ReplayCharts
{
    private readonly (string Name, double Seconds) _unit;
    private readonly double _startS, _length;
    private readonly Trace _shown, _delivered, _error, _depth, _margin, _measured, _modelled, _current, _lowest, _highest;
    private readonly ChargeUnit _charge;

    public ReplayCharts(ReplayPlan plan)
    {
        // The largest unit of which there are at least three.
        var seconds = plan.Log.Last.TimeS - plan.Log.First.TimeS;
        _unit = seconds switch
        {
            >= 3 * 86_400 => ("Days", 86_400),
            >= 3 * 3600 => ("Hours", 3600),
            >= 3 * 60 => ("Minutes", 60),
            _ => ("Seconds", 1),
        };
        (_startS, _length) = (plan.Log.First.TimeS, seconds / _unit.Seconds);

        Trace New() => new(0, _length);
        (_shown, _delivered, _error, _depth, _margin) = (New(), New(), New(), New(), New());
        (_measured, _modelled, _current, _lowest, _highest) = (New(), New(), New(), New(), New());
        _charge = new ChargeUnit(plan.Cell.CapacityAh);
    }

    public LineChart Charge => Chart("State of charge, %", new("really left", _delivered, Colour: 1), new("shown", _shown));

    public LineChart Error => Chart("Error by TI's measure, points", new Series("shown less really left", _error));

    public LineChart Depth => Chart($"Depth of discharge, {_charge.Name}", new("95 % margin", _margin, IsBand: true), new("estimate", _depth));

    public LineChart Voltage => Chart("Voltage, V", new("measured", _measured), new("modelled", _modelled, Colour: 1));

    public LineChart Cells => Chart("Cell voltages, V", new("highest", _highest), new("lowest", _lowest, Colour: 1));

    public LineChart Current => Chart($"Current, {_charge.CurrentName}", new Series("positive charges", _current));

    public void Add(ReplayRow row, double? truePercent)
    {
        var (x, pack) = ((row.TimeS - _startS) / _unit.Seconds, row.Pack);
        _shown.Add(x, pack.SocPercent);
        _delivered.Add(x, truePercent is { } percent ? Math.Clamp(percent, 0, 100) : null);
        _error.Add(x, pack.SocPercent - truePercent);
        _depth.Add(x, _charge.PerAh * pack.DepthAh);
        _margin.Add(x, _charge.PerAh * (pack.DepthAh - pack.DepthMarginAh), _charge.PerAh * (pack.DepthAh + pack.DepthMarginAh));
        _measured.Add(x, pack.VoltageV);
        _modelled.Add(x, pack.ModelVoltageV);
        _current.Add(x, _charge.PerAh * pack.CurrentA);
        _lowest.Add(x, pack.CellVoltagesV?.Min());
        _highest.Add(x, pack.CellVoltagesV?.Max());
    }

    private LineChart Chart(string title, params Series[] series) => new(title, $"{_unit.Name} from the first row", Axis.Over(0, _length), series);
}
